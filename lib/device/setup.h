/* Making buses and devices from settings, without I/O. This is what a rig file is turned into. */
#ifndef LIB_DEVICE_SETUP_H
#define LIB_DEVICE_SETUP_H

#include <sensorhal.h>

enum {
    DEFAULT_BAUD = 57600,
    DEFAULT_TIMEOUT_MS = 100,
    DEFAULT_POLL_MS = 250,
};

/* Zero or NULL stands for the default. Everything is copied. */
struct bus_setup {
    const char *name;
    const char *port;   /* With or without "@baud". */
    uint32_t baud;      /* Must agree with "@baud" where both are given. */
    uint32_t fast_baud; /* The rate that a poller moves the devices to. */
    uint32_t timeout_ms;
    bool rs485; /* Have the kernel switch the line driver. */
};

/* Fails with SENSORHAL_E_INVALID. Freed by sensorhal_bus_close(). */
sensorhal_status bus_create(const struct bus_setup *setup, sensorhal_bus **bus,
                            sensorhal_error *error);

/* Everything is copied. */
struct device_setup {
    const char *name; /* NULL: the address. */
    const char *address;
    const char *model;  /* NULL: whichever answers first. */
    const char *serial; /* NULL: any. */
    uint32_t poll_ms;
    int modbus_unit;
};

/*
 * Fails with SENSORHAL_E_INVALID for a malformed address or one that the bus cannot carry, and with
 * SENSORHAL_E_NOT_FOUND for a model that no driver knows. Freed by sensorhal_device_close().
 */
sensorhal_status device_create(sensorhal_bus *bus, const struct device_setup *setup,
                               sensorhal_device **device, sensorhal_error *error);

/* Takes the fast rate from the bus of a device that could not follow. Returns whether it did. */
bool device_cancels_fast_baud(sensorhal_device *device);

/* Returns whether what is sent to one of the two would also reach the other. */
bool device_clashes(const sensorhal_device *a, const sensorhal_device *b);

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

/* Gives the unit that the named point is shown in, in SENSORHAL_UNIT_SIZE bytes. */
sensorhal_status device_unit_of(sensorhal_device *device, const char *name, char *unit,
                                sensorhal_error *error);

#endif
