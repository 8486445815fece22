/* A listening socket that dates its connections, and can move to another address. */
#include "tools/gateway/shared/listener.h"

#include "tools/common/clock.h"
#include "tools/common/count.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

enum { PAUSE_MS = 250 };

/* A peer that has vanished is found out 30 s after it was last heard. */
static const struct {
    int level;
    int name;
    int value;
} socket_options[] = {
    {IPPROTO_TCP, TCP_NODELAY, 1},   {SOL_SOCKET, SO_KEEPALIVE, 1},
    {IPPROTO_TCP, TCP_KEEPIDLE, 15}, {IPPROTO_TCP, TCP_KEEPINTVL, 5},
    {IPPROTO_TCP, TCP_KEEPCNT, 3},   {IPPROTO_TCP, TCP_USER_TIMEOUT, 30000},
};

/* The connection stays in the backlog, so the loop would spin if nothing were done about it. */
static void handle_shortage(struct listener *listener, int failure)
{
    const struct listener_owner *const owner = &listener->owner;

    log_event(owner->log, "cannot accept a connection: %s", strerror(failure));
    if (failure == EMFILE && owner->evict && owner->evict(owner->user))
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
    for (size_t i = 0; i < COUNT_OF(socket_options); i++)
        setsockopt(socket, socket_options[i].level, socket_options[i].name,
                   &socket_options[i].value, sizeof socket_options[i].value);
    if (!listener->owner.admit(socket, arrived_ns, &name, listener->owner.user))
        handle_shortage(listener, ENOMEM);
}

/* Closes the present socket only once the new one is there. */
static sensorhal_status listen_at(struct listener *listener, const struct endpoint *endpoint,
                                  sensorhal_error *error)
{
    const struct listener_owner *const owner = &listener->owner;
    struct listener made = {*owner, .asked = *endpoint};
    const int64_t opened_ns = steady_ns();
    int port;
    const sensorhal_status status = endpoint_listen(endpoint, &port, &made.bound, error);

    if (status != SENSORHAL_OK)
        return status;
    made.acceptable = event_new(owner->base, port, EV_READ | EV_PERSIST, on_acceptable, listener);
    made.pause = evtimer_new(owner->base, on_pause_over, listener);
    made.backlog = made.acceptable ? inbox_open(owner->arrivals, port, opened_ns) : NULL;
    if (!made.backlog || !made.pause || event_add(made.acceptable, NULL) != 0) {
        gateway_lacks(error, "an event for a port");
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
    const struct listener_owner *const owner = &listener->owner;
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
            log_always(owner->log, "no new client can connect: %s", second.message);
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
