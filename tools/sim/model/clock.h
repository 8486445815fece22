/* Time in the simulator: nanoseconds by awake_ns(). */
#ifndef TOOLS_SIM_MODEL_CLOCK_H
#define TOOLS_SIM_MODEL_CLOCK_H

#include "tools/common/clock.h"

#define SIM_NEVER INT64_MAX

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
    return (double)ns / (double)NS_PER_S;
}

#endif
