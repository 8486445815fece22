/* One Modbus connection. Its requests are answered in order, and it never makes another wait. */
#include "tools/gateway/modbus/connection.h"

#include "tools/gateway/modbus/answer.h"
#include "tools/gateway/shared/system.h"
#include "tools/gateway/state.h"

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
    TURN_SIZE = 1024, /* One turn of the loop answers this much, which bounds the others' wait. */
    END_CHECK_MS = 10,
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

static void hang_up(struct client *client)
{
    client->hung_up = true;
    for (struct change *change = TAILQ_FIRST(&client->changes); change;
         change = TAILQ_NEXT(change, of_client))
        change_withdraw(change);
}

static void check_for_hang_up(struct client *client)
{
    if (!client->hung_up && socket_shows(client, POLLRDHUP))
        hang_up(client);
}

static void end_input(struct client *client)
{
    client->ended = true;
    hang_up(client);
}

/* Takes note of the request at `seen`. */
static bool admit(struct client *client, const struct request *request)
{
    const struct origin origin = {client->shown.peer.host, client->number, client->unseen_ns};

    client->seen += request->size;
    if (client->seen >= client->newest)
        client->unseen_ns = client->newest_ns;
    if (!request_is_write(request))
        return true;

    struct change *const change =
        change_open(&client->gateway->changes, request, &origin, client->resume);
    if (!change)
        return false;
    TAILQ_INSERT_TAIL(&client->changes, change, of_client);
    if (client->hung_up)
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

/* Goes on in a later turn of the loop, when there is room to send. */
static enum step await_room(const struct client *client)
{
    if (!event_pending(client->resume, EV_TIMEOUT, NULL))
        add_with_timeout(client->resume, UNREAD_LIMIT_MS);
    return STEP_WAITING;
}

static enum step answer(struct client *client, struct request *request)
{
    struct change *const change = request_is_write(request) ? TAILQ_FIRST(&client->changes) : NULL;

    if (client->credit == 0 && !socket_shows(client, POLLOUT))
        return await_room(client);
    if (client->credit == 0)
        client->credit = CREDIT;
    if (change) {
        if (change->stage == CHANGE_IN_LINE)
            check_for_hang_up(client);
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
    if (!wanted && !client->hung_up && !event_pending(client->end_check, EV_TIMEOUT, NULL))
        add_with_timeout(client->end_check, END_CHECK_MS);
}

static void serve(struct client *client)
{
    enum step step = STEP_ANSWERED;
    struct request request;
    size_t done = 0;

    while (step == STEP_ANSWERED) {
        if (!look_ahead(client, done))
            step = STEP_FAILED;
        else if (done >= TURN_SIZE && done < client->seen)
            step = await_room(client);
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
    client->newest -= done < client->newest ? done : client->newest;
    memmove(client->input, client->input + done, client->size);
    watch_input(client);
}

static void on_readable(evutil_socket_t socket, short events, void *user)
{
    struct client *const client = user;
    const int64_t arrived_ns = inbox_date(client->inbox);
    const int64_t now = sensorhal_clock_ns();
    const size_t room = sizeof client->input - client->size;
    const ssize_t size = recv(socket, client->input + client->size, room, 0);

    (void)events;
    if (size < 0) {
        if (errno != EAGAIN && errno != EINTR)
            client_close(client);
        return;
    }
    /* A peer that has only closed its own side still gets its answers. */
    if (size == 0)
        end_input(client);
    if ((size_t)size < room)
        inbox_note_empty(client->inbox, now);
    client->active_ms = steady_ms();
    if (client->size == client->seen)
        client->unseen_ns = arrived_ns;
    client->newest = client->size;
    client->newest_ns = arrived_ns;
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
    serve(client);
}

static void on_end_check(evutil_socket_t unused, short events, void *user)
{
    struct client *const client = user;

    (void)unused;
    (void)events;
    check_for_hang_up(client);
    watch_input(client);
}

bool client_open(struct gateway *gateway, int socket, int64_t arrived_ns,
                 const struct endpoint_name *peer, sensorhal_access access)
{
    struct client *const client = calloc(1, sizeof *client);

    if (!client) {
        close(socket);
        return false;
    }
    client->gateway = gateway;
    client->socket = socket;
    client->number = ++gateway->clients_opened;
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
    client->end_check = evtimer_new(gateway->base, on_end_check, client);
    client->inbox = inbox_open(gateway->arrivals, socket, arrived_ns);
    if (!client->readable || !client->resume || !client->end_check || !client->inbox) {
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
    if (client->end_check)
        event_free(client->end_check);
    inbox_close(client->inbox);
    close(client->socket);
    TAILQ_REMOVE(&client->gateway->clients, client, link);
    client->gateway->counters.clients--;
    free(client);
}
