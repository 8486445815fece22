/* The user's settings for a device's points, as a rig file gives them. */
#ifndef LIB_DEVICE_SETTINGS_H
#define LIB_DEVICE_SETTINGS_H

#include "lib/model/layout.h"

/*
 * The calls below set up a device before its first use. A name is checked against the device's
 * model or, without one, against every driver for its kind of address. Their messages say what
 * would be right. Add user points first, then call sensorhal_device_set_unit(), and then
 * sensorhal_device_set_limits(); those two check names in the same way.
 */

/*
 * Adds "user.NAME" as `point`, which is in SENSORHAL_USER_CHANNEL. `source` tells the driver where
 * the value is, such as "param 4040:1". `unit` is the unit that the device has it in, or NULL.
 */
sensorhal_status device_add_user_point(sensorhal_device *device, sensorhal_point point,
                                       const char *name, const char *source, const char *unit,
                                       sensorhal_error *error);

/* Polls the points that match "tec1.target", "tec1.*" or "*". Without any such call, all. */
sensorhal_status device_add_polled(sensorhal_device *device, const char *pattern,
                                   sensorhal_error *error);

/*
 * Lets Modbus clients write the setpoints that match such a pattern, or start an action: "stop",
 * "zero" (on any channel) or "p1.zero". A "*" never stands for an action.
 */
sensorhal_status device_add_writable(sensorhal_device *device, const char *pattern,
                                     sensorhal_error *error);

/* Sets the time for SENSORHAL_POLLER_WATCHDOG; 0 is off. Without this call it is left alone. */
sensorhal_status device_set_watchdog(sensorhal_device *device, uint32_t watchdog_ms,
                                     sensorhal_error *error);

/* Says how many TEC channels are in use, from 1, where the model does not settle that. */
sensorhal_status device_set_channels(sensorhal_device *device, unsigned count,
                                     sensorhal_error *error);

/* Returns whether Modbus clients may switch an output on. Without a model, on any that may come. */
bool device_has_writable_enable(sensorhal_device *device);

/* Give the point that the device is expected to have under a name, or the first under a pattern. */
sensorhal_status device_expect_point(sensorhal_device *device, const char *name,
                                     struct point *point, sensorhal_error *error);
sensorhal_status device_expect_any(sensorhal_device *device, const char *pattern,
                                   struct point *point, sensorhal_error *error);

/* Returns whether the named channel is expected to have any action. */
bool device_expects_actions(sensorhal_device *device, const char *channel);

#endif
