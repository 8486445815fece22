/* The Modbus port: who gets in, and who makes room for them. */
#include "tools/gateway/modbus/listener.h"

#include "tools/common/clock.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    PAUSE_MS = 250,
    RESERVED_DESCRIPTORS = 32,
    DESCRIPTORS_PER_BUS = 6, /* Twice what it needs, since a reload has two rigs. */
};

/* Clients must not take the descriptors that a line needs to come back. */
static size_t room_for_clients(const struct served_rig *served)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return served->max_clients;

    const rlim_t reserved =
        RESERVED_DESCRIPTORS + DESCRIPTORS_PER_BUS * (rlim_t)sensorhal_rig_bus_count(served->rig);
    const rlim_t room =
        limit.rlim_cur > 2 * reserved ? limit.rlim_cur - reserved : (limit.rlim_cur + 1) / 2;
    return room < served->max_clients ? (size_t)room : served->max_clients;
}

/* A client that waits for a write is not idle, however long ago it asked. */
static bool is_idler(const struct connection *a, const struct connection *b)
{
    if (TAILQ_EMPTY(&a->writes) != TAILQ_EMPTY(&b->writes))
        return TAILQ_EMPTY(&a->writes);
    return a->active_ms < b->active_ms;
}

static bool evict_idlest(struct connections *all)
{
    struct connection *idlest = TAILQ_FIRST(&all->list);

    if (!idlest)
        return false;
    for (struct connection *connection = idlest; connection;
         connection = TAILQ_NEXT(connection, link)) {
        if (is_idler(connection, idlest))
            idlest = connection;
    }
    log_event(all->context->log, "%s: disconnected to make room: the longest idle of %llu clients",
              idlest->client.shown.peer.host, (unsigned long long)all->context->counters.clients);
    all->context->counters.connections_evicted++;
    connection_close(idlest);
    return true;
}

/* More than one has to go if a reload has lowered the limit. */
static void make_room(struct connections *all)
{
    const size_t room = room_for_clients(all->context->served);

    while (all->context->counters.clients >= room && evict_idlest(all))
        continue;
}

static void deny(struct connections *all, const char *host)
{
    log_event(all->context->log, "%s: disconnected: not listed under \"allow\" in the rig file",
              host);
    all->context->counters.connections_denied++;
}

/* The connection stays in the backlog, so the loop would spin if nothing were done about it. */
static void handle_shortage(struct listener *listener, int failure)
{
    const struct modbus_context *const context = listener->connections->context;

    log_event(context->log, "cannot accept a connection: %s", strerror(failure));
    if (failure == EMFILE && evict_idlest(listener->connections))
        return;
    event_del(listener->acceptable);
    add_with_timeout(listener->pause, PAUSE_MS);
}

static void on_pause_over(evutil_socket_t unused, short events, void *user)
{
    const struct listener *const listener = user;

    (void)unused;
    (void)events;
    event_add(listener->acceptable, NULL);
}

/* Takes one connection a turn, so that a flood of them does not hold up the clients. */
static void on_acceptable(evutil_socket_t port, short events, void *user)
{
    struct listener *const listener = user;
    struct modbus_context *const context = listener->connections->context;
    struct endpoint peer = {.size = sizeof peer.address};
    struct endpoint_name name;
    const int64_t arrived_ns = inbox_date(listener->backlog);
    const int socket =
        accept4(port, (struct sockaddr *)&peer.address, &peer.size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    (void)events;
    if (socket < 0) {
        if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED)
            handle_shortage(listener, errno);
        return;
    }
    inbox_look(listener->backlog);
    endpoint_get_name(&peer, &name);

    const sensorhal_access access = sensorhal_rig_access(context->served->rig, name.host);
    if (access == SENSORHAL_ACCESS_NONE) {
        deny(listener->connections, name.host);
        close(socket);
        return;
    }
    make_room(listener->connections);
    if (connection_open(listener->connections, socket, arrived_ns, &name, access))
        context->counters.connections++;
    else
        handle_shortage(listener, ENOMEM);
}

/* Closes the present socket only once the new one is there. */
static sensorhal_status listen_at(struct listener *listener, const struct endpoint *endpoint,
                                  sensorhal_error *error)
{
    const struct modbus_context *const context = listener->connections->context;
    struct listener made = {listener->connections, .asked = *endpoint};
    const int64_t opened_ns = steady_ns();
    int port;
    const sensorhal_status status = endpoint_listen(endpoint, &port, &made.bound, error);

    if (status != SENSORHAL_OK)
        return status;
    made.acceptable = event_new(context->base, port, EV_READ | EV_PERSIST, on_acceptable, listener);
    made.pause = evtimer_new(context->base, on_pause_over, listener);
    made.backlog = made.acceptable ? inbox_open(context->arrivals, port, opened_ns) : NULL;
    if (!made.backlog || !made.pause || event_add(made.acceptable, NULL) != 0) {
        gateway_lacks(error, "an event for the Modbus port");
        if (!made.acceptable)
            close(port);
        listener_close(&made);
        return SENSORHAL_E_SYSTEM;
    }
    endpoint_get_name(&made.bound, &made.name);
    listener_close(listener);
    *listener = made;
    return SENSORHAL_OK;
}

sensorhal_status listener_move(struct listener *listener, const struct endpoint *endpoint,
                               sensorhal_error *error)
{
    const struct modbus_context *const context = listener->connections->context;
    const struct listener before = *listener;
    struct endpoint_name name;
    sensorhal_error second;

    if (before.acceptable && endpoint_equals(endpoint, &before.asked))
        return SENSORHAL_OK;

    /* On the same port, such as from 127.0.0.1 to 0.0.0.0, the old socket is in the way. */
    endpoint_get_name(endpoint, &name);
    const bool in_the_way = before.acceptable && name.port == before.name.port;
    if (in_the_way)
        listener_close(listener);

    const sensorhal_status status = listen_at(listener, endpoint, error);
    if (status != SENSORHAL_OK && in_the_way) {
        if (listen_at(listener, &before.bound, &second) != SENSORHAL_OK)
            log_always(context->log, "no new client can connect: %s", second.message);
        listener->asked = before.asked;
    }
    return status;
}

void listener_close(struct listener *listener)
{
    inbox_close(listener->backlog);
    listener->backlog = NULL;
    if (listener->acceptable) {
        const int port = event_get_fd(listener->acceptable);

        event_free(listener->acceptable);
        close(port);
    }
    if (listener->pause)
        event_free(listener->pause);
    listener->acceptable = listener->pause = NULL;
}

void listener_review_clients(struct listener *listener)
{
    const struct modbus_context *const context = listener->connections->context;

    for (struct connection *connection = TAILQ_FIRST(&listener->connections->list), *next;
         connection; connection = next) {
        next = TAILQ_NEXT(connection, link);
        connection->client.shown.access =
            sensorhal_rig_access(context->served->rig, connection->client.shown.peer.host);
        if (connection->client.shown.access == SENSORHAL_ACCESS_NONE) {
            deny(listener->connections, connection->client.shown.peer.host);
            connection_close(connection);
        }
    }
}
