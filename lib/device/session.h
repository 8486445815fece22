/*
 * Talking to an open device outside the model, for the calls that only one family has:
 *
 *     struct turn turn;
 *
 *     device_turn(device, &turn, PRIORITY_WRITE, error);
 *     status = device_begin(device, &turn);
 *     if (status == SENSORHAL_OK)
 *         status = device_end(device, &turn, some_exchange(&turn));
 *
 * A long procedure uses one turn throughout, so that it can be cancelled at any time, and ends and
 * begins between its steps, so that the line's other devices are still polled.
 */
#ifndef LIB_DEVICE_SESSION_H
#define LIB_DEVICE_SESSION_H

#include "lib/model/driver.h"

/*
 * Starts a turn that is addressed to the device. Does not take the bus. With PRIORITY_WRITE, a stop
 * of the device from now on keeps all further changes of this turn from going out.
 */
void device_turn(sensorhal_device *device, struct turn *turn, enum priority priority,
                 sensorhal_error *error);

/*
 * Takes the bus, and makes sure that the device is the one that was opened: it is identified if it
 * has been away, and verified in any case. With PRIORITY_WRITE it first waits until the device can
 * take a change. After a failure the bus is not held.
 */
sensorhal_status device_begin(sensorhal_device *device, struct turn *turn);

/* Like device_begin(), but verifies only what has been away. For steps that change nothing. */
sensorhal_status device_resume(sensorhal_device *device, struct turn *turn);

/*
 * Releases the bus, and returns `status`. After a turn above PRIORITY_READ, limits are forgotten
 * and all setpoints are read at the next poll.
 */
sensorhal_status device_end(sensorhal_device *device, struct turn *turn, sensorhal_status status);

const struct scheme *device_scheme(const sensorhal_device *device);

/* These need the bus. Driver and state may change with each device_begin(). */
const struct driver *device_driver(const sensorhal_device *device);
void *device_state(const sensorhal_device *device);

/* Gives each point's limits from the documents and the user, in its own unit, by its number. */
void device_copy_limits(sensorhal_device *device, struct range limits[SENSORHAL_POINTS]);

/* Has the device identified before its next use, as after a restart. Needs the bus. */
void device_forget(sensorhal_device *device);

/* Moves the device and the port to another rate, or leaves both as they were. Needs the bus. */
sensorhal_status device_change_speed(sensorhal_device *device, struct turn *turn, uint32_t baud);

/* Finds a point by name, and first identifies the device if that is needed. Takes the bus. */
sensorhal_status device_look_up(sensorhal_device *device, const char *name, sensorhal_point *point,
                                sensorhal_error *error);

#endif
