/* Checking and writing setpoints. */
#include "lib/device/write.h"

#include "lib/bus/transaction.h"
#include "lib/device/admission.h"
#include "lib/device/attempt.h"
#include "lib/device/change.h"
#include "lib/device/describe.h"
#include "lib/device/device.h"
#include "lib/device/lazy.h"
#include "lib/device/listening.h"
#include "lib/device/samples.h"
#include "lib/device/session.h"

#include <float.h>
#include <math.h>
#include <string.h>

static bool same_float(double a, double b)
{
    return fabs(a) <= FLT_MAX && fabs(b) <= FLT_MAX && (float)a == (float)b;
}

bool range_holds(struct range range, double value)
{
    return (value >= range.minimum || same_float(value, range.minimum)) &&
           (value <= range.maximum || same_float(value, range.maximum));
}

/* In the point's own unit, with the device's limits as far as they have been read. */
static struct range own_limits(const struct point *point, bool with_device)
{
    if (!with_device || !point->has_device_limits)
        return point->limits;
    return (struct range){fmax(point->limits.minimum, point->device_limits.minimum),
                          fmin(point->limits.maximum, point->device_limits.maximum)};
}

static struct range as_shown(const struct point *point, struct range own)
{
    return (struct range){point->scale * own.minimum + point->offset,
                          point->scale * own.maximum + point->offset};
}

static sensorhal_status outside(const struct point *point, double value, struct range limits,
                                sensorhal_error *error)
{
    char text[SENSORHAL_NUMBER_SIZE];
    const char *const gap = point->shown_unit[0] != '\0' ? " " : "";

    error_set(error, SENSORHAL_E_RANGE, "%s%s%s is out of range for %s, which takes",
              sensorhal_number_format(value, 0, text), gap, point->shown_unit, point->name);
    if (limits.minimum > limits.maximum) {
        error_append(error, " nothing, since its limits contradict each other");
    } else if (point->labels) {
        for (int i = 0, listed = 0; point->labels[i]; i++) {
            if (i >= limits.minimum && i <= limits.maximum)
                error_append(error, "%s %s (%d)", listed++ ? "," : "", point->labels[i], i);
        }
    } else if (isfinite(limits.minimum) != isfinite(limits.maximum)) {
        const bool least = isfinite(limits.minimum);

        error_append(error, " at %s %s%s%s", least ? "least" : "most",
                     sensorhal_number_format(least ? limits.minimum : limits.maximum, 0, text), gap,
                     point->shown_unit);
    } else {
        error_append(error, " %s", sensorhal_number_format(limits.minimum, 0, text));
        error_append(error, " to %s%s%s", sensorhal_number_format(limits.maximum, 0, text), gap,
                     point->shown_unit);
    }
    return SENSORHAL_E_RANGE;
}

/* `*own` is `value` in the point's own unit, and may be moved by its rounding. Needs the lock. */
static sensorhal_status check_value(const struct point *point, double value, bool with_device,
                                    double *own, sensorhal_error *error)
{
    const struct range limits = own_limits(point, with_device);
    const struct range shown = as_shown(point, limits);
    const bool integer = point->flags & SENSORHAL_POINT_INTEGER;

    if (!isfinite(value))
        return FAIL(error, SENSORHAL_E_RANGE, "%s takes only finite numbers", point->name);
    if (integer && fabs(*own - nearbyint(*own)) > (point->scale == 1 ? 0 : 1e-6 * fabs(*own)))
        return FAIL(error, SENSORHAL_E_RANGE, "%s takes only whole numbers", point->name);
    *own = integer ? nearbyint(*own) : *own;
    if (limits.minimum > limits.maximum ||
        (integer ? *own < limits.minimum || *own > limits.maximum : !range_holds(shown, value)))
        return outside(point, value, shown, error);
    if (fabs(*own) > FLT_MAX)
        return FAIL(error, SENSORHAL_E_RANGE, "that is too large a number for %s", point->name);
    /* This moves the value by no more than the rounding that range_holds() allows for. */
    *own = fmin(fmax(*own, limits.minimum), limits.maximum);
    return SENSORHAL_OK;
}

static sensorhal_status check_setpoint(const struct point *point, sensorhal_point number,
                                       sensorhal_error *error)
{
    if (!point)
        return FAIL(error, SENSORHAL_E_NOT_FOUND, "it has no point in slot %d of channel %d",
                    SENSORHAL_SLOT_OF(number), SENSORHAL_CHANNEL_OF(number));
    if (!SENSORHAL_IS_SETPOINT(number))
        return FAIL(error, SENSORHAL_E_READ_ONLY, "%s is a measurement, which can only be read",
                    point->name);
    return SENSORHAL_OK;
}

sensorhal_status change_from_write(struct change *change, const sensorhal_point *points,
                                   const double *values, size_t count, sensorhal_error *error)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = SENSORHAL_OK;

    if (count == 0 || count > SENSORHAL_SLOTS)
        return DEVICE_FAIL(device, error, SENSORHAL_E_INVALID, "a write takes 1 to %d setpoints",
                           SENSORHAL_SLOTS);
    change->count = count;
    memcpy(change->points, points, count * sizeof *points);
    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        const struct point *const point = layout_point(&device->layout, points[i]);

        status = check_setpoint(point, points[i], error);
        if (status != SENSORHAL_OK)
            break;
        change->values[i] = (values[i] - point->offset) / point->scale;
        status = check_value(point, values[i], false, &change->values[i], error);
    }
    pthread_mutex_unlock(&device->lock);
    if (status != SENSORHAL_OK)
        device_blame(device, error);
    return status;
}

/* Checks the values once more, with the device's limits, and gives them as they are to be sent. */
static sensorhal_status check_change(const struct change *change, double *own,
                                     sensorhal_error *error)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = SENSORHAL_OK;

    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < change->count && status == SENSORHAL_OK; i++) {
        const struct point *const point = layout_point(&device->layout, change->points[i]);

        own[i] = change->values[i];
        status = check_setpoint(point, change->points[i], error);
        if (status == SENSORHAL_OK)
            status =
                check_value(point, point->scale * own[i] + point->offset, true, &own[i], error);
    }
    pthread_mutex_unlock(&device->lock);
    if (status != SENSORHAL_OK)
        device_blame(device, error);
    return status;
}

/* Asks the device for a setpoint's limits, unless they are known and `anew` is false. */
static sensorhal_status learn_limits(sensorhal_device *device, struct turn *turn,
                                     sensorhal_point number, bool anew)
{
    struct point *const point = layout_point(&device->layout, number);
    struct range limits = {-INFINITY, INFINITY};

    if (!point || !device->driver->limits || point->labels || (point->has_device_limits && !anew))
        return SENSORHAL_OK;

    const sensorhal_status status = device->driver->limits(turn, device->state, number, &limits);
    pthread_mutex_lock(&device->lock);
    point->device_limits = limits;
    point->has_device_limits = status == SENSORHAL_OK;
    pthread_mutex_unlock(&device->lock);
    return status;
}

static sensorhal_status check_with_device(const struct change *change, struct turn *turn, bool anew,
                                          double *own)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < change->count && status == SENSORHAL_OK; i++)
        status = learn_limits(change->device, turn, change->points[i], anew);
    return status == SENSORHAL_OK ? check_change(change, own, turn->error) : status;
}

static sensorhal_status check_with_driver(const struct change *change, struct turn *turn,
                                          const double *own)
{
    sensorhal_device *const device = change->device;
    struct range limits[SENSORHAL_POINTS];
    sensorhal_status status = SENSORHAL_OK;

    device_copy_limits(device, limits);
    for (size_t i = 0; i < change->count && device->driver->check_write && status == SENSORHAL_OK;
         i++)
        status = device->driver->check_write(
            turn, device->state, layout_point(&device->layout, change->points[i]), own[i], limits);
    return status;
}

/*
 * A number may be rounded or clamped, but an enable or a mode that differs is not done. The device
 * took it, and may have followed it for a moment, so this is no refusal.
 */
static sensorhal_status check_read_back(const struct change *change, struct turn *turn,
                                        const double *own)
{
    sensorhal_device *const device = change->device;

    for (size_t i = 0; i < change->count && device->driver->name_holder; i++) {
        bool is_last = true;
        char numbers[2][SENSORHAL_NUMBER_SIZE];

        for (size_t later = i + 1; later < change->count; later++)
            is_last &= change->points[later] != change->points[i];
        pthread_mutex_lock(&device->lock);

        const struct point point = *layout_point(&device->layout, change->points[i]);
        pthread_mutex_unlock(&device->lock);
        if (!is_last || !(point.labels || point.is_switch) ||
            point.latest.quality != SENSORHAL_GOOD || point.latest.value == own[i])
            continue;

        const char *const label = sensorhal_device_label(device, point.number, point.latest.value);
        (void)TURN_FAIL(turn, SENSORHAL_E_UNCONFIRMED, "%s was set to %s, but reads back as %s",
                        point.name,
                        point.labels ? point.labels[(size_t)own[i]]
                                     : sensorhal_number_format(own[i], 0, numbers[0]),
                        label ? label : sensorhal_number_format(point.latest.value, 0, numbers[1]));
        device->driver->name_holder(turn, device->state, point.number);
        return SENSORHAL_E_UNCONFIRMED;
    }
    return SENSORHAL_OK;
}

static sensorhal_status send_values(const struct change *change, struct turn *turn,
                                    const double *own)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = SENSORHAL_OK;
    size_t done = 0;

    while (done < change->count && status == SENSORHAL_OK) {
        status = device->driver->write(turn, device->state, change->points[done], own[done]);
        done += status == SENSORHAL_OK;
    }
    if (status != SENSORHAL_OK) {
        error_append(turn->error, " (writing %s",
                     layout_point(&device->layout, change->points[done])->name);
        if (done > 0)
            error_append(turn->error, "; the %zu before it had been written", done);
        error_append(turn->error, ")");
    }
    if (status == SENSORHAL_E_MISMATCH)
        device_forget(device);
    device_read_back(device, turn, change->points, done + (status == SENSORHAL_E_UNCONFIRMED),
                     status);
    /* Each of these would promise that nothing has changed. */
    if (done > 0 && (status == SENSORHAL_E_BUSY || status == SENSORHAL_E_NO_ANSWER ||
                     status == SENSORHAL_E_CANCELLED))
        return error_restate(turn->error, SENSORHAL_E_UNCONFIRMED);
    return status == SENSORHAL_OK ? check_read_back(change, turn, own) : status;
}

/* Whichever of the devices has acknowledged it, that says nothing of the other. */
static sensorhal_status switch_shared_off(const struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    const sensorhal_error conflict = *turn->error;
    sensorhal_status status = SENSORHAL_OK;

    turn->trust = TRUST_SHARED;
    for (size_t i = 0; i < change->count; i++) {
        if (!layout_point(&device->layout, change->points[i]))
            return (sensorhal_status)conflict.status;
    }
    for (size_t i = 0; i < change->count; i++) {
        status = device->driver->write(turn, device->state, change->points[i], ENABLE_OFF);
        if (i == 0 && status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED &&
            !turn_refused(turn, status))
            return status;
    }
    *turn->error = conflict;
    return turn_doubt(turn);
}

/* Nothing is written to a point that is only presumed. The read that confirms it has the guards. */
static sensorhal_status verify_for_write(sensorhal_device *device, struct turn *turn, void *context)
{
    const struct change *const change = context;

    if (device_has_points(device, change->points, change->count, PRESENCE_CERTAIN))
        return device_verify(device, turn, NULL);

    const sensorhal_status status =
        device_fetch_wanted(device, turn, change->points, change->count);
    return status == SENSORHAL_OK && device_is_anyone(device) ? device_verify(device, turn, NULL)
                                                              : status;
}

sensorhal_status write_try(struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    /* Several values must not fail half way on limits that have narrowed since they were read. */
    const bool several = change->count > 1 || change->check_only;
    double own[SENSORHAL_SLOTS] = {0};

    turn->only_switches_off = change_is_off(change);

    sensorhal_status status =
        device_admit_change(device, turn, verify_for_write, change, &change->retry_ns);
    if (device->shared && turn->only_switches_off &&
        (status == SENSORHAL_E_MISMATCH || status == SENSORHAL_E_AMBIGUOUS ||
         status == SENSORHAL_E_NO_ANSWER))
        return change->check_only ? SENSORHAL_OK : switch_shared_off(change, turn);
    if (status == SENSORHAL_OK) {
        const struct point *const first = layout_point(&device->layout, change->points[0]);
        const bool from_memory = !several && first && first->has_device_limits;

        status = check_with_device(change, turn, several, own);
        if (status == SENSORHAL_E_RANGE && from_memory)
            status = check_with_device(change, turn, true, own);
    }
    if (status == SENSORHAL_OK)
        status = check_with_driver(change, turn, own);
    return status == SENSORHAL_OK && !change->check_only ? send_values(change, turn, own) : status;
}

sensorhal_status sensorhal_device_read_limits(sensorhal_device *device, sensorhal_point point,
                                              double *minimum, double *maximum,
                                              sensorhal_error *error)
{
    struct session session;

    session_init(&session, device, PRIORITY_READ, error);

    sensorhal_status status = session_resume(&session);
    if (status != SENSORHAL_OK)
        return status;

    const struct point *const found = layout_point(&device->layout, point);
    status = check_setpoint(found, point, error);
    if (status != SENSORHAL_OK)
        device_blame(device, error);
    else
        status = learn_limits(device, &session.turn, point, true);
    if (status == SENSORHAL_OK) {
        pthread_mutex_lock(&device->lock);

        const struct range shown = as_shown(found, own_limits(found, true));
        pthread_mutex_unlock(&device->lock);
        *minimum = shown.minimum;
        *maximum = shown.maximum;
    }
    return session_end(&session, status);
}
