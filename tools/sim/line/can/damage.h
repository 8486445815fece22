/* What the faults do on CAN: to an SDO answer, and to its text on the way from the adapter. */
#ifndef TOOLS_SIM_LINE_CAN_DAMAGE_H
#define TOOLS_SIM_LINE_CAN_DAMAGE_H

#include "tools/sim/line/fault.h"

void sim_can_forge(struct faults *faults, enum fault_kind kind, struct sim_can_frame *frame);

/* The text has no checksum, so it is only ever damaged in ways that its syntax shows. */
void sim_can_garble(struct faults *faults, enum fault_kind kind, struct sim_answer *text);

#endif
