/* The registers of units 0 and 255, which are the gateway itself. */
#ifndef TOOLS_GATEWAY_MODBUS_OVERVIEW_H
#define TOOLS_GATEWAY_MODBUS_OVERVIEW_H

#include "tools/gateway/modbus/connection.h"

/* Fills `count` registers from `address`, which lie before SENSORHAL_GATEWAY_END. */
void overview_render(const struct connection *connection, unsigned address, unsigned count,
                     uint16_t *registers);

#endif
