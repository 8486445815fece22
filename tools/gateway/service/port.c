/* A service port: other programs' way to one polled line. */
#include "tools/gateway/service/port.h"

#include "tools/gateway/service/client.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { CLIENTS_MAX = 16 };

static void for_each_client(struct service_port *port, void (*each)(struct service_client *client))
{
    for (struct service_client *client = TAILQ_FIRST(&port->context.clients), *next; client;
         client = next) {
        next = TAILQ_NEXT(client, link);
        each(client);
    }
}

static void on_doorbell(evutil_socket_t doorbell, short events, void *port)
{
    eventfd_t rings;

    (void)events;
    eventfd_read(doorbell, &rings);
    for_each_client(port, service_client_advance);
}

static bool evict_idlest(void *user)
{
    const struct service_port *const port = user;
    struct service_client *idlest = NULL;

    for (struct service_client *client = TAILQ_FIRST(&port->context.clients); client;
         client = TAILQ_NEXT(client, link)) {
        if (client->socket >= 0 && (!idlest || client->active_ms < idlest->active_ms))
            idlest = client;
    }
    if (!idlest)
        return false;
    log_event(port->context.log, "%s: disconnected from the service port to make room",
              idlest->host);
    service_client_close(idlest);
    return true;
}

static sensorhal_access check_access(const struct service_port *port, const char *host)
{
    const sensorhal_access access = sensorhal_rig_service_access(port->rig, host);

    if (access == SENSORHAL_ACCESS_NONE)
        log_event(port->context.log,
                  "%s: disconnected from the service port: not listed under \"allow\" in the rig "
                  "file",
                  host);
    return access;
}

static sensorhal_access check_user(int socket)
{
    struct ucred peer;
    socklen_t size = sizeof peer;

    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
                   (peer.uid == geteuid() || peer.uid == 0)
               ? SENSORHAL_ACCESS_WRITE
               : SENSORHAL_ACCESS_NONE;
}

static bool admit(int socket, int64_t arrived_ns, const struct endpoint_name *peer, void *user)
{
    struct service_port *const port = user;
    sensorhal_access access = SENSORHAL_ACCESS_NONE;

    if (port->context.lends)
        access = check_user(socket);
    else if (port->rig)
        access = check_access(port, peer->host);
    if (access == SENSORHAL_ACCESS_NONE) {
        close(socket);
        return true;
    }
    if (port->context.client_count >= CLIENTS_MAX)
        evict_idlest(port);
    return service_client_open(&port->context, socket, arrived_ns, peer->host, access);
}

struct service_port *service_port_open(struct event_base *base, struct log *log,
                                       struct arrivals *arrivals)
{
    struct service_port *const port = calloc(1, sizeof *port);

    if (!port)
        return NULL;
    port->context = (struct service_context){base, log, arrivals,
                                             .doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    TAILQ_INIT(&port->context.clients);
    port->listener.owner = (struct listener_owner){base, log, arrivals, admit, evict_idlest, port};
    if (port->context.doorbell >= 0)
        port->doorbell_event =
            event_new(base, port->context.doorbell, EV_READ | EV_PERSIST, on_doorbell, port);
    if (port->doorbell_event && event_add(port->doorbell_event, NULL) == 0)
        return port;

    const int failure = errno;
    service_port_close(port);
    errno = failure;
    return NULL;
}

void service_port_connect(struct service_port *port, const sensorhal_rig *rig,
                          sensorhal_poller *poller, sensorhal_bus *bus)
{
    port->rig = rig;
    port->context.lends = !rig;
    port->context.poller = poller;
    port->context.bus = bus;
    for (struct service_client *client = TAILQ_FIRST(&port->context.clients), *next; client;
         client = next) {
        next = TAILQ_NEXT(client, link);
        client->access = check_access(port, client->host);
        if (client->access == SENSORHAL_ACCESS_NONE)
            service_client_close(client);
    }
}

void service_port_hold(struct service_port *port, bool holds)
{
    port->context.holds = holds;
    if (!holds)
        for_each_client(port, service_client_advance);
}

void service_port_drop_clients(struct service_port *port)
{
    for_each_client(port, service_client_close);
}

void service_port_close(struct service_port *port)
{
    if (!port)
        return;
    listener_close(&port->listener);
    for_each_client(port, service_client_free);
    if (port->doorbell_event)
        event_free(port->doorbell_event);
    if (port->context.doorbell >= 0)
        close(port->context.doorbell);
    free(port);
}
