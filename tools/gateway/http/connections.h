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

enum { GUESTS_MOST = 64 };

typedef bool (*guest_allowed_fn)(const char *host, void *user);

struct guest {
    struct bufferevent *stream;    /* NULL: this place is free. */
    char host[ENDPOINT_HOST_SIZE]; /* Empty until the first review. */
    int64_t asked_ms;              /* When it connected, or last completed a request. */
    int64_t served_ms;             /* When it last had an answer to take, if that is later. */
};

struct guests {
    struct log *log;
    guest_allowed_fn allowed;
    void *user;
    struct event *arrival;
    struct guest places[GUESTS_MOST];
};

/* `guests` must be zero. Returns false if there is no memory. It is to be closed even then. */
bool guests_open(struct guests *guests, struct event_base *base, struct log *log,
                 guest_allowed_fn allowed, void *user);
void guests_close(struct guests *guests);

/* For evhttp_set_bevcb(). When all places are taken, the longest idle makes room. */
struct bufferevent *guests_receive(struct event_base *base, void *user);

/* Notes a whole request, and returns whether it may be answered. */
bool guests_admit_request(struct guests *guests, const struct bufferevent *stream);

/* Returns how many bytes of answers are waiting for all of them. */
size_t guests_unsent(const struct guests *guests);

/* Ends the connections that are too slow or not allowed. Not to be called within a request. */
void guests_review(struct guests *guests);
void guests_dismiss_all(struct guests *guests);

#endif
