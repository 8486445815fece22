/* A simulated node's SDO server. */
#ifndef TOOLS_SIM_CANOPEN_SDO_H
#define TOOLS_SIM_CANOPEN_SDO_H

#include "tools/sim/canopen/node.h"

/* Says in `change` what the request would change, if anything. Returns whether it was done. */
bool sim_sdo_serve(struct sim_node *node, const struct sim_request *request,
                   struct sim_answer *answer, struct sim_reply *change);

#endif
