/* A device that is saving or restarting, because we told it to. */
#include "lib/device/busy.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"
#include "lib/device/samples.h"

enum { SAVE_LIMIT_S = 10, RESTART_LIMIT_S = 15 };

static void begin_at(sensorhal_device *device, sensorhal_action action, int64_t since_ns)
{
    struct busy *const busy = &device->physical->busy;

    busy->with = action;
    busy->handle = device;
    busy->since_ns = since_ns;
    busy->look_ns =
        since_ns + (action == SENSORHAL_RESET ? device->driver->restart_ns : BUSY_LOOK_NS);
    device->restarted = false;
    atomic_store(&device->physical->is_busy, true);
}

void busy_begin(sensorhal_device *device, struct turn *turn)
{
    if (turn->set_going != 0 && device->driver)
        begin_at(device, turn->set_going, now_ns());
    turn->set_going = 0;
}

sensorhal_action busy_with(sensorhal_device *device)
{
    const sensorhal_bus *const bus = device->bus;
    struct busy *const busy = &device->physical->busy;

    if (device->driver && device->scheme->zero_is_anyone && bus->broadcast_ns > busy->since_ns)
        begin_at(device, bus->broadcast, bus->broadcast_ns);
    if (busy->with == SENSORHAL_SAVE && now_ns() > busy->since_ns + SECONDS(SAVE_LIMIT_S)) {
        busy->with = 0;
        error_set(&busy->outcome, SENSORHAL_E_TIMEOUT,
                  "it began to save, but has not said within %d s that it has finished; do not "
                  "switch it off yet",
                  SAVE_LIMIT_S);
        device_blame(device, &busy->outcome);
    }
    if (busy->with == SENSORHAL_RESET && now_ns() > busy->since_ns + SECONDS(RESTART_LIMIT_S)) {
        busy->with = 0;
        device_forget(device);
    }
    atomic_store(&device->physical->is_busy, busy->with != 0);
    return busy->with;
}

int64_t busy_next_look_ns(const sensorhal_device *device)
{
    const int64_t now = now_ns();

    return device->physical->busy.look_ns > now ? device->physical->busy.look_ns
                                                : now + BUSY_LOOK_NS;
}

/* Whatever has answered since the reset was the device's old self. */
bool busy_before_attempt(sensorhal_device *device)
{
    if (busy_with(device) != SENSORHAL_RESET || now_ns() < device->physical->busy.look_ns)
        return false;
    device_forget(device);
    device_discard_all(device);
    return true;
}

/* A device that has restarted has nothing left to save either, but has not saved. */
static void ask_whether_saved(sensorhal_device *device, struct turn *turn)
{
    struct busy *const busy = &device->physical->busy;
    sensorhal_error *const error = turn->error;
    sensorhal_error outcome = {SENSORHAL_OK};
    sensorhal_status status = SENSORHAL_OK;
    bool ended = true;

    turn->error = &outcome;
    if (device->driver->saved)
        status = device->driver->saved(turn, device->state, &ended);
    if (status == SENSORHAL_OK && ended && device->restarted && busy->handle == device)
        status = TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "it was away or restarted while it saved");
    outcome.status = (int32_t)status;
    if (status == SENSORHAL_E_MISMATCH)
        turn_doubt(turn);
    turn->error = error;

    /* A device that is writing its flash may be slow to answer. */
    busy->look_ns = now_ns() + BUSY_LOOK_NS;
    if (status == SENSORHAL_OK ? ended
                               : status == SENSORHAL_E_REFUSED || status == SENSORHAL_E_MISMATCH) {
        busy->with = 0;
        busy->outcome = outcome;
    }
}

void busy_after_answer(sensorhal_device *device, struct turn *turn, bool restart_is_over)
{
    if (restart_is_over)
        device->physical->busy.with = 0;
    else if (device->physical->busy.with == SENSORHAL_SAVE &&
             now_ns() >= device->physical->busy.look_ns)
        ask_whether_saved(device, turn);
    atomic_store(&device->physical->is_busy, device->physical->busy.with != 0);
}
