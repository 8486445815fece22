/* The control commands that only a CAN line has. Each takes its arguments as one text. */
#ifndef TOOLS_SIM_LINE_CAN_CONTROL_H
#define TOOLS_SIM_LINE_CAN_CONTROL_H

#include "tools/sim/line/can/bus.h"

bool sim_can_control_adapter(struct sim_can_bus *bus, char *words, struct sim_reply *reply);
bool sim_can_control_frame(struct sim_can_bus *bus, char *words, struct sim_reply *reply);

#endif
