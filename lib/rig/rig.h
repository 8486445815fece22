/* A rig, and the steps by which a checked document becomes one. */
#ifndef LIB_RIG_RIG_H
#define LIB_RIG_RIG_H

#include "lib/rig/access.h"
#include "lib/rig/document.h"
#include "lib/rig/warnings.h"

#include <sensorhal/table.h>

/* Nothing in it changes once it is open, so it needs no lock. */
struct sensorhal_rig {
    struct document document; /* Holds the settings. */
    bool takes_detours;       /* Through its gateway, to the devices whose port that has. */
    struct access_list allow;
    struct access_list allow_write;
    struct access_list allow_service;
    sensorhal_bus *buses[RIG_BUSES_MAX];
    size_t bus_count;
    sensorhal_device *devices[RIG_DEVICES_MAX];
    size_t device_count;
    sensorhal_table *tables[RIG_TABLES_MAX];
    size_t table_count;
    int gateway_unit;
    struct warnings warnings;
};

/* Does what sensorhal_rig_open() does, for a file's bytes. `path` is not opened. */
sensorhal_status rig_from_memory(const char *path, const uint8_t *bytes, size_t size,
                                 sensorhal_rig **rig, sensorhal_error *error);

#endif
