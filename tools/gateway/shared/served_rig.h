/* One reading of the rig file, with its poller and its Modbus units. A reload makes a new one. */
#ifndef TOOLS_GATEWAY_SHARED_SERVED_RIG_H
#define TOOLS_GATEWAY_SHARED_SERVED_RIG_H

#include "tools/gateway/shared/endpoint.h"
#include "tools/gateway/shared/log.h"

#include <sensorhal/map.h>

/* A device as the gateway serves it. */
struct served_device {
    sensorhal_device *device;
    uint32_t first_revision;
    sensorhal_link logged_link; /* Belongs to the bus's thread. */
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
    struct served_device *units[SENSORHAL_MAP_UNIT_MAX + 1];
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
struct served_device *served_rig_unit(const struct served_rig *served, unsigned unit);

struct served_device *served_rig_find(struct served_rig *served, const sensorhal_device *device);

sensorhal_link served_device_link(const struct served_device *entry);

#endif
