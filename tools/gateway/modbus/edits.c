/* Counting the writes that change one of a device's settings, among those that only repeat it. */
#include "tools/gateway/modbus/edits.h"

#include <math.h>
#include <string.h>

void edits_read(const struct write *write, double shown[SENSORHAL_SLOTS])
{
    sensorhal_sample samples[SENSORHAL_SLOTS];

    sensorhal_device_latest(write->device, write->points, write->count, samples);
    for (size_t i = 0; i < write->count; i++)
        shown[i] = samples[i].value;
}

/* A client's own reading changes with every scan, and is never saved. */
static bool is_setting(sensorhal_device *device, sensorhal_point point)
{
    sensorhal_point_info info;

    return !sensorhal_device_point_info(device, point, &info) ||
           SENSORHAL_CHANNEL_OF(point) == SENSORHAL_USER_CHANNEL ||
           !strstr(info.name, ".external_temperature");
}

/*
 * A device may round, so what it shows is compared only with what it showed, and what is written
 * only with what was written. Neither alone will do: a setpoint may not be polled, and may be
 * changed by another way.
 */
static bool is_edit(struct written last, struct written now, double before, double after)
{
    const bool was_seen = !isnan(before) && !isnan(after);

    if (was_seen && before != after)
        return true;
    if (last.outcome == WRITTEN_NEVER)
        return !was_seen;
    return last.value != now.value || (last.outcome != WRITTEN_DONE && now.outcome == WRITTEN_DONE);
}

void edits_note(struct edits *edits, const struct write *write, const double *before, bool done)
{
    double after[SENSORHAL_SLOTS];

    edits_read(write, after);
    for (size_t i = 0; i < write->count; i++) {
        const sensorhal_point point = write->points[i];
        const struct written now = {done ? WRITTEN_DONE : WRITTEN_IN_DOUBT,
                                    (float)write->values[i]};
        struct written *const last =
            &edits->last[SENSORHAL_CHANNEL_OF(point)][SENSORHAL_SLOT_OF(point)];

        if (is_edit(*last, now, before[i], after[i]) && is_setting(write->device, point))
            edits->count++;
        *last = now;
    }
}
