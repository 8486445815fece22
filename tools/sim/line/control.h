/* The control commands that concern a simulated line as a whole. */
#ifndef TOOLS_SIM_LINE_CONTROL_H
#define TOOLS_SIM_LINE_CONTROL_H

#include "tools/sim/line/line.h"

/* control.c: runs a command, which it cuts into words. */
bool line_control(struct sim_line *line, char *command, struct sim_reply *reply);

#endif
