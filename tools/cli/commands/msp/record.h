/* The record of a field recalibration: what was applied and read, before and after. */
#ifndef TOOLS_CLI_COMMANDS_MSP_RECORD_H
#define TOOLS_CLI_COMMANDS_MSP_RECORD_H

#include "tools/cli/commands/msp/dialogue.h"

enum { RECORD_POINTS_MAX = 256 };

struct record_point {
    double asked;
    struct observation before;
    struct observation after; /* `applied` is NaN if the point was not checked. */
};

struct record {
    int64_t time_ns;
    char unit[SENSORHAL_UNIT_SIZE];
    bool was_enabled;
    size_t count;
    struct record_point points[RECORD_POINTS_MAX];
};

/* Prints it on standard output, for a person or as one JSON line. Returns an exit status. */
int record_print(const struct instrument *instrument, const struct record *record);

#endif
