/* Looking into a snapshot, and freeing it. */
#include "tools/gateway/shared/snapshot.h"

#include "tools/common/clock.h"
#include "tools/gateway/shared/system.h"

#include <stdlib.h>
#include <string.h>

enum { FRESH_MS = 3000 };

void snapshot_free(struct snapshot *snapshot)
{
    if (!snapshot)
        return;
    for (size_t i = 0; i < snapshot->device_count; i++)
        free(snapshot->devices[i]);
    free(snapshot->devices);
    free(snapshot->buses);
    seen_tables_release(snapshot->tables);
    settings_clear(&snapshot->settings);
    free(snapshot);
}

bool snapshot_is_fresh(const struct snapshot *snapshot)
{
    return steady_ms() - snapshot->taken_ms < FRESH_MS;
}

size_t snapshot_devices_online(const struct snapshot *snapshot)
{
    size_t count = 0;

    for (size_t i = 0; i < snapshot->device_count; i++)
        count += snapshot->devices[i]->health.link == SENSORHAL_LINK_ONLINE;
    return count;
}

const struct seen_point *seen_point_find(const struct seen_device *device, sensorhal_point point)
{
    for (size_t i = 0; i < device->point_count; i++) {
        if (device->points[i].info.point == point)
            return &device->points[i];
    }
    return NULL;
}

bool seen_point_has_value(const struct seen_point *point)
{
    return point->sample.quality == SENSORHAL_GOOD || point->sample.quality == SENSORHAL_UNCERTAIN;
}

bool settings_set(struct settings *settings, enum setting which, const char *text)
{
    free(settings->text[which]);
    settings->text[which] = text ? strdup(text) : NULL;
    return !text || settings->text[which];
}

bool settings_copy(struct settings *to, const struct settings *from)
{
    for (enum setting which = 0; which < SETTINGS; which++) {
        if (!settings_set(to, which, from->text[which]))
            return false;
    }
    return true;
}

void settings_clear(struct settings *settings)
{
    for (enum setting which = 0; which < SETTINGS; which++)
        settings_set(settings, which, NULL);
}
