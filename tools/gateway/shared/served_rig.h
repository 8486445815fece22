/* One reading of the rig file, with its poller and its Modbus units. A reload makes a new one. */
#ifndef TOOLS_GATEWAY_SHARED_SERVED_RIG_H
#define TOOLS_GATEWAY_SHARED_SERVED_RIG_H

#include "tools/gateway/gateway.h"
#include "tools/gateway/modbus/request.h"
#include "tools/gateway/modbus/words.h"

/* A device as the gateway serves it. */
struct station {
    sensorhal_device *device;
    uint32_t first_revision;
    struct station *forerunner; /* The same device before a reload, while it stands in. */
    sensorhal_link logged_link; /* Belongs to the bus's thread. */
};

struct plant {
    sensorhal_rig *rig;
    sensorhal_poller *poller;
    struct log *log;
    struct endpoint listen;
    word_order order;
    enum sensorhal_map_offline offline;
    size_t max_clients;
    struct station *units[SENSORHAL_MAP_UNIT_MAX + 1];
    size_t station_count;
    struct station stations[];
};

/* Reads the rig file, and opens no port. May block on the file system or on a name server. */
sensorhal_status plant_open(const struct gateway_options *options, struct log *log,
                            struct plant **plant, sensorhal_error *error);

/* With an `old` plant it blocks, and takes that one's ports. The old samples stay, and age. */
sensorhal_status plant_start(struct plant *plant, struct plant *old, sensorhal_error *error);

/* Blocks unless the plant is stopped or was never started. NULL is ignored. */
void plant_close(struct plant *plant);

/* Lets the stopped plant's devices stand in for their successors until those have been read. */
void plant_succeed(struct plant *plant, struct plant *old);

/* Returns whether any device has yet to be tried. */
bool plant_has_untried(const struct plant *plant);

void plant_forget_forerunners(struct plant *plant);

/* Returns the unit's station, or NULL. */
struct station *plant_station(const struct plant *plant, unsigned unit);

struct station *plant_station_of(struct plant *plant, const sensorhal_device *device);

/* Returns the station that reads are answered from: itself, or its forerunner. */
struct station *station_shown(struct station *station);

sensorhal_link station_link(const struct station *station);

/* Fill in exceptions 0A and 0B, and return false. */
bool refuse_unit(struct refusal *refusal, unsigned unit);
bool refuse_offline(struct refusal *refusal, const struct station *station);

#endif
