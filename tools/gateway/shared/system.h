/* The gateway's timers, and its own errors. */
#ifndef TOOLS_GATEWAY_SHARED_SYSTEM_H
#define TOOLS_GATEWAY_SHARED_SYSTEM_H

#include <sensorhal.h>

struct event;
void add_with_timeout(struct event *event, int64_t ms);

/* Fills `error` and returns `status`. */
sensorhal_status gateway_fail(sensorhal_error *error, sensorhal_status status, const char *format,
                              ...) __attribute__((format(printf, 3, 4)));

/* Reports that `what` could not be had, by errno. Returns SENSORHAL_E_SYSTEM. */
sensorhal_status gateway_lacks(sensorhal_error *error, const char *what);

#endif
