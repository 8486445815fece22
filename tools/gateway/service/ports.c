/* A gateway's service ports, which outlast a reload with their clients. */
#include "tools/gateway/service/ports.h"

#include "tools/gateway/shared/system.h"

#include <stdlib.h>
#include <string.h>

struct service_entry {
    struct service_entry *next;
    struct service_port *port;
    sensorhal_bus *wanted_by; /* In the rig that was last prepared for, or NULL. */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares `entry`. */
#define FOR_EACH_ENTRY(entry, ports) \
    for (struct service_entry *entry = (ports)->first; entry; (entry) = (entry)->next)
/* NOLINTEND(bugprone-macro-parentheses) */

static bool has_same_line(const struct service_port *port, const sensorhal_bus *bus)
{
    return port->context.bus &&
           strcmp(sensorhal_bus_port(port->context.bus), sensorhal_bus_port(bus)) == 0;
}

/* A port keeps its number, or where the system picks that, its line. */
static struct service_entry *find_reusable(const struct service_ports *ports,
                                           const struct served_service *service)
{
    struct endpoint_name wanted;

    endpoint_get_name(&service->endpoint, &wanted);
    FOR_EACH_ENTRY (entry, ports) {
        if (!entry->wanted_by && (wanted.port != 0 ? wanted.port == entry->port->listener.name.port
                                                   : has_same_line(entry->port, service->bus)))
            return entry;
    }
    return NULL;
}

static struct service_entry *add_entry(struct service_ports *ports)
{
    struct service_entry *const entry = calloc(1, sizeof *entry);

    if (entry)
        entry->port = service_port_open(ports->base, ports->log, ports->arrivals);
    if (!entry || !entry->port) {
        free(entry);
        return NULL;
    }
    entry->next = ports->first;
    return ports->first = entry;
}

sensorhal_status service_ports_prepare(struct service_ports *ports, const struct served_rig *served,
                                       sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    FOR_EACH_ENTRY (entry, ports)
        entry->wanted_by = NULL;
    for (size_t i = 0; i < served->service_count && status == SENSORHAL_OK; i++) {
        const struct served_service *const service = &served->services[i];
        struct service_entry *entry = find_reusable(ports, service);

        entry = entry ? entry : add_entry(ports);
        if (!entry)
            return gateway_lacks(error, "a service port");
        entry->wanted_by = service->bus;
        status = listener_move(&entry->port->listener, &service->endpoint, error);
    }
    return status;
}

/* A client's next frame is meant for the line that it has been talking to. */
static void connect_entry(const struct service_entry *entry, const struct served_rig *served)
{
    struct service_port *const port = entry->port;
    const bool is_new = !has_same_line(port, entry->wanted_by);

    if (is_new)
        service_port_drop_clients(port);
    service_port_connect(port, served->rig, served->poller, entry->wanted_by);
    if (is_new)
        log_always(served->log, "the service port of %s listens on %s",
                   sensorhal_bus_name(entry->wanted_by), port->listener.name.text);
}

static void close_unwanted(struct service_ports *ports)
{
    for (struct service_entry **place = &ports->first; *place;) {
        struct service_entry *const entry = *place;

        if (entry->wanted_by) {
            place = &entry->next;
        } else {
            *place = entry->next;
            service_port_close(entry->port);
            free(entry);
        }
    }
}

/* A port that has no line yet is new. */
void service_ports_undo(struct service_ports *ports, const struct served_rig *served)
{
    sensorhal_error error;

    FOR_EACH_ENTRY (entry, ports)
        entry->wanted_by = entry->port->context.bus;
    close_unwanted(ports);
    FOR_EACH_ENTRY (entry, ports) {
        for (size_t i = 0; i < served->service_count; i++) {
            if (served->services[i].bus == entry->wanted_by &&
                listener_move(&entry->port->listener, &served->services[i].endpoint, &error) !=
                    SENSORHAL_OK)
                log_always(ports->log, "no new service client can connect: %s", error.message);
        }
    }
}

void service_ports_follow(struct service_ports *ports, const struct served_rig *served)
{
    close_unwanted(ports);
    FOR_EACH_ENTRY (entry, ports)
        connect_entry(entry, served);
}

void service_ports_hold(struct service_ports *ports, bool holds)
{
    FOR_EACH_ENTRY (entry, ports)
        service_port_hold(entry->port, holds);
}

bool service_ports_are_idle(const struct service_ports *ports)
{
    FOR_EACH_ENTRY (entry, ports) {
        if (entry->port->context.under_way > 0)
            return false;
    }
    return true;
}

const struct endpoint_name *service_ports_find(const struct service_ports *ports,
                                               const sensorhal_bus *bus)
{
    FOR_EACH_ENTRY (entry, ports) {
        if (entry->port->context.bus == bus)
            return &entry->port->listener.name;
    }
    return NULL;
}

void service_ports_disconnect(struct service_ports *ports)
{
    FOR_EACH_ENTRY (entry, ports) {
        listener_close(&entry->port->listener);
        service_port_drop_clients(entry->port);
    }
}

void service_ports_close(struct service_ports *ports)
{
    FOR_EACH_ENTRY (entry, ports)
        entry->wanted_by = NULL;
    close_unwanted(ports);
}
