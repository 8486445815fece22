/* A write or an action, from its acceptance to its end. */
#include "lib/device/change.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"

enum { BLOCKING_DEADLINE_S = 30, BLOCKING_DEADLINE_TIMEOUTS = 10 };

void change_init(struct change *change, sensorhal_device *device, int64_t deadline_ns)
{
    *change = (struct change){.device = device};
    permit_init(&change->permit, &device->physical->stops, deadline_ns);
}

void change_init_blocking(struct change *change, sensorhal_device *device)
{
    const int64_t timeout_ns = MILLISECONDS(atomic_load(&device->bus->timeout_ms));

    change_init(change, device,
                now_ns() + SECONDS(BLOCKING_DEADLINE_S) + BLOCKING_DEADLINE_TIMEOUTS * timeout_ns);
}

bool change_is_stop(const struct change *change)
{
    return change->action == SENSORHAL_STOP;
}

bool change_is_off(const struct change *change)
{
    for (size_t i = 0; i < change->count; i++) {
        if (SENSORHAL_SLOT_OF(change->points[i]) != SENSORHAL_SLOT_ENABLE ||
            SENSORHAL_CHANNEL_OF(change->points[i]) == SENSORHAL_USER_CHANNEL ||
            change->values[i] != ENABLE_OFF)
            return false;
    }
    return change->count > 0;
}

/* A stop keeps the turn's own permit, which never ends. */
void change_turn(struct change *change, struct turn *turn, sensorhal_error *error)
{
    const bool stop = change_is_stop(change);

    device_turn(change->device, turn, stop ? PRIORITY_STOP : PRIORITY_WRITE, error);
    if (!stop)
        turn->permit = &change->permit;
}

void change_end(const struct change *change)
{
    if (change_is_stop(change))
        atomic_fetch_sub(&change->device->physical->stops_under_way, 1);
}
