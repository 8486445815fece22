/* The HTTP connections: who may have one, how many there may be, and for how long. */
#include "tools/gateway/http/connections.h"

#include "tools/gateway/shared/system.h"

#include <event2/buffer.h>
#include <event2/event.h>
#include <string.h>

enum { REQUEST_LIMIT_MS = 5000, ANSWER_LIMIT_MS = 60000, UNREAD_MOST = 32768 };

/* The server takes its callbacks off a stream when it has done with it. */
static bool has_left(const struct guest *guest)
{
    bufferevent_event_cb on_event;

    bufferevent_getcb(guest->stream, NULL, NULL, &on_event, NULL);
    return on_event == NULL;
}

static void dismiss(struct guest *guest)
{
    if (!has_left(guest))
        bufferevent_trigger_event(guest->stream, BEV_EVENT_READING | BEV_EVENT_TIMEOUT, 0);
    bufferevent_decref(guest->stream);
    *guest = (struct guest){0};
}

static size_t unsent(const struct guest *guest)
{
    return guest->stream ? evbuffer_get_length(bufferevent_get_output(guest->stream)) : 0;
}

static bool is_allowed(const struct guests *guests, struct guest *guest)
{
    if (!*guest->host) {
        struct endpoint peer = {.size = sizeof peer.address};
        struct endpoint_name name;

        if (getpeername(bufferevent_getfd(guest->stream), (struct sockaddr *)&peer.address,
                        &peer.size) != 0)
            return false;
        endpoint_get_name(&peer, &name);
        memcpy(guest->host, name.host, sizeof guest->host);
    }
    if (guests->allowed(guest->host, guests->user))
        return true;
    log_event(guests->log, "%s: refused HTTP: not listed under \"allow\" in the rig file",
              guest->host);
    return false;
}

/* The limits are on the whole, so sending or taking a byte now and then does not help. */
static bool is_overdue(struct guest *guest, int64_t now_ms)
{
    if (unsent(guest) == 0)
        return now_ms - guest->served_ms > REQUEST_LIMIT_MS;
    guest->served_ms = now_ms;
    return now_ms - guest->asked_ms > ANSWER_LIMIT_MS;
}

void guests_review(struct guests *guests)
{
    const int64_t now_ms = steady_ms();

    for (struct guest *guest = guests->places; guest < guests->places + GUESTS_MOST; guest++) {
        if (guest->stream &&
            (has_left(guest) || is_overdue(guest, now_ms) || !is_allowed(guests, guest)))
            dismiss(guest);
    }
}

void guests_dismiss_all(struct guests *guests)
{
    for (size_t i = 0; i < GUESTS_MOST; i++) {
        if (guests->places[i].stream)
            dismiss(&guests->places[i]);
    }
}

static void on_arrival(evutil_socket_t unused, short events, void *user)
{
    (void)unused;
    (void)events;
    guests_review(user);
}

static struct guest *make_room(struct guests *guests)
{
    struct guest *idlest = guests->places;

    /* Of a burst of connections, those that are not allowed must not push out those that are. */
    guests_review(guests);
    for (struct guest *guest = guests->places; guest < guests->places + GUESTS_MOST; guest++) {
        if (!guest->stream)
            return guest;
        if (guest->served_ms < idlest->served_ms)
            idlest = guest;
    }
    dismiss(idlest);
    return idlest;
}

struct bufferevent *guests_receive(struct event_base *base, void *user)
{
    struct guests *const guests = user;
    struct guest *const guest = make_room(guests);

    guest->stream = bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
    if (!guest->stream)
        return NULL;
    bufferevent_incref(guest->stream);
    bufferevent_setwatermark(guest->stream, EV_READ, 0, UNREAD_MOST);
    guest->asked_ms = guest->served_ms = steady_ms();
    /* The stream gets its socket only after this, so who it is has to be found out later. */
    event_active(guests->arrival, 0, 0);
    return guest->stream;
}

bool guests_admit_request(struct guests *guests, const struct bufferevent *stream)
{
    for (struct guest *guest = guests->places; guest < guests->places + GUESTS_MOST; guest++) {
        if (guest->stream == stream) {
            guest->asked_ms = guest->served_ms = steady_ms();
            return is_allowed(guests, guest);
        }
    }
    return false;
}

size_t guests_unsent(const struct guests *guests)
{
    size_t bytes = 0;

    for (size_t i = 0; i < GUESTS_MOST; i++)
        bytes += unsent(&guests->places[i]);
    return bytes;
}

bool guests_open(struct guests *guests, struct event_base *base, struct log *log,
                 guest_allowed_fn allowed, void *user)
{
    guests->log = log;
    guests->allowed = allowed;
    guests->user = user;
    guests->arrival = event_new(base, -1, 0, on_arrival, guests);
    return guests->arrival != NULL;
}

void guests_close(struct guests *guests)
{
    guests_dismiss_all(guests);
    if (guests->arrival)
        event_free(guests->arrival);
}
