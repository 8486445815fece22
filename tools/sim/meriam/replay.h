/* A Meriam module that gives the answers of an audit. It takes no change but a reset. */
#ifndef TOOLS_SIM_MERIAM_REPLAY_H
#define TOOLS_SIM_MERIAM_REPLAY_H

#include "tools/sim/meriam/meriam.h"
#include "tools/sim/meriam/module.h"

/* These have a module answer as an audit says: each line of the file, and then the end. */
bool sim_meriam_learn(struct sim_device *base, char *key, char *value, struct sim_reply *reply);
bool sim_meriam_end_replay(struct sim_device *base, struct sim_reply *reply);

/* Returns NULL if the audit does not have the command. */
const struct recorded_answer *module_recorded(const struct module *module,
                                              const struct msp_frame *frame);

#endif
