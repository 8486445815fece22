/* What a write to a device's own unit asks for. */
#ifndef TOOLS_GATEWAY_MODBUS_BLOCK_WRITE_H
#define TOOLS_GATEWAY_MODBUS_BLOCK_WRITE_H

#include "tools/gateway/modbus/words.h"
#include "tools/gateway/modbus/write.h"

/* Adds the items of a checked request. */
bool block_write_decode(struct served_device *entry, const struct request *request,
                        word_order order, struct write_items *items, struct refusal *refusal);

#endif
