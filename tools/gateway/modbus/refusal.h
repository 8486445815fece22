/* Why a request gets an exception. */
#ifndef TOOLS_GATEWAY_MODBUS_REFUSAL_H
#define TOOLS_GATEWAY_MODBUS_REFUSAL_H

#include "tools/gateway/shared/served_rig.h"

struct refusal {
    uint8_t exception;
    sensorhal_error error;
};

/* Fills `refusal`, and returns false. */
bool refuse(struct refusal *refusal, uint8_t exception, sensorhal_status status, const char *format,
            ...) __attribute__((format(printf, 4, 5)));

/* Adds to the reason, as far as there is room, and returns false. */
bool refusal_add(struct refusal *refusal, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Sets the exception that stands for the library's error in `refusal`, and returns false. */
bool refuse_by_status(struct refusal *refusal);

/* Fill in exceptions 02, 0A and 0B, and return false. */
bool refuse_coils(struct refusal *refusal, const struct served_table *table);
bool refuse_gap(struct refusal *refusal, const struct served_table *table, unsigned address);
bool refuse_unit(struct refusal *refusal, unsigned unit);
bool refuse_offline(struct refusal *refusal, const struct served_device *entry);

#endif
