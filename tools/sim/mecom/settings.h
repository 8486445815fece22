/* What control commands can see and change in a simulated MeCom device. */
#ifndef TOOLS_SIM_MECOM_SETTINGS_H
#define TOOLS_SIM_MECOM_SETTINGS_H

#include "tools/sim/mecom/device.h"

bool device_access(struct sim_device *base, char *key, char *value, struct sim_reply *reply);
bool device_release(struct sim_device *base, char *key, struct sim_reply *reply);

#endif
