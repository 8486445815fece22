/* The control commands that look at simulated devices, or change them. */
#ifndef TOOLS_SIM_LINE_DEVICE_CONTROL_H
#define TOOLS_SIM_LINE_DEVICE_CONTROL_H

#include "tools/sim/line/line.h"

const struct device_command *device_command_find(const char *name);
bool device_command_run(const struct device_command *command, struct rack *rack, char *words,
                        struct sim_reply *reply);

#endif
