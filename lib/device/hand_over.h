/*
 * Passing a device from one handle to the handle that replaces it. What has been learnt from the
 * device passes. What the user has set does not: the successor's own pins and rules apply to it.
 */
#ifndef LIB_DEVICE_HAND_OVER_H
#define LIB_DEVICE_HAND_OVER_H

#include <sensorhal.h>

/*
 * Passes on all that users see: identity, points, samples, link and counters. Needs neither bus,
 * and may be repeated. The successor's bus must be held from before this to device_hand_over().
 */
void device_pass_view(sensorhal_device *device, sensorhal_device *successor);

/*
 * Passes on that and all the rest, after bus_hand_over(). Needs both buses. Returns whether the
 * successor has nothing to catch up on before the device's next poll.
 */
bool device_hand_over(sensorhal_device *device, sensorhal_device *successor);

#endif
