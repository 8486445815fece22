/* What control commands can see and change in a simulated Meriam module. */
#ifndef TOOLS_SIM_MERIAM_SETTINGS_H
#define TOOLS_SIM_MERIAM_SETTINGS_H

#include "tools/sim/meriam/module.h"

bool module_access(struct sim_device *base, char *key, char *value, struct sim_reply *reply);

#endif
