/* A simulated CAN bus behind its adapter, without I/O. Times are on the real clock. */
#ifndef TOOLS_SIM_LINE_CAN_BUS_H
#define TOOLS_SIM_LINE_CAN_BUS_H

#include "tools/sim/line/bursts.h"
#include "tools/sim/line/can/adapter.h"
#include "tools/sim/line/can/stations.h"

struct sim_can_bus {
    struct rack *rack;
    struct faults *faults;
    struct bursts *to_host;
    struct sim_adapter adapter;
    struct sim_can_queue queue;
    struct sim_stations stations;
    bool held;         /* The host's frames wait for somebody to acknowledge them. */
    bool drowned;      /* Nothing reaches the host. */
    int64_t text_done; /* When the adapter's last text is due. */
};

/* Takes the bit rate from the rack. Returns NULL when out of memory; free() ends it. */
struct sim_can_bus *sim_can_create(struct rack *rack, struct faults *faults, struct bursts *to_host,
                                   bool fast);

/* Takes the host's text for the adapter. */
void sim_can_hear(struct sim_can_bus *bus, const uint8_t *bytes, size_t size, int64_t now);

/* Has all send that are due at `now`, and carries the frames that will have crossed by `until`. */
void sim_can_run(struct sim_can_bus *bus, int64_t now, int64_t until);

/* Runs ahead, for as long as the host's waiting frames take on a free bus. */
void sim_can_settle(struct sim_can_bus *bus, int64_t now);

/* Carries all that waits, however late it is due, and leaves the bus free at `now`. */
void sim_can_drain(struct sim_can_bus *bus, int64_t now);

/* Returns when there is next something to run, or SIM_NEVER. */
int64_t sim_can_due(const struct sim_can_bus *bus);

/* Loses all that is on its way. */
void sim_can_clear(struct sim_can_bus *bus);

#endif
