/* A simulated serial server: one TCP client at a time, and a fixed rate on its serial side. */
#ifndef TOOLS_SIM_LINE_TCP_H
#define TOOLS_SIM_LINE_TCP_H

#include "tools/sim/line/port.h"

/* Reads "HOST:PORT" into a TCP port that is yet to be plugged in. */
bool port_resolve(struct port *port, const char *text, struct sim_reply *reply);

#endif
