/* What the clients of one service port share. */
#ifndef TOOLS_GATEWAY_SERVICE_CONTEXT_H
#define TOOLS_GATEWAY_SERVICE_CONTEXT_H

#include "tools/gateway/shared/listener.h"

#include <sys/queue.h>

struct service_context {
    struct event_base *base;
    struct log *log;
    struct arrivals *arrivals;
    bool lends;   /* Its clients are our own commands, which speak as sensorhal.h tells. */
    int doorbell; /* Rung by the bus's thread. */

    /* NULL until the port has been given its line. */
    sensorhal_poller *poller;
    sensorhal_bus *bus;

    bool holds;       /* The line is changing pollers, so only stops are passed on. */
    size_t under_way; /* Frames that are with the poller. */
    TAILQ_HEAD(, service_client) clients;
    size_t client_count;
};

#endif
