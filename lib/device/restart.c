/* Noticing that a device has restarted. Being identified anew is no sign of that. */
#include "lib/device/restart.h"

#include "lib/base/clock.h"
#include "lib/bus/notice.h"
#include "lib/device/device.h"

void restart_review(sensorhal_device *device, const struct driver *driver, const void *previous,
                    const void *state)
{
    uint32_t count = 0;
    const bool shows = driver->count_restarts && driver->count_restarts(previous, state, &count);
    const bool restarted = shows && count > 0;

    pthread_mutex_lock(&device->lock);
    device->health.shows_restarts = shows;
    if (restarted) {
        device->health.restarts += count;
        device->health.restart_time_ns = wall_ns();
    }
    pthread_mutex_unlock(&device->lock);
    if (restarted && device->physical->busy.with != SENSORHAL_RESET)
        bus_notice(device->bus,
                   "%s has restarted; outputs and setpoints are as they were last saved",
                   device->title);
}

/* Returns the channel's enable if that was last read as `on`, or else NULL. Needs the lock. */
static const struct point *enable_at(sensorhal_device *device, int channel, bool on)
{
    const struct point *const point =
        layout_point(&device->layout, SENSORHAL_SETPOINT(channel, SENSORHAL_SLOT_ENABLE));

    return point && point->labels == terms[TEC_ENABLE].labels &&
                   point->latest.quality == SENSORHAL_GOOD && (point->latest.value != 0) == on
               ? point
               : NULL;
}

unsigned restart_outputs_on(sensorhal_device *device)
{
    unsigned channels = 0;

    pthread_mutex_lock(&device->lock);
    /* Behind a gateway, other clients switch outputs as a matter of course. */
    if (!device->health.shows_restarts && !device->scheme->relays) {
        for (int channel = 0; channel < SENSORHAL_USER_CHANNEL; channel++)
            channels |= enable_at(device, channel, true) ? 1U << channel : 0;
    }
    pthread_mutex_unlock(&device->lock);
    return channels;
}

void restart_review_outputs(sensorhal_device *device, unsigned were_on)
{
    for (int channel = 0; were_on >> channel != 0; channel++) {
        pthread_mutex_lock(&device->lock);

        const struct point *const off = enable_at(device, channel, false);
        pthread_mutex_unlock(&device->lock);
        if (off && were_on >> channel & 1)
            bus_notice(device->bus,
                       "%s: %s has gone off between two polls; the device may have restarted, "
                       "which its firmware does not show",
                       device->title, off->name);
    }
}
