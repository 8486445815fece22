/* Why a request gets an exception. */
#include "tools/gateway/modbus/refusal.h"

#include "tools/common/text.h"

#include <modbus.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool refuse(struct refusal *refusal, uint8_t exception, sensorhal_status status, const char *format,
            ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(refusal->error.message, sizeof refusal->error.message, format, arguments);
    va_end(arguments);
    refusal->exception = exception;
    refusal->error.status = (int32_t)status;
    refusal->error.device_code = 0;
    return false;
}

bool refusal_add(struct refusal *refusal, const char *format, ...)
{
    char *const message = refusal->error.message;
    const size_t used = strlen(message);
    char text[sizeof refusal->error.message];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    copy_text(message + used, sizeof text - used, text);
    return false;
}

static uint8_t exception_for(sensorhal_status status)
{
    switch (status) {
    case SENSORHAL_E_NOT_FOUND:
    case SENSORHAL_E_READ_ONLY:
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    case SENSORHAL_E_INVALID:
    case SENSORHAL_E_RANGE:
        return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
    case SENSORHAL_E_BUSY:
        return MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY;
    case SENSORHAL_E_NO_ANSWER:
    case SENSORHAL_E_UNCONFIRMED:
    case SENSORHAL_E_PORT:
    case SENSORHAL_E_LOCKED:
    case SENSORHAL_E_MISMATCH:
    case SENSORHAL_E_TIMEOUT:
        return MODBUS_EXCEPTION_GATEWAY_TARGET;
    default:
        return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
    }
}

bool refuse_by_status(struct refusal *refusal)
{
    refusal->exception = exception_for((sensorhal_status)refusal->error.status);
    /* The address was right if the device itself said no, and on 02 SCADA drivers drop a tag. */
    if (refusal->exception == MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS &&
        refusal->error.device_code != 0)
        refusal->exception = MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
    return false;
}

bool refuse_coils(struct refusal *refusal, const struct served_table *table)
{
    return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "table %s has only registers, and no coils", table->name);
}

bool refuse_gap(struct refusal *refusal, const struct served_table *table, unsigned address)
{
    return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "table %s has nothing at %u", table->name, address);
}

bool refuse_unit(struct refusal *refusal, unsigned unit)
{
    return refuse(refusal, MODBUS_EXCEPTION_GATEWAY_PATH, SENSORHAL_E_NOT_FOUND,
                  "no device in the rig file has unit %u", unit);
}

bool refuse_offline(struct refusal *refusal, const struct served_device *entry)
{
    sensorhal_health health;

    sensorhal_device_get_health(entry->device, &health);
    return refuse(refusal, MODBUS_EXCEPTION_GATEWAY_TARGET,
                  health.link == SENSORHAL_LINK_MISMATCH ? SENSORHAL_E_MISMATCH
                                                         : SENSORHAL_E_NO_ANSWER,
                  "%s is offline: %s", sensorhal_device_name(entry->device), health.reason);
}
