/* The Modbus port: who gets in, and who makes room for them. */
#ifndef TOOLS_GATEWAY_MODBUS_ADMISSION_H
#define TOOLS_GATEWAY_MODBUS_ADMISSION_H

#include "tools/gateway/modbus/connection.h"
#include "tools/gateway/shared/listener.h"

/* Returns what a listener needs in order to let clients in among these connections. */
struct listener_owner admission_as_owner(struct connections *all);

/* Applies the present rig's `allow` and `allow_write` to the connected clients. */
void admission_review(struct connections *all);

#endif
