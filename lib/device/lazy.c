/* Opening a device lazily. */
#include "lib/device/lazy.h"

void sensorhal_device_set_lazy(sensorhal_device *device, bool lazy)
{
    atomic_store(&device->lazy, lazy);
}

/* What a full opening has found is never given up for a presumption. */
bool device_stays_lazy(const sensorhal_device *device)
{
    return atomic_load(&device->lazy) && (device->bare.count == 0 || device->bare.presumed);
}

bool device_has_points(const sensorhal_device *device, const sensorhal_point *points, size_t count,
                       enum presence least)
{
    for (size_t i = 0; i < count && device->layout.presumed; i++) {
        const struct point *const point = layout_point(&device->layout, points[i]);

        if (!point || point->unattached || point->presence > least)
            return false;
    }
    return true;
}

void device_demand_opening(sensorhal_device *device)
{
    sensorhal_device_set_lazy(device, false);
    device->opening_demanded = true;
}

bool device_confirm_points(sensorhal_device *device, const sensorhal_point *points, size_t count,
                           const struct reading *readings)
{
    if (!device->layout.presumed)
        return true;
    for (size_t i = 0; i < count; i++) {
        if (readings[i].quality == SENSORHAL_BAD &&
            !device_has_points(device, &points[i], 1, PRESENCE_CERTAIN)) {
            device_demand_opening(device);
            return false;
        }
    }
    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < count; i++)
        layout_point(&device->layout, points[i])->presence = PRESENCE_CERTAIN;
    pthread_mutex_unlock(&device->lock);
    return true;
}
