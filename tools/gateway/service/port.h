/*
 * A service port: other programs' way to one polled line. Each part calls only those after it:
 *
 *     ports -> port -> client -> request
 */
#ifndef TOOLS_GATEWAY_SERVICE_PORT_H
#define TOOLS_GATEWAY_SERVICE_PORT_H

#include "tools/gateway/service/context.h"

struct service_port {
    struct service_context context;
    struct listener listener;
    struct event *doorbell_event;
    const sensorhal_rig *rig; /* Says who may do what. NULL where the port is lent. */
};

/* It neither listens nor has a line yet. Returns NULL, with errno set, on failure. */
struct service_port *service_port_open(struct event_base *base, struct log *log,
                                       struct arrivals *arrivals);

/*
 * Gives it its line, or the same line under a new rig. No frame may be under way. Without a rig it
 * lends the port, to this user and to root.
 */
void service_port_connect(struct service_port *port, const sensorhal_rig *rig,
                          sensorhal_poller *poller, sensorhal_bus *bus);

/* While it holds, only stops are passed on. */
void service_port_hold(struct service_port *port, bool holds);

/* Closes all connections, and withdraws all but stops. */
void service_port_drop_clients(struct service_port *port);

/* No frame may be under way, unless the poller has stopped. NULL is ignored. */
void service_port_close(struct service_port *port);

#endif
