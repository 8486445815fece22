/* Function 43/14, Read Device Identification, which libmodbus lacks. */
#ifndef TOOLS_GATEWAY_MODBUS_DEVICE_ID_H
#define TOOLS_GATEWAY_MODBUS_DEVICE_ID_H

#include "tools/gateway/modbus/request.h"

/*
 * Builds the whole answer, of up to MODBUS_TCP_MAX_ADU_LENGTH bytes, for a device or, with NULL,
 * for the gateway.
 */
bool device_id_render(const struct served_device *entry, const struct request *request,
                      uint8_t *answer, size_t *size, struct refusal *refusal);

#endif
