/* A listening socket that dates its connections, and can move to another address. */
#ifndef TOOLS_GATEWAY_SHARED_LISTENER_H
#define TOOLS_GATEWAY_SHARED_LISTENER_H

#include "tools/gateway/shared/arrival.h"
#include "tools/gateway/shared/endpoint.h"
#include "tools/gateway/shared/log.h"

#include <event2/event.h>

struct listener_owner {
    struct event_base *base;
    struct log *log;
    struct arrivals *arrivals;

    /* Takes the socket over. Returns false if memory is short. */
    bool (*admit)(int socket, int64_t arrived_ns, const struct endpoint_name *peer, void *user);

    /* Frees a descriptor if it can, and returns whether it has. May be NULL. */
    bool (*evict)(void *user);
    void *user;
};

/* All zeros but for the owner, it does not listen yet. */
struct listener {
    struct listener_owner owner;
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

#endif
