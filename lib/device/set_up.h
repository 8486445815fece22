/* Setting up what the user has asked of an opened device: its user points and its watchdog. */
#ifndef LIB_DEVICE_SET_UP_H
#define LIB_DEVICE_SET_UP_H

#include "lib/device/device.h"

/* `driver`, `state` and `layout` are the device's own, or are about to be. Needs the bus. */
sensorhal_status device_set_up(sensorhal_device *device, struct turn *turn,
                               const struct driver *driver, void *state, struct layout *layout);

#endif
