/* A gateway's service ports, which outlast a reload with their clients. */
#ifndef TOOLS_GATEWAY_SERVICE_PORTS_H
#define TOOLS_GATEWAY_SERVICE_PORTS_H

#include "tools/gateway/service/port.h"
#include "tools/gateway/shared/served_rig.h"

/* All zeros but for the first three, it has none. */
struct service_ports {
    struct event_base *base;
    struct log *log;
    struct arrivals *arrivals;
    struct service_entry *first;
};

/* Listens where a rig wants that, besides where it does already. */
sensorhal_status service_ports_prepare(struct service_ports *ports, const struct served_rig *served,
                                       sensorhal_error *error);

/* Goes back to the rig that is being served. */
void service_ports_undo(struct service_ports *ports, const struct served_rig *served);

/* Connects the ports to the lines of the rig that was last prepared for, and closes the others. */
void service_ports_follow(struct service_ports *ports, const struct served_rig *served);

/* As service_port_hold(). */
void service_ports_hold(struct service_ports *ports, bool holds);

bool service_ports_are_idle(const struct service_ports *ports);

/* Returns where a bus's port listens, or NULL. */
const struct endpoint_name *service_ports_find(const struct service_ports *ports,
                                               const sensorhal_bus *bus);

void service_ports_disconnect(struct service_ports *ports);

/* To be called after that, and once the rig's poller has stopped. */
void service_ports_close(struct service_ports *ports);

#endif
