/* The two clocks, and times as text. */
#include "tools/common/clock.h"

#include <sensorhal.h>
#include <stdio.h>
#include <time.h>

int64_t steady_now_ns(void)
{
    return sensorhal_clock_ns();
}

int64_t utc_now_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

const char *utc_format(int64_t time_ns, char text[UTC_TIME_SIZE])
{
    const time_t seconds = (time_t)(time_ns / NS_PER_S);
    struct tm parts = {0};

    gmtime_r(&seconds, &parts);

    const size_t used = strftime(text, UTC_TIME_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + used, UTC_TIME_SIZE - used, ".%03dZ", (int)(time_ns % NS_PER_S / NS_PER_MS));
    return text;
}
