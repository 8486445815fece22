/* One Modbus connection. Its requests are answered in order, and it never makes another wait. */
#include "tools/gateway/client.h"

#include "tools/gateway/answer.h"
#include "tools/gateway/state.h"
#include "tools/gateway/system.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    /*
     * libmodbus sends straight to the socket and cannot finish an answer later. A socket that polls
     * as writable has a third of its buffer free, which is room for this many.
     */
    CREDIT = 64,
    SEND_BUFFER_SIZE = 128 * 1024,
    UNREAD_LIMIT_MS = 5000,
    CHANGES_AHEAD_MAX = 1024, /* Of all clients. Beyond this, writes stay in their buffers. */
};

enum step { STEP_ANSWERED, STEP_WAITING, STEP_FAILED };

/* A peer that has vanished is found out 30 s after it was last heard. */
static const struct {
    int level;
    int name;
    int value;
} socket_options[] = {
    {IPPROTO_TCP, TCP_NODELAY, 1},          {SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_SIZE},
    {SOL_SOCKET, SO_KEEPALIVE, 1},          {IPPROTO_TCP, TCP_KEEPIDLE, 15},
    {IPPROTO_TCP, TCP_KEEPINTVL, 5},        {IPPROTO_TCP, TCP_KEEPCNT, 3},
    {IPPROTO_TCP, TCP_USER_TIMEOUT, 30000},
};

static bool socket_shows(const struct client *client, short events)
{
    return poll(&(struct pollfd){.fd = client->socket, .events = events}, 1, 0) > 0;
}

static void withdraw_changes(struct client *client)
{
    for (struct change *change = TAILQ_FIRST(&client->changes); change;
         change = TAILQ_NEXT(change, of_client))
        change_withdraw(change);
}

static void end_input(struct client *client)
{
    client->ended = true;
    withdraw_changes(client);
}

/* Takes note of the request at `seen`. */
static bool admit(struct client *client, const struct request *request)
{
    const int64_t arrived_ms = client->unseen_ms;

    client->seen += request->size;
    client->unseen_ms = client->active_ms;
    if (!request_is_write(request))
        return true;

    struct change *const change = change_open(&client->gateway->changes, request, arrived_ms,
                                              client->shown.peer.host, client->resume);
    if (!change)
        return false;
    TAILQ_INSERT_TAIL(&client->changes, change, of_client);
    if (client->ended)
        change_withdraw(change);
    return true;
}

/*
 * Looks through the input before any of it is answered. So a stop further back begins at once, and
 * no write begins that has garbage behind it: its end may be the start of another request.
 */
static bool look_ahead(struct client *client, size_t answered)
{
    struct request request;

    while (client->seen == answered || client->gateway->changes.count < CHANGES_AHEAD_MAX) {
        const enum cut cut =
            request_cut(client->input + client->seen, client->size - client->seen, &request);

        if (cut == CUT_GARBAGE) {
            log_event(client->gateway->log, "%s: disconnected: what it sends is not Modbus TCP",
                      client->shown.peer.host);
            client->size = client->seen;
            end_input(client);
        }
        if (cut != CUT_WHOLE)
            break;
        if (!admit(client, &request))
            return false;
    }
    return true;
}

static enum step answer(struct client *client, struct request *request)
{
    struct change *const change = request_is_write(request) ? TAILQ_FIRST(&client->changes) : NULL;

    if (client->credit == 0 && !socket_shows(client, POLLOUT)) {
        if (!event_pending(client->resume, EV_TIMEOUT, NULL))
            add_with_timeout(client->resume, UNREAD_LIMIT_MS);
        return STEP_WAITING;
    }
    if (client->credit == 0)
        client->credit = CREDIT;
    if (change) {
        change_begin(change, client->premise);
        if (change->stage != CHANGE_ENDED)
            return STEP_WAITING;
    }
    client->premise.unit = 0;

    const bool sent = change ? answer_write(client, change) : answer_read(client, request);
    if (change) {
        TAILQ_REMOVE(&client->changes, change, of_client);
        change_release(change);
    }
    client->credit--;
    client->shown.requests++;
    client->gateway->counters.requests++;
    return sent ? STEP_ANSWERED : STEP_FAILED;
}

static void watch_input(struct client *client)
{
    const bool wanted = !client->ended && client->size < sizeof client->input;

    if (wanted && !client->reading)
        event_add(client->readable, NULL);
    else if (!wanted && client->reading)
        event_del(client->readable);
    client->reading = wanted;
}

static void serve(struct client *client)
{
    enum step step = STEP_ANSWERED;
    struct request request;
    size_t done = 0;

    while (step == STEP_ANSWERED) {
        if (!look_ahead(client, done))
            step = STEP_FAILED;
        else if (request_cut(client->input + done, client->seen - done, &request) == CUT_WHOLE)
            step = answer(client, &request);
        else
            break;
        if (step == STEP_ANSWERED)
            done += request.size;
    }
    if (step == STEP_FAILED || (step == STEP_ANSWERED && client->ended)) {
        client_close(client);
        return;
    }
    client->seen -= done;
    client->size -= done;
    memmove(client->input, client->input + done, client->size);
    watch_input(client);
}

static void on_readable(evutil_socket_t socket, short events, void *user)
{
    struct client *const client = user;
    const ssize_t size =
        recv(socket, client->input + client->size, sizeof client->input - client->size, 0);

    (void)events;
    if (size < 0) {
        if (errno != EAGAIN && errno != EINTR)
            client_close(client);
        return;
    }
    /* A peer that has only closed its own side still gets its answers. */
    if (size == 0)
        end_input(client);
    client->active_ms = steady_ms();
    if (client->size == client->seen)
        client->unseen_ms = client->active_ms;
    client->size += (size_t)size;
    serve(client);
}

static void on_resume(evutil_socket_t socket, short events, void *user)
{
    struct client *const client = user;

    (void)socket;
    if (events & EV_TIMEOUT) {
        log_event(client->gateway->log, "%s: disconnected: it does not read its answers",
                  client->shown.peer.host);
        client_close(client);
        return;
    }
    /* While the input was full, the end of the stream could not be seen by reading. */
    if (!client->reading && !client->ended && socket_shows(client, POLLRDHUP))
        withdraw_changes(client);
    serve(client);
}

bool client_open(struct gateway *gateway, int socket, const struct endpoint_name *peer,
                 sensorhal_access access)
{
    struct client *const client = calloc(1, sizeof *client);

    if (!client) {
        close(socket);
        return false;
    }
    client->gateway = gateway;
    client->socket = socket;
    client->shown =
        (struct gateway_client){.peer = *peer, .access = access, .connected_ns = utc_ns()};
    client->active_ms = steady_ms();
    client->credit = CREDIT;
    TAILQ_INIT(&client->changes);
    TAILQ_INSERT_TAIL(&gateway->clients, client, link);
    gateway->counters.clients++;

    for (size_t i = 0; i < COUNT_OF(socket_options); i++)
        setsockopt(socket, socket_options[i].level, socket_options[i].name,
                   &socket_options[i].value, sizeof socket_options[i].value);
    client->readable = event_new(gateway->base, socket, EV_READ | EV_PERSIST, on_readable, client);
    client->resume = event_new(gateway->base, socket, EV_WRITE, on_resume, client);
    if (!client->readable || !client->resume) {
        client_close(client);
        return false;
    }
    watch_input(client);
    return true;
}

void client_close(struct client *client)
{
    for (struct change *change = TAILQ_FIRST(&client->changes), *next; change; change = next) {
        next = TAILQ_NEXT(change, of_client);
        change_release(change);
    }
    if (client->readable)
        event_free(client->readable);
    if (client->resume)
        event_free(client->resume);
    close(client->socket);
    TAILQ_REMOVE(&client->gateway->clients, client, link);
    client->gateway->counters.clients--;
    free(client);
}
