/* Actions: stop, reset, save and the like. */
#include "lib/bus/exchange.h"
#include "lib/clock.h"
#include "lib/device/device.h"

#define SAVE_CHECK_NS MILLISECONDS(100)
#define SAVE_LIMIT_NS SECONDS(10)
#define RESET_LIMIT_NS SECONDS(15)

/* One more than a poll gets: a stop that goes out unverified might reach another device. */
enum { STOP_VERIFY_TRIES = 2 };

static sensorhal_status check_action(sensorhal_device *device, int channel, sensorhal_action action,
                                     sensorhal_error *error)
{
    const char *const name = sensorhal_action_name(action);
    char channel_name[SENSORHAL_NAME_SIZE];

    if (!name)
        return DEVICE_FAIL(device, error, SENSORHAL_E_NOT_FOUND, "there is no action %d",
                           (int)action);
    if (!sensorhal_device_channel_name(device, channel, channel_name))
        return DEVICE_FAIL(device, error, SENSORHAL_E_NOT_FOUND, "it has no channel %d", channel);
    if (!sensorhal_device_has_action(device, channel, action))
        return DEVICE_FAIL(device, error, SENSORHAL_E_NOT_FOUND,
                           "its channel \"%s\" has no action \"%s\"", channel_name, name);
    return SENSORHAL_OK;
}

sensorhal_status change_from_action(struct change *change, sensorhal_device *device, int channel,
                                    sensorhal_action action, sensorhal_error *error)
{
    const sensorhal_status status = check_action(device, channel, action, error);

    if (status == SENSORHAL_OK && action == SENSORHAL_STOP)
        atomic_fetch_add(&device->stops, 1);
    *change = (struct change){
        .device = device,
        .stops = atomic_load(&device->stops),
        .channel = channel,
        .action = action,
    };
    return status;
}

/* After a stop only what shows that it has worked is read, since other stops may be waiting. */
static bool is_affected(const struct change *change, const struct point *point)
{
    if (change->action == SENSORHAL_STOP)
        return SENSORHAL_CHANNEL_OF(point->number) == BOARD_CHANNEL
                   ? point->flags & SENSORHAL_POINT_INTEGER
                   : point->labels == terms[TEC_ENABLE].labels;
    return change->action == SENSORHAL_RESET ||
           (change->channel != BOARD_CHANNEL &&
            SENSORHAL_CHANNEL_OF(point->number) == change->channel);
}

static void update_samples(const struct change *change, struct turn *turn, sensorhal_status outcome)
{
    sensorhal_device *const device = change->device;
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < device->layout.count; i++) {
        if (is_affected(change, &device->layout.points[i]))
            points[count++] = device->layout.points[i].number;
    }
    pthread_mutex_unlock(&device->lock);
    if (change->action == SENSORHAL_RESET)
        device_forget(device);
    if (device->identified)
        device_read_back(device, turn, points, count, outcome);
    else
        device_discard(device, points, count);
}

/* Returns whether to send the stop although the device could not be verified. */
static bool prepare_blind_stop(sensorhal_device *device, struct turn *turn, sensorhal_status cause)
{
    if (device->mismatch || cause == SENSORHAL_E_PORT || cause == SENSORHAL_E_LOCKED ||
        cause == SENSORHAL_E_CANCELLED)
        return false;
    turn->first_tries = USUAL_TRIES;
    return turn_set_baud(turn, device->baud) == SENSORHAL_OK;
}

sensorhal_status change_act(const struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    const bool stop = change->action == SENSORHAL_STOP;
    sensorhal_status status = turn_take(turn);

    if (status != SENSORHAL_OK)
        return status;
    if (stop)
        turn->first_tries = STOP_VERIFY_TRIES;
    else
        status = change_check_wanted(change, turn);
    if (status == SENSORHAL_OK)
        status = device_attempt(device, turn, device_verify, NULL);
    /* Identifying may have shown that the device has less than its model can have. */
    if (status == SENSORHAL_OK || (stop && prepare_blind_stop(device, turn, status)))
        status = check_action(device, change->channel, change->action, turn->error);
    if (status == SENSORHAL_OK) {
        status = device->driver->act(turn, device->state, change->channel, change->action);
        if (status == SENSORHAL_OK || status == SENSORHAL_E_UNCONFIRMED || stop)
            update_samples(change, turn, status);
    }
    return change_end(change, turn, status);
}

static sensorhal_status ask_whether_saved(sensorhal_device *device, struct turn *turn, bool *ended)
{
    const sensorhal_status status = device_resume(device, turn);

    if (status != SENSORHAL_OK)
        return status;
    *ended = true;
    return device_end(device, turn,
                      device->driver->saved ? device->driver->saved(turn, device->state, ended)
                                            : SENSORHAL_OK);
}

static sensorhal_status await_save(sensorhal_device *device, struct turn *turn)
{
    const int64_t end_ns = now_ns() + SAVE_LIMIT_NS;

    while (now_ns() < end_ns) {
        bool ended = false;
        sensorhal_status status = turn_sleep(turn, SAVE_CHECK_NS);

        if (status == SENSORHAL_OK)
            status = ask_whether_saved(device, turn, &ended);
        if (status == SENSORHAL_E_CANCELLED || status == SENSORHAL_E_MISMATCH)
            return turn_doubt(turn);
        /* A device that is writing its flash may be slow to answer. */
        if (status == SENSORHAL_E_REFUSED || (status == SENSORHAL_OK && ended))
            return status;
    }
    return TURN_FAIL(turn, SENSORHAL_E_TIMEOUT,
                     "it began to save, but has not said within %d s that it has finished; do "
                     "not switch it off yet",
                     (int)(SAVE_LIMIT_NS / SECONDS(1)));
}

static sensorhal_status await_restart(sensorhal_device *device, struct turn *turn)
{
    pthread_mutex_lock(&device->lock);

    const int64_t restart_ns = device->driver->restart_ns;
    pthread_mutex_unlock(&device->lock);

    sensorhal_status status = turn_sleep(turn, restart_ns);
    if (status == SENSORHAL_OK)
        status = device_await_return(device, turn, RESET_LIMIT_NS);
    if (status == SENSORHAL_OK)
        return SENSORHAL_OK;
    error_append(turn->error, "; it had acknowledged the reset");
    return status == SENSORHAL_E_CANCELLED || status == SENSORHAL_E_MISMATCH
               ? status
               : error_restate(turn->error, SENSORHAL_E_TIMEOUT);
}

sensorhal_status sensorhal_device_act(sensorhal_device *device, int channel,
                                      sensorhal_action action, sensorhal_error *error)
{
    struct change change;
    struct turn turn;

    device_turn(device, &turn, action == SENSORHAL_STOP ? PRIORITY_STOP : PRIORITY_WRITE, error);

    sensorhal_status status = device_learn_model(device, error);
    if (status == SENSORHAL_OK)
        status = change_from_action(&change, device, channel, action, error);
    if (status == SENSORHAL_OK)
        status = change_act(&change, &turn);
    turn.priority = PRIORITY_READ;
    if (status == SENSORHAL_OK && action == SENSORHAL_SAVE)
        return await_save(device, &turn);
    if (status == SENSORHAL_OK && action == SENSORHAL_RESET)
        return await_restart(device, &turn);
    return status;
}
