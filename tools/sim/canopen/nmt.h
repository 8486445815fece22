/* A simulated node's NMT state, and what it sends unasked. */
#ifndef TOOLS_SIM_CANOPEN_NMT_H
#define TOOLS_SIM_CANOPEN_NMT_H

#include "tools/sim/canopen/node.h"

/* Takes on the saved objects of the communication segment. The boot-up message is then due. */
void sim_nmt_begin(struct sim_node *node);

/* Has the device catch up with the time, and the node begin again if it has restarted. */
void sim_nmt_advance(struct sim_device *base, int64_t now);

/* Says the command in `change`, and returns whether there is one of that number. */
bool sim_nmt_obey(struct sim_node *node, const struct sim_can_frame *frame,
                  struct sim_reply *change);

/* Returns when the node may next have something to send, on the devices' clock, or SIM_NEVER. */
int64_t sim_nmt_due(const struct sim_device *base);

/* Gives the next boot-up message, emergency message or heartbeat that is due, if any is. */
bool sim_nmt_speak(struct sim_device *base, int64_t now, struct sim_can_frame *frame);

/* For a frame that sim_nmt_speak() gave. */
bool sim_nmt_is_boot_up(const struct sim_can_frame *frame);

#endif
