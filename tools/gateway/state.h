/* What the parts of the gateway share. It belongs to the event loop's thread. */
#ifndef TOOLS_GATEWAY_STATE_H
#define TOOLS_GATEWAY_STATE_H

#include "tools/gateway/modbus/connection.h"
#include "tools/gateway/modbus/history.h"
#include "tools/gateway/modbus/listener.h"
#include "tools/gateway/notify.h"
#include "tools/gateway/reload.h"

enum gateway_event {
    EVENT_SIGINT,
    EVENT_SIGTERM,
    EVENT_SIGHUP,
    EVENT_DURATION,
    EVENT_WATCHDOG,
    EVENT_TICK, /* Runs only during a reload and at the end. */
    GATEWAY_EVENTS
};

struct gateway {
    struct gateway_options options;
    struct log *log;
    struct event_base *base;
    struct event *events[GATEWAY_EVENTS];
    modbus_t *modbus; /* Lent to each client's socket in turn. */
    struct notifier notifier;
    struct served_rig *served;
    struct arrivals *arrivals;
    struct listener listener;
    struct connection_list clients;
    uint64_t clients_opened;
    struct write_queue writes;
    struct reload reload;
    size_t observers_started;
    bool finishing;
    sensorhal_error failure; /* Why the loop ended, if nobody asked it to. */
    int64_t started_ms;
    struct gateway_counters counters;
    struct history histories[GATEWAY_HISTORIES];
};

#endif
