/* Actions: reset, save, zero and the like, and the acceptance of a stop. */
#include "lib/device/act.h"

#include "lib/bus/bus.h"
#include "lib/device/admission.h"
#include "lib/device/attempt.h"
#include "lib/device/change.h"
#include "lib/device/device.h"
#include "lib/device/lazy.h"
#include "lib/device/samples.h"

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

static bool knows_model(sensorhal_device *device)
{
    pthread_mutex_lock(&device->lock);

    const bool known = device->driver != NULL;
    pthread_mutex_unlock(&device->lock);
    return known;
}

/* A stop does not wait to learn whether the device has one. */
sensorhal_status change_from_action(struct change *change, int channel, sensorhal_action action,
                                    sensorhal_error *error)
{
    sensorhal_device *const device = change->device;
    const bool stop = action == SENSORHAL_STOP;
    const sensorhal_status status = stop && channel == BOARD_CHANNEL && !knows_model(device)
                                        ? SENSORHAL_OK
                                        : check_action(device, channel, action, error);

    if (status != SENSORHAL_OK)
        return status;
    change->channel = channel;
    change->action = action;
    if (stop) {
        atomic_fetch_add(&device->physical->stops_under_way, 1);
        physical_raise_barrier(device->bus, device->physical);
    }
    return SENSORHAL_OK;
}

static void read_channel_back(const struct change *change, struct turn *turn,
                              sensorhal_status outcome)
{
    sensorhal_device *const device = change->device;
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    for (size_t i = 0; i < device->layout.count; i++) {
        if (SENSORHAL_CHANNEL_OF(device->layout.points[i].number) == change->channel)
            points[count++] = device->layout.points[i].number;
    }
    device_read_back(device, turn, points, count, outcome);
}

sensorhal_status act_try(struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    const sensorhal_action action = change->action;

    if (change->channel != BOARD_CHANNEL)
        device_demand_opening(device);

    sensorhal_status status =
        device_admit_change(device, turn, device_verify, NULL, &change->retry_ns);

    /* Identifying may have shown that the device has less than its model can have. */
    if (status == SENSORHAL_OK)
        status = check_action(device, change->channel, action, turn->error);
    if (status != SENSORHAL_OK || change->check_only)
        return status;
    status = device->driver->act(turn, device->state, change->channel, action);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED)
        return status;
    if (action == SENSORHAL_RESET || action == SENSORHAL_SAVE)
        turn->set_going = action;
    if (action == SENSORHAL_RESET) {
        device_forget(device);
        device_discard_all(device);
    } else if (change->channel != BOARD_CHANNEL) {
        read_channel_back(change, turn, status);
    }
    return status;
}
