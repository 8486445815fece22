/* Actions: stop, reset, save and the like. */
#include "lib/bus/exchange.h"
#include "lib/clock.h"
#include "lib/device/device.h"

#define SAVE_CHECK_NS MILLISECONDS(100)
#define SAVE_LIMIT_NS SECONDS(10)
#define RESET_LIMIT_NS SECONDS(15)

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

static sensorhal_status act_verified(const struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = change_bind(change, turn);

    if (status == SENSORHAL_OK)
        status = device_attempt(device, turn, device_verify, NULL);
    /* Identifying may have shown that the device has less than its model can have. */
    if (status == SENSORHAL_OK)
        status = check_action(device, change->channel, change->action, turn->error);
    if (status == SENSORHAL_OK)
        status = device->driver->act(turn, device->state, change->channel, change->action);
    return status;
}

sensorhal_status change_act(const struct change *change, struct turn *turn)
{
    const bool stop = change->action == SENSORHAL_STOP;
    sensorhal_status status = turn_take(turn);

    if (status != SENSORHAL_OK)
        return status;
    status = stop ? device_stop(change->device, turn) : act_verified(change, turn);
    /* Even a stop that has failed may have switched some of the outputs off. */
    if (status == SENSORHAL_OK || status == SENSORHAL_E_UNCONFIRMED || stop)
        update_samples(change, turn, status);
    return change_end(change, turn, status);
}

static uint64_t count_identifications(sensorhal_device *device)
{
    sensorhal_health health;

    sensorhal_device_get_health(device, &health);
    return health.identifications;
}

/* A device that has restarted has nothing left to save either. */
static sensorhal_status ask_whether_saved(sensorhal_device *device, struct turn *turn,
                                          uint64_t identifications, bool *ended)
{
    sensorhal_status status = device_begin(device, turn);

    if (status != SENSORHAL_OK)
        return status;
    *ended = true;
    if (count_identifications(device) != identifications)
        status = TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "it was away or restarted while it saved");
    else if (device->driver->saved)
        status = device->driver->saved(turn, device->state, ended);
    return device_end(device, turn, status);
}

static sensorhal_status await_save(sensorhal_device *device, struct turn *turn)
{
    const int64_t end_ns = now_ns() + SAVE_LIMIT_NS;
    const uint64_t identifications = count_identifications(device);

    while (now_ns() < end_ns) {
        bool ended = false;
        sensorhal_status status = turn_sleep(turn, SAVE_CHECK_NS);

        if (status == SENSORHAL_OK)
            status = ask_whether_saved(device, turn, identifications, &ended);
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
