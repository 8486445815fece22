/* The registers of the gateway itself, at units 0 and 255. */
#ifndef TOOLS_GATEWAY_MODBUS_OVERVIEW_H
#define TOOLS_GATEWAY_MODBUS_OVERVIEW_H

#include "tools/gateway/modbus/client.h"

/* Returns whether any of these registers has a meaning. */
bool overview_has_any(unsigned address, unsigned count);

uint16_t overview_heartbeat(const struct modbus_context *context);

/* Fills `count` registers from `address`, which lie before SENSORHAL_GATEWAY_END. */
void overview_render(const struct client *client, unsigned address, unsigned count,
                     uint16_t *registers);

#endif
