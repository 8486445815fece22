/* Reaching a device, and keeping track of whether it is there. */
#ifndef LIB_DEVICE_ATTEMPT_H
#define LIB_DEVICE_ATTEMPT_H

#include "lib/device/device.h"

/*
 * Makes the device ready and runs `step`, which may be NULL. If that finds that the device has
 * restarted or that the port has gone, it does both once more. Keeps the link's state up to date.
 */
sensorhal_status device_attempt(sensorhal_device *device, struct turn *turn, device_step_fn *step,
                                void *context);

/* A step that calls the driver's `verify`. */
sensorhal_status device_verify(sensorhal_device *device, struct turn *turn, void *unused);

/* Identifies the device if its model is not known yet, so that it has points to look up. */
sensorhal_status device_learn_model(sensorhal_device *device, sensorhal_error *error);

/* Returns whether its points were only presumed. The next attempt then opens it in full. */
bool device_end_presumption(sensorhal_device *device);

/* Finds a point by name, and first identifies the device if that is needed. Takes the bus. */
sensorhal_status device_look_up(sensorhal_device *device, const char *name, sensorhal_point *point,
                                sensorhal_error *error);

#endif
