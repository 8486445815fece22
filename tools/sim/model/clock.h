/* Time in the simulator: nanoseconds on the monotonic clock. */
#ifndef TOOLS_SIM_MODEL_CLOCK_H
#define TOOLS_SIM_MODEL_CLOCK_H

#include <stdint.h>
#include <time.h>

#define SIM_US INT64_C(1000)
#define SIM_MS INT64_C(1000000)
#define SIM_S INT64_C(1000000000)
#define SIM_NEVER INT64_MAX

static inline int64_t sim_clock(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SIM_S + now.tv_nsec;
}

static inline int64_t sim_later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t sim_sooner(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline double sim_seconds(int64_t ns)
{
    return (double)ns / (double)SIM_S;
}

#endif
