/* A table's registers, from the poller's latest samples. */
#ifndef TOOLS_GATEWAY_MODBUS_TABLE_READ_H
#define TOOLS_GATEWAY_MODBUS_TABLE_READ_H

#include "tools/gateway/modbus/context.h"

/* Fills the registers of a checked read. Each device is shown as it was at one moment. */
void table_read(const struct modbus_context *context, const struct served_table *table,
                const struct request *request, uint16_t *registers);

/* Returns false if the device has something else than the entry's point or channel in its place. */
bool table_entry_fits_device(const sensorhal_table_entry *entry);

#endif
