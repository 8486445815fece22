/* The Modbus port: who gets in, and who makes room for them. */
#ifndef TOOLS_GATEWAY_MODBUS_LISTENER_H
#define TOOLS_GATEWAY_MODBUS_LISTENER_H

#include "tools/gateway/modbus/connection.h"

struct listener {
    struct connections *connections;
    struct event *acceptable; /* NULL while it does not listen. It has the socket. */
    struct event *pause;
    struct inbox *backlog;
    struct endpoint asked;
    struct endpoint bound;
    struct endpoint_name name;
};

/* Listens at `endpoint`, unless it does already. After a failure it listens where it did before. */
sensorhal_status listener_move(struct listener *listener, const struct endpoint *endpoint,
                               sensorhal_error *error);

void listener_close(struct listener *listener);

/* Applies the present rig's `allow` and `allow_write` to the connected clients. */
void listener_review_clients(struct listener *listener);

#endif
