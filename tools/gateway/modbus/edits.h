/* Counting the writes that change one of a device's settings, among those that only repeat it. */
#ifndef TOOLS_GATEWAY_MODBUS_EDITS_H
#define TOOLS_GATEWAY_MODBUS_EDITS_H

#include "tools/gateway/modbus/write.h"

/* All zeros is a device that has not been written to. */
struct edits {
    uint64_t count;
    struct written {
        enum { WRITTEN_NEVER, WRITTEN_IN_DOUBT, WRITTEN_DONE } outcome;
        float value;
    } last[SENSORHAL_CHANNELS][SENSORHAL_SLOTS];
};

/* Gives what the device last showed for each of the write's setpoints, or NaN. */
void edits_read(const struct write *write, double shown[SENSORHAL_SLOTS]);

/* Takes a write that is done, or may be in part. `before` was read when it began. */
void edits_note(struct edits *edits, const struct write *write, const double *before, bool done);

#endif
