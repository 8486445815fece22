/* Turns a MeCom request into an answer, and handles the commands that are not about parameters. */
#ifndef TOOLS_SIM_MECOM_COMMANDS_H
#define TOOLS_SIM_MECOM_COMMANDS_H

#include "tools/sim/mecom/device.h"

void device_serve(struct sim_device *base, const struct sim_request *request,
                  struct sim_answer *answer);

/* Gives a request its `name`. */
void sim_mecom_name(struct sim_request *request);
bool sim_mecom_is_command(const char *name);

#endif
