/* Turns an MSP command into an answer. */
#ifndef TOOLS_SIM_MERIAM_COMMANDS_H
#define TOOLS_SIM_MERIAM_COMMANDS_H

#include "tools/sim/meriam/meriam.h"

/* Gives a request its `name`, which is empty if the guide has no such command. */
void sim_meriam_name(struct sim_request *request);
bool sim_meriam_is_command(const char *name);

/* commands.c and settings.c: parts of the sim_model. */
void module_serve(struct sim_device *base, const struct sim_request *request,
                  struct sim_answer *answer);

#endif
