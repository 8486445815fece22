/* Telling users which channels, points and actions a device has. Nothing here does I/O. */
#include "lib/device/describe.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/base/unit.h"
#include "lib/bus/bus.h"
#include "lib/device/advice.h"
#include "lib/device/device.h"

#include <math.h>
#include <string.h>

bool sensorhal_device_channel_name(sensorhal_device *device, int channel, char *name)
{
    const bool exists = channel >= 0 && channel < SENSORHAL_CHANNELS;

    pthread_mutex_lock(&device->lock);
    text_copy(name, SENSORHAL_NAME_SIZE, exists ? device->layout.channels[channel].name : "");
    pthread_mutex_unlock(&device->lock);
    return *name != '\0';
}

static void list_channels(const struct layout *layout, sensorhal_error *error)
{
    const char *separator = "; its channels are ";

    for (size_t i = 0; i < SENSORHAL_CHANNELS; i++) {
        if (layout->channels[i].name[0] != '\0') {
            error_append(error, "%s%s", separator, layout->channels[i].name);
            separator = ", ";
        }
    }
}

static const char *model_or_device(const sensorhal_device *device)
{
    return device->driver ? device->identity.model : "device, which has not answered yet,";
}

sensorhal_status sensorhal_device_find_channel(sensorhal_device *device, const char *name,
                                               int *channel, sensorhal_error *error)
{
    pthread_mutex_lock(&device->lock);
    *channel = layout_find_channel(&device->layout, name);
    if (*channel < 0) {
        error_set(error, SENSORHAL_E_NOT_FOUND, "this %s has no channel \"%.64s\"",
                  model_or_device(device), name);
        list_channels(&device->layout, error);
        device_blame(device, error);
    }
    pthread_mutex_unlock(&device->lock);
    return *channel < 0 ? SENSORHAL_E_NOT_FOUND : SENSORHAL_OK;
}

size_t sensorhal_device_list_points(sensorhal_device *device, const char *pattern,
                                    sensorhal_point *points, size_t capacity)
{
    size_t count = 0;

    pthread_mutex_lock(&device->lock);
    for (sensorhal_point number = 0; number < SENSORHAL_POINTS; number++) {
        const struct point *const point = layout_point(&device->layout, number);

        if (point && (!pattern || name_matches(pattern, point->name)) && count++ < capacity)
            points[count - 1] = number;
    }
    pthread_mutex_unlock(&device->lock);
    return count;
}

static void advise_point(const struct layout *layout, const char *name, sensorhal_error *error)
{
    struct advice advice = {0};

    advice_improve(&advice, layout, &(struct wanted){.name = name});
    if (advice.rank != ADVICE_NONE)
        error_append(error, "; %s", advice.text);
    if (advice.rank < ADVICE_POINTS)
        error_append(error, "; \"sensorhal info\" lists its points");
}

sensorhal_status sensorhal_device_find_point(sensorhal_device *device, const char *name,
                                             sensorhal_point *point, sensorhal_error *error)
{
    pthread_mutex_lock(&device->lock);

    const struct point *const found = layout_find_point(&device->layout, name);
    *point = found ? found->number : -1;
    if (!found) {
        error_set(error, SENSORHAL_E_NOT_FOUND, "this %s has no point \"%.80s\"",
                  model_or_device(device), name);
        advise_point(&device->layout, name, error);
        device_blame(device, error);
    }
    pthread_mutex_unlock(&device->lock);
    return *point < 0 ? SENSORHAL_E_NOT_FOUND : SENSORHAL_OK;
}

bool sensorhal_device_point_info(sensorhal_device *device, sensorhal_point point,
                                 sensorhal_point_info *info)
{
    *info = (sensorhal_point_info){.minimum = -INFINITY, .maximum = INFINITY, .point = point};
    pthread_mutex_lock(&device->lock);

    const struct point *const found = layout_point(&device->layout, point);
    if (found) {
        memcpy(info->name, found->name, sizeof info->name);
        memcpy(info->unit, found->shown_unit, sizeof info->unit);
        info->minimum = found->scale * found->limits.minimum + found->offset;
        info->maximum = found->scale * found->limits.maximum + found->offset;
        info->flags = found->flags;
    }
    pthread_mutex_unlock(&device->lock);
    return found != NULL;
}

static const char *const *labels_of(sensorhal_device *device, sensorhal_point point)
{
    pthread_mutex_lock(&device->lock);

    const struct point *const found = layout_point(&device->layout, point);
    const char *const *const labels = found ? found->labels : NULL;
    pthread_mutex_unlock(&device->lock);
    return labels;
}

const char *sensorhal_device_label(sensorhal_device *device, sensorhal_point point, double value)
{
    const char *const *const labels = labels_of(device, point);

    for (int i = 0; labels && labels[i]; i++) {
        if (value == i)
            return labels[i];
    }
    return NULL;
}

sensorhal_status sensorhal_device_parse_value(sensorhal_device *device, sensorhal_point point,
                                              const char *text, double *value,
                                              sensorhal_error *error)
{
    const char *const *const labels = labels_of(device, point);
    sensorhal_point_info info;

    if (!sensorhal_device_point_info(device, point, &info))
        return DEVICE_FAIL(device, error, SENSORHAL_E_NOT_FOUND, "it has no point %d", point);
    for (int i = 0; labels && labels[i]; i++) {
        if (text_same(labels[i], text)) {
            *value = i;
            return SENSORHAL_OK;
        }
    }
    if (unit_parse_value(text, info.unit, value, error) == SENSORHAL_OK)
        return SENSORHAL_OK;
    if (labels)
        error_set(error, SENSORHAL_E_INVALID, "\"%.64s\" is none of its values", text);
    for (int i = 0; labels && labels[i] && i <= info.maximum; i++)
        error_append(error, "%s %s (%d)", i == 0 ? ":" : ",", labels[i], i);
    error_prefix(error, "%s: ", info.name);
    return SENSORHAL_E_INVALID;
}

void device_copy_limits(sensorhal_device *device, struct range limits[SENSORHAL_POINTS])
{
    pthread_mutex_lock(&device->lock);
    for (sensorhal_point number = 0; number < SENSORHAL_POINTS; number++) {
        const struct point *const point = layout_point(&device->layout, number);

        limits[number] = point ? point->limits : (struct range){-INFINITY, INFINITY};
    }
    pthread_mutex_unlock(&device->lock);
}

bool sensorhal_device_has_action(sensorhal_device *device, int channel, sensorhal_action action)
{
    pthread_mutex_lock(&device->lock);

    const bool has = layout_has_action(&device->layout, channel, action);
    pthread_mutex_unlock(&device->lock);
    return has;
}

bool sensorhal_device_action_writable(sensorhal_device *device, int channel,
                                      sensorhal_action action)
{
    pthread_mutex_lock(&device->lock);

    const bool writable =
        device->driver ? layout_has_action(&device->layout, channel, action) &&
                             (device->layout.channels[channel].writable_actions >> action & 1)
                       : channel == BOARD_CHANNEL && action == SENSORHAL_STOP &&
                             (rules_find(&device->rules, RULE_WRITABLE, "stop") ||
                              rules_find(&device->rules, RULE_WRITABLE, "board.stop"));
    pthread_mutex_unlock(&device->lock);
    return writable;
}

/* Needs the lock. */
static double poll_time_s(const sensorhal_device *device, bool with_setpoints)
{
    const uint32_t baud = device->bus->fast_baud ? device->bus->fast_baud : device->home_baud;
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    for (size_t i = 0; i < device->layout.count; i++) {
        const struct point *const point = &device->layout.points[i];

        if (point->flags & SENSORHAL_POINT_POLLED &&
            (with_setpoints || !SENSORHAL_IS_SETPOINT(point->number)))
            points[count++] = point->number;
    }
    if (!device->driver->cost)
        return 0;
    return (double)device->driver->cost(device->address, points, count,
                                        port_byte_ns(&device->bus->port, baud)) /
           SECONDS(1);
}

bool sensorhal_device_line_time(sensorhal_device *device, double *poll_s, double *readback_s)
{
    pthread_mutex_lock(&device->lock);

    const bool known = device->driver != NULL;
    *poll_s = known ? poll_time_s(device, false) : 0;
    *readback_s = known ? poll_time_s(device, true) - *poll_s : 0;
    pthread_mutex_unlock(&device->lock);
    return known;
}
