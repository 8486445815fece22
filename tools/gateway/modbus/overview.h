/* The registers of units 0 and 255, which are the gateway itself. */
#ifndef TOOLS_GATEWAY_MODBUS_OVERVIEW_H
#define TOOLS_GATEWAY_MODBUS_OVERVIEW_H

#include "tools/gateway/modbus/client.h"

/* Fills `count` registers from `address`, which lie before SENSORHAL_GATEWAY_END. */
void overview_render(const struct client *client, unsigned address, unsigned count,
                     uint16_t *registers);

#endif
