/* What a write to a table asks for. */
#ifndef TOOLS_GATEWAY_MODBUS_TABLE_WRITE_H
#define TOOLS_GATEWAY_MODBUS_TABLE_WRITE_H

#include "tools/gateway/modbus/words.h"
#include "tools/gateway/modbus/write.h"

/*
 * Adds the items of a checked request. If an entry is refused the others are still added, so that
 * a stop is found among them.
 */
bool table_write_decode(const struct served_table *table, const struct request *request,
                        word_order order, struct write_items *items, struct refusal *refusal);

#endif
