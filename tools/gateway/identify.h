/* Function 43/14, Read Device Identification, which libmodbus lacks. */
#ifndef TOOLS_GATEWAY_IDENTIFY_H
#define TOOLS_GATEWAY_IDENTIFY_H

#include "tools/gateway/plant.h"

/*
 * Builds the whole answer, of up to MODBUS_TCP_MAX_ADU_LENGTH bytes, for a station or, with NULL,
 * for the gateway.
 */
bool identify(const struct station *station, const struct request *request, uint8_t *answer,
              size_t *size, struct refusal *refusal);

#endif
