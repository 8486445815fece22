/* Telling users which channels, points and actions a device has. Nothing here does I/O. */
#ifndef LIB_DEVICE_DESCRIBE_H
#define LIB_DEVICE_DESCRIBE_H

#include "lib/device/device.h"

/* Gives each point's limits from the documents and the user, in its own unit, by its number. */
void device_copy_limits(sensorhal_device *device, struct range limits[SENSORHAL_POINTS]);

#endif
