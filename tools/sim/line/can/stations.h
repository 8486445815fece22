/* The other stations on a simulated CAN bus: SDO masters, and background traffic. */
#ifndef TOOLS_SIM_LINE_CAN_STATIONS_H
#define TOOLS_SIM_LINE_CAN_STATIONS_H

#include "tools/sim/line/can/queue.h"

enum { SIM_MASTERS_MAX = 16 };
enum sim_moment { SIM_BY_THE_CLOCK, SIM_BEFORE_HOST, SIM_AFTER_HOST };

struct sim_master {
    struct sim_can_frame request;
    bool same_object; /* As in the host's request. */
    uint32_t when;    /* enum sim_moment */
    char pattern[FAULT_PATTERN_SIZE];
    uint32_t count; /* 0 is without end. */
    uint32_t skip;
    int64_t delay;
    int64_t period;
    int64_t due;
};

struct sim_stations {
    struct sim_can_queue *queue;
    uint32_t bitrate;
    struct sim_master masters[SIM_MASTERS_MAX];
    size_t master_count;
    uint32_t traffic_rate; /* Frames a second. */
    uint32_t traffic_node;
    uint32_t traffic_count;
    int64_t traffic_due;
};

/* `words` are "NODE OBJECT[=VALUE] [OPTION...]". */
bool sim_stations_add_master(struct sim_stations *stations, char *words, int64_t now,
                             struct sim_reply *reply);

/* `words` are "RATE [NODE]". */
bool sim_stations_set_traffic(struct sim_stations *stations, char *words, int64_t now,
                              struct sim_reply *reply);

void sim_stations_clear(struct sim_stations *stations);

/* Returns when one of them next sends by the clock, or SIM_NEVER. */
int64_t sim_stations_due(const struct sim_stations *stations);
void sim_stations_run(struct sim_stations *stations, int64_t now);

/* Has the masters send that wait for this moment of a frame of the host. */
void sim_stations_react(struct sim_stations *stations, enum sim_moment moment,
                        const struct sim_can_frame *frame, int64_t now);

#endif
