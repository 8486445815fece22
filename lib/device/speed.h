/* Moving a device to another baud rate. All of this needs the bus. */
#ifndef LIB_DEVICE_SPEED_H
#define LIB_DEVICE_SPEED_H

#include "lib/device/device.h"

/*
 * Moves the device and the port to another rate, or leaves the port as it was. A rate that the port
 * lacks fails with SENSORHAL_E_UNSUPPORTED, and nothing is sent. If the device then answers at
 * neither rate, it is stranded.
 */
sensorhal_status device_change_speed(sensorhal_device *device, struct turn *turn, uint32_t baud);

/* Returns whether it may be at a rate that the line does not carry, and has yet to fall back. */
bool device_is_stranded(const sensorhal_device *device);

/*
 * Returns whether device_change_speed() has just failed because the device could not be reached at
 * the new rate. It need not be stranded: with a long timeout, it falls back during the tries.
 */
bool device_was_lost_in_move(const sensorhal_device *device);

/*
 * Tells a device that may be at `baud`, and may not be heard there, to go to `home_baud`. It is
 * then taken to be there, and is stranded until it answers.
 */
void device_call_back(sensorhal_device *device, struct turn *turn, uint32_t baud,
                      uint32_t home_baud);

#endif
