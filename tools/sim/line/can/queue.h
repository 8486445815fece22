/* The frames that wait for a simulated CAN bus, and which of them wins it. */
#ifndef TOOLS_SIM_LINE_CAN_QUEUE_H
#define TOOLS_SIM_LINE_CAN_QUEUE_H

#include "tools/sim/line/fault.h"

enum { SIM_CAN_QUEUE_MAX = 1024 };

/* Any other sender is a node, by its address in memory. */
enum sim_sender { SIM_NOBODY, SIM_HOST, SIM_CONTROL, SIM_MASTER, SIM_TRAFFIC };

struct sim_waiting {
    struct sim_can_frame frame;
    uintptr_t sender; /* Its frames keep their order. */
    uint32_t bitrate;
    int64_t ready;
    int64_t written_after; /* The host's: for the journal. */
    struct strike strike;  /* What befalls its text at the adapter. */
    bool identifies;       /* It is a boot-up, or tells its sender from another node. */
    bool behind;           /* An earlier frame of its sender still waits. */
};

struct sim_can_queue {
    struct sim_waiting list[SIM_CAN_QUEUE_MAX];
    size_t count;
    bool fast;
    int64_t free_at;
};

/* A frame that there is no room for is lost. */
void sim_queue_add(struct sim_can_queue *queue, struct sim_waiting waiting);

/* Returns when the next frame will have crossed, or SIM_NEVER. It passes over one sender's. */
int64_t sim_queue_due(const struct sim_can_queue *queue, uintptr_t held);

/* Takes off that frame, which must exist. */
struct sim_waiting sim_queue_take(struct sim_can_queue *queue, uintptr_t held);

size_t sim_queue_count(const struct sim_can_queue *queue, uintptr_t sender);
void sim_queue_postpone(struct sim_can_queue *queue, uintptr_t sender, int64_t ready);
void sim_queue_drop(struct sim_can_queue *queue, uintptr_t sender);

#endif
