/* The HTTP connections: who may have one, how many there may be, and for how long. */
#include "tools/gateway/http/connections.h"

#include "tools/common/clock.h"
#include "tools/gateway/http/plain_errors.h"
#include "tools/gateway/shared/system.h"

#include <event2/buffer.h>
#include <event2/event.h>
#include <string.h>

enum { REQUEST_LIMIT_MS = 5000, ANSWER_LIMIT_MS = 60000, UNREAD_MOST = 32768 };

/* The server takes its callbacks off a stream when it has done with it. */
static bool has_left(const struct http_connection *connection)
{
    bufferevent_event_cb on_event;

    bufferevent_getcb(connection->stream, NULL, NULL, &on_event, NULL);
    return on_event == NULL;
}

static void dismiss(struct http_connection *connection)
{
    if (!has_left(connection))
        bufferevent_trigger_event(connection->stream, BEV_EVENT_READING | BEV_EVENT_TIMEOUT, 0);
    bufferevent_decref(connection->stream);
    *connection = (struct http_connection){0};
}

static size_t unsent(const struct http_connection *connection)
{
    return connection->stream ? evbuffer_get_length(bufferevent_get_output(connection->stream)) : 0;
}

static bool is_allowed(const struct http_connections *connections,
                       struct http_connection *connection)
{
    if (!*connection->host) {
        struct endpoint peer = {.size = sizeof peer.address};
        struct endpoint_name name;

        if (getpeername(bufferevent_getfd(connection->stream), (struct sockaddr *)&peer.address,
                        &peer.size) != 0)
            return false;
        endpoint_get_name(&peer, &name);
        memcpy(connection->host, name.host, sizeof connection->host);
    }
    if (connections->allowed(connection->host, connections->user))
        return true;
    log_event(connections->log, "%s: refused HTTP: not listed under \"allow\" in the rig file",
              connection->host);
    return false;
}

/* The limits are on the whole, so sending or taking a byte now and then does not help. */
static bool is_overdue(struct http_connection *connection, int64_t now_ms)
{
    if (unsent(connection) == 0)
        return now_ms - connection->served_ms > REQUEST_LIMIT_MS;
    connection->served_ms = now_ms;
    return now_ms - connection->asked_ms > ANSWER_LIMIT_MS;
}

void http_connections_review(struct http_connections *connections)
{
    const int64_t now_ms = steady_ms();

    for (struct http_connection *connection = connections->places;
         connection < connections->places + HTTP_CONNECTIONS_MAX; connection++) {
        if (connection->stream && (has_left(connection) || is_overdue(connection, now_ms) ||
                                   !is_allowed(connections, connection)))
            dismiss(connection);
    }
}

void http_connections_dismiss_all(struct http_connections *connections)
{
    for (size_t i = 0; i < HTTP_CONNECTIONS_MAX; i++) {
        if (connections->places[i].stream)
            dismiss(&connections->places[i]);
    }
}

static void on_arrival(evutil_socket_t unused, short events, void *user)
{
    (void)unused;
    (void)events;
    http_connections_review(user);
}

static struct http_connection *make_room(struct http_connections *connections)
{
    struct http_connection *idlest = connections->places;

    /* Of a burst of connections, those that are not allowed must not push out those that are. */
    http_connections_review(connections);
    for (struct http_connection *connection = connections->places;
         connection < connections->places + HTTP_CONNECTIONS_MAX; connection++) {
        if (!connection->stream)
            return connection;
        if (connection->served_ms < idlest->served_ms)
            idlest = connection;
    }
    dismiss(idlest);
    return idlest;
}

struct bufferevent *http_connections_receive(struct event_base *base, void *user)
{
    struct http_connections *const connections = user;
    struct http_connection *const connection = make_room(connections);

    connection->stream = bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
    if (!connection->stream)
        return NULL;
    bufferevent_incref(connection->stream);
    plain_errors_install(connection->stream);
    bufferevent_setwatermark(connection->stream, EV_READ, 0, UNREAD_MOST);
    connection->asked_ms = connection->served_ms = steady_ms();
    /* The stream gets its socket only after this, so who it is has to be found out later. */
    event_active(connections->arrival, 0, 0);
    return connection->stream;
}

bool http_connections_admit_request(struct http_connections *connections,
                                    const struct bufferevent *stream)
{
    for (struct http_connection *connection = connections->places;
         connection < connections->places + HTTP_CONNECTIONS_MAX; connection++) {
        if (connection->stream == stream) {
            connection->asked_ms = connection->served_ms = steady_ms();
            return is_allowed(connections, connection);
        }
    }
    return false;
}

size_t http_connections_unsent(const struct http_connections *connections)
{
    size_t bytes = 0;

    for (size_t i = 0; i < HTTP_CONNECTIONS_MAX; i++)
        bytes += unsent(&connections->places[i]);
    return bytes;
}

bool http_connections_open(struct http_connections *connections, struct event_base *base,
                           struct log *log, http_connection_allowed_fn allowed, void *user)
{
    connections->log = log;
    connections->allowed = allowed;
    connections->user = user;
    connections->arrival = event_new(base, -1, 0, on_arrival, connections);
    return connections->arrival != NULL;
}

void http_connections_close(struct http_connections *connections)
{
    http_connections_dismiss_all(connections);
    if (connections->arrival)
        event_free(connections->arrival);
}
