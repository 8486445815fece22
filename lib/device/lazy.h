/*
 * Opening a device lazily. It is identified, and presumed to have all that its model can have. A
 * likely point is confirmed by reading it. Anything else has the device opened in full, and so has
 * a likely point that reads badly: a lazy device never decides by itself that a point is absent.
 *
 * These need the bus.
 */
#ifndef LIB_DEVICE_LAZY_H
#define LIB_DEVICE_LAZY_H

#include "lib/device/device.h"

/* Returns whether the device's next opening is to presume its points. */
bool device_stays_lazy(const sensorhal_device *device);

/* Returns whether none of the points is less sure than `least`. Always so after a full opening. */
bool device_has_points(const sensorhal_device *device, const sensorhal_point *points, size_t count,
                       enum presence least);

/* For a step that cannot go on as it is. device_attempt() opens in full, and then repeats it. */
void device_demand_opening(sensorhal_device *device);

/* Returns whether a read has confirmed the points. If not, it demands the opening. */
bool device_confirm_points(sensorhal_device *device, const sensorhal_point *points, size_t count,
                           const struct reading *readings);

#endif
