/* The two clocks, and times as text. */
#include "tools/cli/clock.h"

#include <stdio.h>
#include <time.h>

static int64_t now_ns(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

int64_t steady_now_ns(void)
{
    return now_ns(CLOCK_MONOTONIC);
}

int64_t utc_now_ns(void)
{
    return now_ns(CLOCK_REALTIME);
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
