/* One reading of the rig file, with its poller and its Modbus units. A reload makes a new one. */
#ifndef TOOLS_GATEWAY_SHARED_SERVED_RIG_H
#define TOOLS_GATEWAY_SHARED_SERVED_RIG_H

#include "tools/gateway/shared/endpoint.h"
#include "tools/gateway/shared/log.h"

#include <sensorhal/map.h>
#include <sensorhal/table.h>

/* A device's latest stops, for the writes that were still in their sockets then. */
struct barrier {
    uint64_t connection; /* Of the latest stop. What follows it there has come after it. */
    int64_t latest_ns;
    int64_t foreign_ns; /* Of the latest from any other connection. */
};

/* A device as the gateway serves it. */
struct served_device {
    sensorhal_device *device;
    uint32_t first_revision;
    bool is_in_table;
    bool fits_tables; /* It has nothing else in the place of any of its entries, */
    uint64_t
        fit_tried; /* at one less than this count of identifications. 0 before the first try. */
    sensorhal_link logged_link; /* Belongs to the bus's thread. */
    struct barrier barrier;
};

/* One entry of a table. */
struct served_tag {
    const sensorhal_table_entry *entry;
    struct served_device *owner; /* NULL for the heartbeat. */
    /* For a quality, the table's first value of that point. For a value, its next. */
    const struct served_tag *value;
};

struct served_table {
    const char *name;
    size_t count;
    struct served_tag tags[]; /* In order of address. */
};

struct served_service {
    sensorhal_bus *bus;
    struct endpoint endpoint;
};

struct served_rig {
    sensorhal_rig *rig;
    sensorhal_poller *poller;
    struct log *log;
    struct endpoint listen;
    struct served_service *services;
    size_t service_count;
    enum sensorhal_map_word_order order;
    enum sensorhal_map_offline offline;
    size_t max_clients;
    struct served_device *units[UINT8_MAX + 1];
    struct served_table *tables[UINT8_MAX + 1]; /* By unit. */
    size_t device_count;
    struct served_device devices[];
};

/*
 * Reads the rig file, and opens no port. May block on the file system or on a name server. `listen`
 * replaces the file's setting unless it is NULL. With `trace`, every frame is logged.
 */
sensorhal_status served_rig_open(const char *path, const char *listen, bool trace, struct log *log,
                                 struct served_rig **served, sensorhal_error *error);

/* With an `old` rig it takes over that one's lines. All that is left then is to close `old`. */
sensorhal_status served_rig_start(struct served_rig *served, struct served_rig *old,
                                  sensorhal_error *error);

/* Blocks unless the rig is stopped or was never started. NULL is ignored. */
void served_rig_close(struct served_rig *served);

/* Returns whether any device has yet to be tried. */
bool served_rig_has_untried(const struct served_rig *served);

/* Returns the unit's device, or NULL. */
struct served_device *served_rig_unit(const struct served_rig *served, uint8_t unit);

/* Returns whether the unit has the gateway's own registers. */
bool served_rig_is_gateway(const struct served_rig *served, uint8_t unit);

/* Finds the tags that have any of these registers, and returns how many there are. */
size_t served_table_find(const struct served_table *table, unsigned address, unsigned count,
                         const struct served_tag **first);

struct served_device *served_rig_find(struct served_rig *served, const sensorhal_device *device);

sensorhal_link served_device_link(const struct served_device *entry);

#endif
