/* The gateway's timers, and its own errors. */
#include "tools/gateway/shared/system.h"

#include <event2/event.h>
#include <stdio.h>
#include <string.h>

void add_with_timeout(struct event *event, int64_t ms)
{
    const struct timeval time = {(time_t)(ms / 1000), (suseconds_t)(ms % 1000 * 1000)};

    event_add(event, &time);
}

sensorhal_status gateway_fail(sensorhal_error *error, sensorhal_status status, const char *format,
                              ...)
{
    va_list arguments;

    error->status = (int32_t)status;
    error->device_code = 0;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

sensorhal_status gateway_lacks(sensorhal_error *error, const char *what)
{
    gateway_fail(error, SENSORHAL_E_SYSTEM, "cannot make %s: %s", what, strerror(errno));
    return SENSORHAL_E_SYSTEM;
}
