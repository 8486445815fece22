/* What the Modbus server works with. It belongs to the event loop's thread. */
#ifndef TOOLS_GATEWAY_MODBUS_CONTEXT_H
#define TOOLS_GATEWAY_MODBUS_CONTEXT_H

#include "tools/gateway/modbus/history.h"
#include "tools/gateway/modbus/mistakes.h"
#include "tools/gateway/shared/arrival.h"
#include "tools/gateway/shared/served_rig.h"

struct modbus_context {
    struct event_base *base;
    struct log *log;
    struct served_rig *served; /* Its owner replaces it at a reload. */
    struct arrivals *arrivals;
    modbus_t *replies; /* Lent to each client's socket in turn. */
    int64_t started_ms;
    struct gateway_counters counters;
    struct history histories[GATEWAY_HISTORIES];
    struct mistakes mistakes;
};

#endif
