/* A MeCom device with the parameters of an audit. */
#ifndef TOOLS_SIM_MECOM_REPLAY_H
#define TOOLS_SIM_MECOM_REPLAY_H

#include "tools/sim/mecom/mecom.h"

/*
 * These make a device from an audit: one without parameters or NULL, then each line of the file,
 * and then the end. Before that it can only be destroyed.
 */
struct sim_device *sim_mecom_replay(uint8_t address, const struct sim_origin *origin);
bool sim_mecom_learn(struct sim_device *base, char *key, char *value, struct sim_reply *reply);
bool sim_mecom_end_replay(struct sim_device *base, struct sim_reply *reply);

#endif
