/* Finding out which device is at an address, and whether it is the one that is expected. */
#ifndef LIB_DEVICE_IDENTIFY_H
#define LIB_DEVICE_IDENTIFY_H

#include "lib/device/device.h"

/* Opens the port, sets its rate, and identifies or sets up the device if it needs that. */
sensorhal_status device_make_ready(sensorhal_device *device, struct turn *turn);

/* Returns the rate that it may be at if not at `baud`, or 0 on a line that has only one. */
uint32_t device_other_baud(const sensorhal_device *device);

#endif
