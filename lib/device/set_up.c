/* Setting up what the user has asked of an opened device: its user points and its watchdog. */
#include "lib/device/set_up.h"

#include "lib/device/listening.h"

/* User points are all added before the first use, but other rules may come at any time. */
static sensorhal_status attach_user_points(sensorhal_device *device, struct turn *turn,
                                           const struct driver *driver, void *state,
                                           struct layout *layout)
{
    sensorhal_status status = SENSORHAL_OK;

    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; driver->attach && i < layout->count && status == SENSORHAL_OK; i++) {
        if (!layout->points[i].unattached)
            continue;

        struct point point = layout->points[i];
        const struct rule rule = *rules_find(&device->rules, RULE_USER_POINT, point.name);
        pthread_mutex_unlock(&device->lock);
        status = driver->attach(turn, state, &point, rule.source);
        point.unattached = status != SENSORHAL_OK;
        pthread_mutex_lock(&device->lock);
        point_take_attachment(&layout->points[i], &point);
    }
    pthread_mutex_unlock(&device->lock);
    return status;
}

/* A device that lacks the protection that the rig file asks for must not look well. */
static sensorhal_status arm_watchdog(const sensorhal_device *device, struct turn *turn,
                                     const struct driver *driver, void *state)
{
    if (!device->arm_watchdog || !device->has_watchdog || device_is_shared(device))
        return SENSORHAL_OK;

    const sensorhal_status status =
        driver->set_watchdog ? driver->set_watchdog(turn, state, device->watchdog_ms)
                             : TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "it has no watchdog");
    if (status != SENSORHAL_OK)
        error_append(turn->error, "; the rig file's \"watchdog\" could not be set");
    return status;
}

sensorhal_status device_set_up(sensorhal_device *device, struct turn *turn,
                               const struct driver *driver, void *state, struct layout *layout)
{
    sensorhal_status status =
        layout->presumed ? SENSORHAL_OK : attach_user_points(device, turn, driver, state, layout);

    if (status == SENSORHAL_OK)
        status = arm_watchdog(device, turn, driver, state);
    device->is_set_up = status == SENSORHAL_OK;
    return status;
}
