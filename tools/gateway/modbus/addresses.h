/* Whether a unit has what a read asks for. A mistake must not read as a plausible 0. */
#ifndef TOOLS_GATEWAY_MODBUS_ADDRESSES_H
#define TOOLS_GATEWAY_MODBUS_ADDRESSES_H

#include "tools/gateway/modbus/request.h"

/* Refuses a checked read of a unit that is not there, or of nothing that it has. */
bool addresses_check_read(const struct served_rig *served, const struct request *request,
                          struct refusal *refusal);

#endif
