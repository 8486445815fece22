/* One Modbus connection. Its requests are answered in order, and it never makes another wait. */
#include "tools/gateway/modbus/connection.h"

#include "tools/common/clock.h"
#include "tools/gateway/modbus/answer.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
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
    /* Of all clients. Beyond this, writes stay in their buffers, unless a stop is behind them. */
    WRITES_AHEAD_MAX = 1024,
    WRITES_BEFORE_STOPS_MAX = 16 * WRITES_AHEAD_MAX,
};

enum step { STEP_ANSWERED, STEP_WAITING, STEP_FAILED };

static bool socket_shows(const struct connection *connection, short events)
{
    return poll(&(struct pollfd){.fd = connection->client.socket, .events = events}, 1, 0) > 0;
}

static void hang_up(struct connection *connection)
{
    connection->hung_up = true;
    for (struct queued_write *write = TAILQ_FIRST(&connection->writes); write;
         write = TAILQ_NEXT(write, of_connection))
        queued_write_withdraw(write);
}

static void check_for_hang_up(struct connection *connection)
{
    if (!connection->hung_up && socket_shows(connection, POLLRDHUP))
        hang_up(connection);
}

static void end_input(struct connection *connection)
{
    connection->ended = true;
    hang_up(connection);
}

/* Takes note of the request at `seen`. */
static bool admit(struct connection *connection, const struct request *request)
{
    const struct origin origin = {connection->client.shown.peer.host, connection->number,
                                  connection->unseen_ns};

    connection->seen += request->size;
    if (connection->seen >= connection->newest)
        connection->unseen_ns = connection->newest_ns;
    if (!request_is_write(request))
        return true;

    struct queued_write *const write =
        queued_write_open(connection->all->writes, request, &origin, connection->resume);
    if (!write)
        return false;
    TAILQ_INSERT_TAIL(&connection->writes, write, of_connection);
    if (connection->hung_up)
        queued_write_withdraw(write);
    return true;
}

/* Returns whether a stop is among the requests that have not been admitted. */
static bool has_stop_ahead(struct connection *connection)
{
    struct request request;

    if (connection->searched < connection->seen)
        connection->searched = connection->seen;
    while (request_cut(connection->input + connection->searched,
                       connection->size - connection->searched, &request) == CUT_WHOLE) {
        if (write_plan_has_stop(connection->all->context->served, &request))
            return true;
        connection->searched += request.size;
    }
    return false;
}

static bool may_admit(struct connection *connection, size_t answered)
{
    const size_t waiting = connection->all->writes->count;

    return connection->seen == answered || waiting < WRITES_AHEAD_MAX ||
           (waiting < WRITES_BEFORE_STOPS_MAX && has_stop_ahead(connection));
}

/*
 * Looks through the input before any of it is answered. So a stop further back begins at once, and
 * no write begins that has garbage behind it: its end may be the start of another request.
 */
static bool look_ahead(struct connection *connection, size_t answered)
{
    struct request request;

    while (may_admit(connection, answered)) {
        const enum cut cut = request_cut(connection->input + connection->seen,
                                         connection->size - connection->seen, &request);

        if (cut == CUT_GARBAGE) {
            log_event(connection->all->context->log,
                      "%s: disconnected: what it sends is not Modbus TCP",
                      connection->client.shown.peer.host);
            connection->size = connection->seen;
            end_input(connection);
        }
        if (cut != CUT_WHOLE)
            break;
        if (!admit(connection, &request))
            return false;
    }
    return true;
}

/* Goes on in a later turn of the loop, when there is room to send. */
static enum step await_room(const struct connection *connection)
{
    if (!event_pending(connection->resume, EV_TIMEOUT, NULL))
        add_with_timeout(connection->resume, UNREAD_LIMIT_MS);
    return STEP_WAITING;
}

static enum step answer(struct connection *connection, struct request *request)
{
    struct queued_write *const write =
        request_is_write(request) ? TAILQ_FIRST(&connection->writes) : NULL;

    if (connection->credit == 0 && !socket_shows(connection, POLLOUT))
        return await_room(connection);
    if (connection->credit == 0)
        connection->credit = CREDIT;
    if (write) {
        if (write->stage == WRITE_IN_LINE)
            check_for_hang_up(connection);
        queued_write_begin(write, connection->client.premise);
        if (!queued_write_has_ended(write))
            return STEP_WAITING;
    }
    connection->client.premise.holds = false;

    const bool sent = write ? answer_write(&connection->client, write)
                            : answer_read(&connection->client, request);
    if (write) {
        TAILQ_REMOVE(&connection->writes, write, of_connection);
        queued_write_release(write);
    }
    connection->credit--;
    connection->client.shown.requests++;
    connection->all->context->counters.requests++;
    return sent ? STEP_ANSWERED : STEP_FAILED;
}

static void watch_input(struct connection *connection)
{
    const bool wanted = !connection->ended && connection->size < sizeof connection->input;

    if (wanted && !connection->reading)
        event_add(connection->readable, NULL);
    else if (!wanted && connection->reading)
        event_del(connection->readable);
    connection->reading = wanted;
    if (!wanted && !connection->hung_up && !event_pending(connection->end_check, EV_TIMEOUT, NULL))
        add_with_timeout(connection->end_check, END_CHECK_MS);
}

static void serve(struct connection *connection)
{
    enum step step = STEP_ANSWERED;
    struct request request;
    size_t done = 0;

    while (step == STEP_ANSWERED) {
        if (!look_ahead(connection, done))
            step = STEP_FAILED;
        else if (done >= TURN_SIZE && done < connection->seen)
            step = await_room(connection);
        else if (request_cut(connection->input + done, connection->seen - done, &request) ==
                 CUT_WHOLE)
            step = answer(connection, &request);
        else
            break;
        if (step == STEP_ANSWERED)
            done += request.size;
    }
    if (step == STEP_FAILED || (step == STEP_ANSWERED && connection->ended)) {
        connection_close(connection);
        return;
    }
    connection->seen -= done;
    connection->size -= done;
    connection->searched -= done < connection->searched ? done : connection->searched;
    connection->newest -= done < connection->newest ? done : connection->newest;
    memmove(connection->input, connection->input + done, connection->size);
    watch_input(connection);
}

static void on_readable(evutil_socket_t socket, short events, void *user)
{
    struct connection *const connection = user;
    const int64_t arrived_ns = inbox_date(connection->inbox);
    const int64_t now = steady_ns();
    const size_t room = sizeof connection->input - connection->size;
    const ssize_t size = recv(socket, connection->input + connection->size, room, 0);

    (void)events;
    if (size < 0) {
        if (errno != EAGAIN && errno != EINTR)
            connection_close(connection);
        return;
    }
    /* A peer that has only closed its own side still gets its answers. */
    if (size == 0)
        end_input(connection);
    if ((size_t)size < room)
        inbox_note_empty(connection->inbox, now);
    connection->active_ms = steady_ms();
    if (connection->size == connection->seen)
        connection->unseen_ns = arrived_ns;
    connection->newest = connection->size;
    connection->newest_ns = arrived_ns;
    connection->size += (size_t)size;
    serve(connection);
}

static void on_resume(evutil_socket_t socket, short events, void *user)
{
    struct connection *const connection = user;

    (void)socket;
    if (events & EV_TIMEOUT) {
        log_event(connection->all->context->log, "%s: disconnected: it does not read its answers",
                  connection->client.shown.peer.host);
        connection_close(connection);
        return;
    }
    serve(connection);
}

static void on_end_check(evutil_socket_t unused, short events, void *user)
{
    struct connection *const connection = user;

    (void)unused;
    (void)events;
    check_for_hang_up(connection);
    watch_input(connection);
}

bool connection_open(struct connections *all, int socket, int64_t arrived_ns,
                     const struct endpoint_name *peer, sensorhal_access access)
{
    struct connection *const connection = calloc(1, sizeof *connection);

    if (!connection) {
        close(socket);
        return false;
    }
    connection->all = all;
    connection->client.context = all->context;
    connection->client.socket = socket;
    connection->number = ++all->opened;
    connection->client.shown =
        (struct gateway_client){.peer = *peer, .access = access, .connected_ns = utc_ns()};
    connection->active_ms = steady_ms();
    connection->credit = CREDIT;
    TAILQ_INIT(&connection->writes);
    TAILQ_INSERT_TAIL(&all->list, connection, link);
    all->context->counters.clients++;

    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(const int){SEND_BUFFER_SIZE}, sizeof(int));
    connection->readable =
        event_new(all->context->base, socket, EV_READ | EV_PERSIST, on_readable, connection);
    connection->resume = event_new(all->context->base, socket, EV_WRITE, on_resume, connection);
    connection->end_check = evtimer_new(all->context->base, on_end_check, connection);
    connection->inbox = inbox_open(all->context->arrivals, socket, arrived_ns);
    if (!connection->readable || !connection->resume || !connection->end_check ||
        !connection->inbox) {
        connection_close(connection);
        return false;
    }
    watch_input(connection);
    return true;
}

/* Admits the stops in the input, and drops all else. Returns false at the end of the stream. */
static bool keep_only_stops(struct connection *connection)
{
    struct request request;
    enum cut cut;

    while ((cut = request_cut(connection->input + connection->seen,
                              connection->size - connection->seen, &request)) == CUT_WHOLE) {
        if (!write_plan_has_stop(connection->all->context->served, &request))
            connection->seen += request.size;
        else if (!admit(connection, &request))
            return false;
    }
    connection->size -= connection->seen;
    memmove(connection->input, connection->input + connection->seen, connection->size);
    connection->seen = 0;
    return cut == CUT_PARTIAL && !connection->ended;
}

/* A stop that has reached this machine is carried out, even if nobody is left to be told. */
static void take_last_stops(struct connection *connection)
{
    int unread = 0;

    ioctl(connection->client.socket, FIONREAD, &unread);
    while (keep_only_stops(connection) && unread > 0) {
        const ssize_t size = recv(connection->client.socket, connection->input + connection->size,
                                  sizeof connection->input - connection->size, 0);

        if (size <= 0)
            return;
        connection->size += (size_t)size;
        unread -= (int)size;
    }
}

void connection_close(struct connection *connection)
{
    if (connection->resume)
        take_last_stops(connection);
    for (struct queued_write *write = TAILQ_FIRST(&connection->writes), *next; write;
         write = next) {
        next = TAILQ_NEXT(write, of_connection);
        queued_write_release(write);
    }
    scans_note_closed(&connection->all->writes->scans, connection->number);
    if (connection->readable)
        event_free(connection->readable);
    if (connection->resume)
        event_free(connection->resume);
    if (connection->end_check)
        event_free(connection->end_check);
    inbox_close(connection->inbox);
    close(connection->client.socket);
    TAILQ_REMOVE(&connection->all->list, connection, link);
    connection->all->context->counters.clients--;
    free(connection);
}
