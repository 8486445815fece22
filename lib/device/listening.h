/* Whether a device is alone at its address. */
#ifndef LIB_DEVICE_LISTENING_H
#define LIB_DEVICE_LISTENING_H

#include "lib/device/device.h"

/* Returns whether second answers show another device at its address. */
bool device_is_shared(const sensorhal_device *device);

/* Fails, and says that two devices answer. */
sensorhal_status device_not_alone(const sensorhal_device *device, struct turn *turn);

/* Returns whether it is spoken to at the address that every device obeys. */
bool device_is_anyone(const sensorhal_device *device);

/* Returns how long a second device is given to answer. */
int64_t listening_ns(const struct turn *turn);

/* For a greeting. Changes wait from now on, unless this device has been met before. */
void begin_listening(sensorhal_device *device, const struct turn *turn,
                     const sensorhal_identity *found);

#endif
