/* Trying a change, and the blocking calls that try it until it has ended. */
#include "lib/device/perform.h"

#include "lib/device/change.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/act.h"
#include "lib/device/attempt.h"
#include "lib/device/busy.h"
#include "lib/device/device.h"
#include "lib/device/stop.h"
#include "lib/device/write.h"

sensorhal_status change_try(struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = turn_take(turn);

    change->retry_ns = 0;
    if (status != SENSORHAL_OK)
        return status;
    status = change->count > 0        ? write_try(change, turn)
             : change_is_stop(change) ? stop_try(change, turn)
                                      : act_try(change, turn);
    busy_begin(device, turn);
    if (change->retry_ns == 0 && !change->check_only) {
        pthread_mutex_lock(&device->lock);
        device->health.writes += status == SENSORHAL_OK;
        device->health.failed_writes += status != SENSORHAL_OK;
        pthread_mutex_unlock(&device->lock);
    }
    turn_release(turn);
    return status;
}

sensorhal_status change_carry_out(struct change *change, struct turn *turn)
{
    sensorhal_status status = change_try(change, turn);

    while (change->retry_ns != 0) {
        status = turn_sleep(turn, change->retry_ns - now_ns());
        if (status != SENSORHAL_OK)
            break;
        status = change_try(change, turn);
    }
    change_end(change);
    return status == SENSORHAL_E_CANCELLED && change->stop.ever_sent ? turn_doubt(turn) : status;
}

/* Gives when to look next, or 0 once it is over. Returns how the look went. */
static sensorhal_status look(sensorhal_device *device, struct turn *turn, sensorhal_action action,
                             int64_t *next_ns)
{
    sensorhal_status status = turn_take(turn);

    *next_ns = 0;
    if (status != SENSORHAL_OK)
        return status;
    if (action == SENSORHAL_RESET || busy_with(device) == action)
        status = device_attempt(device, turn, device_verify, NULL);
    if (status != SENSORHAL_E_CANCELLED && status != SENSORHAL_E_MISMATCH) {
        if (busy_with(device) == action) {
            *next_ns = busy_next_look_ns(device);
        } else if (action == SENSORHAL_SAVE) {
            *turn->error = device->physical->busy.outcome;
            status = (sensorhal_status)turn->error->status;
        }
    }
    turn_release(turn);
    return status;
}

/* Waits, without the bus, for the end of the save or restart that the turn has begun. */
static sensorhal_status await_end(sensorhal_device *device, struct turn *turn,
                                  sensorhal_action action)
{
    sensorhal_status status = SENSORHAL_OK;

    for (int64_t next_ns = now_ns() + BUSY_LOOK_NS; next_ns != 0;) {
        status = turn_sleep(turn, next_ns - now_ns());
        if (status != SENSORHAL_OK)
            break;
        status = look(device, turn, action, &next_ns);
    }

    const bool given_up = status == SENSORHAL_E_CANCELLED || status == SENSORHAL_E_MISMATCH;
    if (status == SENSORHAL_OK || action == SENSORHAL_SAVE)
        return given_up ? turn_doubt(turn) : status;
    error_append(turn->error, "; it had acknowledged the reset");
    return given_up ? status : error_restate(turn->error, SENSORHAL_E_TIMEOUT);
}

/* No write is refused for what is only presumed of a point. */
static sensorhal_status accept_write(struct change *change, const sensorhal_point *points,
                                     const double *values, size_t count, sensorhal_error *error)
{
    sensorhal_status status = change_from_write(change, points, values, count, error);

    if (status == SENSORHAL_OK || !device_end_presumption(change->device))
        return status;
    status = sensorhal_device_connect(change->device, error);
    return status == SENSORHAL_OK ? change_from_write(change, points, values, count, error)
                                  : status;
}

sensorhal_status sensorhal_device_write(sensorhal_device *device, const sensorhal_point *points,
                                        const double *values, size_t count, sensorhal_error *error)
{
    struct change change;
    struct turn turn;

    change_init_blocking(&change, device);
    change_turn(&change, &turn, error);

    sensorhal_status status = device_learn_model(device, error);
    if (status == SENSORHAL_OK)
        status = accept_write(&change, points, values, count, error);
    return status == SENSORHAL_OK ? change_carry_out(&change, &turn) : status;
}

/* The change begins before the look-up, which may block, so that a stop in that time counts. */
sensorhal_status sensorhal_device_set(sensorhal_device *device, const char *name, double value,
                                      sensorhal_error *error)
{
    sensorhal_point point;
    struct change change;
    struct turn turn;

    change_init_blocking(&change, device);
    change_turn(&change, &turn, error);

    sensorhal_status status = device_look_up(device, name, &point, error);
    if (status == SENSORHAL_OK)
        status = accept_write(&change, &point, &value, 1, error);
    return status == SENSORHAL_OK ? change_carry_out(&change, &turn) : status;
}

sensorhal_status sensorhal_device_act(sensorhal_device *device, int channel,
                                      sensorhal_action action, sensorhal_error *error)
{
    struct change change;
    struct turn turn;

    change_init_blocking(&change, device);
    change.action = action;
    change_turn(&change, &turn, error);

    sensorhal_status status =
        change_is_stop(&change) ? SENSORHAL_OK : device_learn_model(device, error);
    if (status == SENSORHAL_OK)
        status = change_from_action(&change, channel, action, error);
    if (status == SENSORHAL_OK)
        status = change_carry_out(&change, &turn);
    if (status != SENSORHAL_OK || (action != SENSORHAL_SAVE && action != SENSORHAL_RESET))
        return status;
    turn.priority = PRIORITY_READ;
    return await_end(device, &turn, action);
}
