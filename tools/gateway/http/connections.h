/*
 * The HTTP connections: who may have one, how many there may be, and for how long.
 *
 * libevent 2.1 limits none of this, and does not tell of a connection until it has a whole request.
 * But it lets us make each connection's stream, and we keep a reference to that.
 */
#ifndef TOOLS_GATEWAY_HTTP_CONNECTIONS_H
#define TOOLS_GATEWAY_HTTP_CONNECTIONS_H

#include "tools/gateway/shared/endpoint.h"
#include "tools/gateway/shared/log.h"

#include <event2/bufferevent.h>

enum { HTTP_CONNECTIONS_MAX = 64 };

typedef bool (*http_connection_allowed_fn)(const char *host, void *user);

struct http_connection {
    struct bufferevent *stream;    /* NULL: this place is free. */
    char host[ENDPOINT_HOST_SIZE]; /* Empty until the first review. */
    int64_t asked_ms;              /* When it connected, or last completed a request. */
    int64_t served_ms;             /* When it last had an answer to take, if that is later. */
};

struct http_connections {
    struct log *log;
    http_connection_allowed_fn allowed;
    void *user;
    struct event *arrival;
    struct http_connection places[HTTP_CONNECTIONS_MAX];
};

/* `connections` must be zero. Returns false if there is no memory. It is to be closed even then. */
bool http_connections_open(struct http_connections *connections, struct event_base *base,
                           struct log *log, http_connection_allowed_fn allowed, void *user);
void http_connections_close(struct http_connections *connections);

/* For evhttp_set_bevcb(). When all places are taken, the longest idle makes room. */
struct bufferevent *http_connections_receive(struct event_base *base, void *user);

/* Notes a whole request, and returns whether it may be answered. */
bool http_connections_admit_request(struct http_connections *connections,
                                    const struct bufferevent *stream);

/* Returns how many bytes of answers are waiting for all of them. */
size_t http_connections_unsent(const struct http_connections *connections);

/* Ends the connections that are too slow or not allowed. Not to be called within a request. */
void http_connections_review(struct http_connections *connections);
void http_connections_dismiss_all(struct http_connections *connections);

#endif
