/* The clocks, and times as text. */
#include "tools/common/clock.h"

#include <sensorhal.h>
#include <stdio.h>
#include <time.h>

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

int64_t steady_ns(void)
{
    return sensorhal_clock_ns();
}

int64_t steady_ms(void)
{
    return steady_ns() / NS_PER_MS;
}

int64_t awake_ns(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t utc_ns(void)
{
    return read_clock(CLOCK_REALTIME);
}

const char *utc_text(int64_t time_ns, char text[UTC_TEXT_SIZE])
{
    const time_t seconds = (time_t)(time_ns / NS_PER_S);
    struct tm parts = {0};

    gmtime_r(&seconds, &parts);

    const size_t used = strftime(text, UTC_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + used, UTC_TEXT_SIZE - used, ".%03dZ", (int)(time_ns % NS_PER_S / NS_PER_MS));
    return text;
}
