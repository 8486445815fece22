/* The part of a device's map that says what the device is, how its link is, and what it has. */
#ifndef TOOLS_GATEWAY_MODBUS_DESCRIBE_H
#define TOOLS_GATEWAY_MODBUS_DESCRIBE_H

#include "tools/gateway/modbus/words.h"
#include "tools/gateway/shared/served_rig.h"

/* Fills `count` registers from `address`, which lie from SENSORHAL_MAP_STATUS to the map's end. */
void describe_device(const struct served_device *entry, word_order order, unsigned address,
                     unsigned count, uint16_t *registers);

#endif
