/* The last minutes of each channel's main reading and target. */
#include "tools/gateway/shared/trends.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void trends_clear(struct trends *trends)
{
    for (size_t i = 0; i < trends->count; i++) {
        for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++)
            free(trends->devices[i].channels[channel]);
    }
    free(trends->devices);
    *trends = (struct trends){0};
}

static void follow_reload(struct trends *trends, const struct snapshot *snapshot)
{
    struct trends next = *trends;

    next.devices = calloc(snapshot->device_count + 1, sizeof *next.devices);
    next.count = next.devices ? snapshot->device_count : 0;
    next.rig = next.devices ? snapshot->rig : 0;
    for (size_t i = 0; i < next.count; i++) {
        memcpy(next.devices[i].name, snapshot->devices[i]->name, RIG_NAME_SIZE);
        for (size_t old = 0; old < trends->count; old++) {
            if (strcmp(trends->devices[old].name, next.devices[i].name) == 0) {
                next.devices[i] = trends->devices[old];
                trends->devices[old] = (struct device_trends){0};
            }
        }
    }
    trends_clear(trends);
    *trends = next;
}

/* Returns false if the channel has no target that could share an axis with its reading. */
static bool find_target(const struct seen_device *device, const struct seen_point *reading,
                        double *value)
{
    const int channel = SENSORHAL_CHANNEL_OF(reading->info.point);
    const struct seen_point *const target =
        seen_point_find(device, SENSORHAL_SETPOINT(channel, SENSORHAL_SLOT_TARGET));

    /* On the user's channel, the first setpoint may be anything. */
    if (!target || channel == SENSORHAL_USER_CHANNEL)
        return false;
    *value = target->sample.value;
    return sensorhal_unit_convert(*value, target->info.unit, reading->info.unit, value, NULL) ==
           SENSORHAL_OK;
}

/* Returns the trend for a reading, which is a new one if the old was of something else. */
static struct trend *trend_for(struct trend *old, const struct seen_point *reading, int64_t step)
{
    if (old && strcmp(old->point, reading->info.name) == 0 &&
        strcmp(old->unit, reading->info.unit) == 0)
        return old;

    struct trend *const trend = old ? old : malloc(sizeof *trend);
    if (trend) {
        memcpy(trend->point, reading->info.name, sizeof trend->point);
        memcpy(trend->unit, reading->info.unit, sizeof trend->unit);
        trend->first_step = step;
    }
    return trend;
}

static void record_device(struct device_trends *trends, const struct seen_device *device,
                          int64_t last_step, int64_t step)
{
    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        const struct seen_point *const reading =
            seen_point_find(device, SENSORHAL_MEASUREMENT(channel, 0));
        double target = NAN;

        if (!reading) {
            free(trends->channels[channel]);
            trends->channels[channel] = NULL;
            continue;
        }

        struct trend *const trend = trend_for(trends->channels[channel], reading, step);
        trends->channels[channel] = trend;
        if (!trend)
            continue;
        for (int64_t missed = step - 1; missed > last_step && missed > step - TREND_STEPS; missed--)
            trend->values[missed % TREND_STEPS] = trend->targets[missed % TREND_STEPS] = NAN;
        trend->has_target = find_target(device, reading, &target);
        trend->values[step % TREND_STEPS] = (float)reading->sample.value;
        trend->targets[step % TREND_STEPS] = trend->has_target ? (float)target : NAN;
    }
}

void trends_record(struct trends *trends, const struct snapshot *snapshot)
{
    const int64_t step = snapshot->taken_ms / TREND_STEP_MS;

    if (trends->rig != snapshot->rig)
        follow_reload(trends, snapshot);
    for (size_t i = 0; i < trends->count; i++)
        record_device(&trends->devices[i], snapshot->devices[i], trends->last_step, step);
    trends->last_step = step;
    trends->last_time_ns = snapshot->time_ns;
}
