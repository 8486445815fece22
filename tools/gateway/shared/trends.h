/* The last minutes of each channel's main reading and target, a value a second. */
#ifndef TOOLS_GATEWAY_SHARED_TRENDS_H
#define TOOLS_GATEWAY_SHARED_TRENDS_H

#include "tools/gateway/shared/snapshot.h"

enum { TREND_STEP_MS = 1000, TREND_STEPS = 600 };

/* Step n is at n % TREND_STEPS. NaN stands for no value. */
struct trend {
    char point[2 * SENSORHAL_NAME_SIZE];
    char unit[SENSORHAL_UNIT_SIZE];
    bool has_target;
    int64_t first_step;
    float values[TREND_STEPS];
    float targets[TREND_STEPS]; /* In the reading's unit. */
};

struct device_trends {
    char name[RIG_NAME_SIZE];
    struct trend *channels[SENSORHAL_CHANNELS]; /* NULL where there is no main reading. */
};

/* All zero is empty. */
struct trends {
    uint64_t rig;
    int64_t last_step;
    int64_t last_time_ns;
    size_t count;
    struct device_trends *devices; /* In the snapshot's order. */
};

/* A trend goes on across reloads while its device's name, its point and its unit stay. */
void trends_record(struct trends *trends, const struct snapshot *snapshot);

void trends_clear(struct trends *trends);

#endif
