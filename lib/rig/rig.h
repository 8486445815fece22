/* A rig, and the steps by which a checked document becomes one. */
#ifndef LIB_RIG_RIG_H
#define LIB_RIG_RIG_H

#include "lib/rig/access.h"
#include "lib/rig/document.h"

/* Nothing in it changes once it is open, so it needs no lock. */
struct sensorhal_rig {
    struct document document; /* Holds the settings. */
    struct access_list allow;
    struct access_list allow_write;
    sensorhal_bus *buses[RIG_BUSES_MAX];
    size_t bus_count;
    sensorhal_device *devices[RIG_DEVICES_MAX];
    size_t device_count;
    char *warnings[RIG_BUSES_MAX + RIG_DEVICES_MAX]; /* At most one about each. */
    size_t warning_count;
};

/* Does what sensorhal_rig_open() does, for a file's bytes. `path` is not opened. */
sensorhal_status rig_from_memory(const char *path, const uint8_t *bytes, size_t size,
                                 sensorhal_rig **rig, sensorhal_error *error);

/* Checks what the keys of [gateway] and [mqtt] say together, and reads the access lists. */
sensorhal_status rig_read_settings(sensorhal_rig *rig, sensorhal_error *error);

/* Each makes the next bus or device from its section. All buses come before any device. */
sensorhal_status rig_add_bus(sensorhal_rig *rig, const struct section *section,
                             sensorhal_error *error);
sensorhal_status rig_add_device(sensorhal_rig *rig, const struct section *section,
                                sensorhal_error *error);

/* Warns if a device's watchdog may trip on its line. All the devices have been added. */
sensorhal_status rig_review_watchdog(sensorhal_rig *rig, const struct section *section,
                                     sensorhal_error *error);

/* Gives a new device its user points, units, limits, and polled and writable points. */
sensorhal_status rig_set_up_points(const struct document *document, const struct section *section,
                                   sensorhal_device *device, sensorhal_error *error);

#endif
