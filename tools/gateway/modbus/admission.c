/* The Modbus port: who gets in, and who makes room for them. */
#include "tools/gateway/modbus/admission.h"

#include <sys/resource.h>
#include <unistd.h>

enum {
    RESERVED_DESCRIPTORS = 32,
    DESCRIPTORS_PER_BUS = 10, /* Twice what it needs, since a reload has two rigs. */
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

static bool evict_idlest(void *user)
{
    struct connections *const all = user;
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

static bool admit(int socket, int64_t arrived_ns, const struct endpoint_name *peer, void *user)
{
    struct connections *const all = user;
    const sensorhal_access access = sensorhal_rig_access(all->context->served->rig, peer->host);

    if (access == SENSORHAL_ACCESS_NONE) {
        deny(all, peer->host);
        close(socket);
        return true;
    }
    make_room(all);
    if (!connection_open(all, socket, arrived_ns, peer, access))
        return false;
    all->context->counters.connections++;
    return true;
}

struct listener_owner admission_as_owner(struct connections *all)
{
    const struct modbus_context *const context = all->context;

    return (struct listener_owner){context->base, context->log, context->arrivals,
                                   admit,         evict_idlest, all};
}

void admission_review(struct connections *all)
{
    const struct modbus_context *const context = all->context;

    for (struct connection *connection = TAILQ_FIRST(&all->list), *next; connection;
         connection = next) {
        next = TAILQ_NEXT(connection, link);
        connection->client.shown.access =
            sensorhal_rig_access(context->served->rig, connection->client.shown.peer.host);
        if (connection->client.shown.access == SENSORHAL_ACCESS_NONE) {
            deny(all, connection->client.shown.peer.host);
            connection_close(connection);
        }
    }
}
