/* One program's connection to a service port. */
#include "tools/gateway/service/client.h"

#include "tools/common/clock.h"
#include "tools/common/count.h"
#include "tools/common/text.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    REQUESTS_MAX = 16, /* Any more stay in the input. */
    TURN_SIZE = 64,    /* One turn of the loop ends this many, which bounds the others' wait. */
};

static const char hung_up_reason[] = "its connection ended";

static void close_socket(struct service_client *client)
{
    if (client->socket < 0)
        return;
    inbox_close(client->inbox);
    if (client->readable)
        event_free(client->readable);
    close(client->socket);
    client->socket = -1;
    client->input_ended = true;
    client->context->client_count--;
}

static void remove_request(struct service_client *client, struct service_request *request)
{
    TAILQ_REMOVE(&client->requests, request, link);
    client->request_count--;
    service_request_finish(request, client->host);
}

void service_client_free(struct service_client *client)
{
    close_socket(client);
    for (struct service_request *request = TAILQ_FIRST(&client->requests), *next; request;
         request = next) {
        next = TAILQ_NEXT(request, link);
        free(request);
    }
    TAILQ_REMOVE(&client->context->clients, client, link);
    free(client);
}

static void cut_off(struct service_client *client, const char *reason)
{
    log_event(client->context->log, "%s: disconnected from the service port: %s", client->host,
              reason);
    close_socket(client);
    client->size = 0;
}

/*
 * A client that has lost patience sends the same bytes again, and one answer serves both. Behind
 * another frame they are a new request, as the last of off, on and off is.
 */
static bool is_repeat(const struct service_client *client, const sensorhal_frame *frame)
{
    const struct service_request *const last = TAILQ_LAST(&client->requests, service_requests);

    return last && last->frame.size == frame->size &&
           memcmp(last->frame.bytes, frame->bytes, frame->size) == 0;
}

static void add_request(struct service_client *client, const sensorhal_frame *frame)
{
    struct service_request *const request = calloc(1, sizeof *request);

    if (!request) {
        cut_off(client, "out of memory");
        return;
    }
    request->context = client->context;
    request->frame = *frame;
    request->frame.arrived_ns = client->arrived_ns;
    request->frame.began_ns = client->head.began_ns;
    request->frame.flags |= (uint32_t)(client->head.flags & SENSORHAL_FRAME_URGENT);
    TAILQ_INSERT_TAIL(&client->requests, request, link);
    client->request_count++;
}

/* A web page can make a browser send anything to a port, but only behind such a line. */
static bool is_from_browser(const uint8_t *bytes, size_t size)
{
    static const char mark[] = " HTTP/1.";

    return memmem(bytes, size, mark, strlen(mark)) != NULL;
}

static void take_requests(struct service_client *client)
{
    sensorhal_frame frame;

    for (bool found = true; found && client->request_count < REQUESTS_MAX;) {
        size_t used = 0;

        found = sensorhal_frame_find(client->input, client->size, &used, &frame);
        if (is_from_browser(client->input, used - (found ? frame.size : 0))) {
            cut_off(client, "it speaks HTTP");
            return;
        }
        client->size -= used;
        memmove(client->input, client->input + used, client->size);
        if (found && !is_repeat(client, &frame))
            add_request(client, &frame);
    }
}

/*
 * A client that has hung up no longer wants the changes that it was waiting for. It may still read
 * its other answers, and it was never going to wait for a broadcast.
 */
static void withdraw_unwanted(struct service_client *client)
{
    const bool hung_up =
        client->input_ended ||
        poll(&(struct pollfd){.fd = client->socket, .events = POLLRDHUP}, 1, 0) > 0;

    for (struct service_request *request = TAILQ_FIRST(&client->requests); request && hung_up;
         request = TAILQ_NEXT(request, link)) {
        if (service_request_only_reads(request)
                ? client->socket < 0
                : !service_request_is_stop(request) &&
                      !(request->frame.flags & SENSORHAL_FRAME_UNANSWERED))
            service_request_withdraw(request, hung_up_reason);
    }
}

/* A stop goes at once. Any other frame waits for those before it. */
static void begin_requests(struct service_client *client)
{
    for (struct service_request *request = TAILQ_FIRST(&client->requests); request;
         request = TAILQ_NEXT(request, link)) {
        const bool has_turn = request == TAILQ_FIRST(&client->requests) && !client->context->holds;

        if (!request->is_under_way && !atomic_load(&request->ended) &&
            (has_turn || service_request_is_stop(request)))
            service_request_begin(request, client->access);
    }
}

/* A borrower hears of every frame's end, and is told what its device could not have said. */
static size_t make_reply(const struct service_request *request, uint8_t *reply)
{
    const char *const message = request->outcome.message;
    const bool is_ours =
        !service_request_was_sent(request) && request->outcome.status != SENSORHAL_E_NO_ANSWER;
    const size_t length = is_ours ? strnlen(message, UINT8_MAX) : 0;

    reply[0] = (uint8_t)length;
    memcpy(reply + 1, message, length);
    return 1 + length;
}

static void answer(struct service_client *client, const struct service_request *request)
{
    uint8_t reply[1 + UINT8_MAX + SENSORHAL_FRAME_SIZE];
    size_t size = client->context->lends ? make_reply(request, reply) : 0;

    if (client->socket < 0)
        return;
    memcpy(reply + size, request->answer, request->answer_size);
    size += request->answer_size;
    inbox_look(client->inbox); /* So what it sends next is dated after this. */
    if (size > 0 && send(client->socket, reply, size, MSG_NOSIGNAL) != (ssize_t)size)
        cut_off(client, "it does not take its answers");
}

/* Returns how many there were. */
static size_t finish_ended(struct service_client *client)
{
    size_t count = 0;

    for (struct service_request *request = TAILQ_FIRST(&client->requests), *next; request;
         request = next) {
        next = TAILQ_NEXT(request, link);
        if (!atomic_load(&request->ended))
            continue;
        answer(client, request);
        remove_request(client, request);
        count++;
    }
    return count;
}

void service_client_advance(struct service_client *client)
{
    size_t total = 0;
    size_t count = 0;

    do {
        take_requests(client);
        withdraw_unwanted(client);
        begin_requests(client);
        count = finish_ended(client);
        total += count;
    } while (count > 0 && (total < TURN_SIZE || client->socket < 0));

    if (count > 0)
        event_active(client->readable, EV_TIMEOUT, 0);
    if (client->input_ended && client->request_count == 0 && count == 0)
        service_client_free(client);
    else if (client->socket >= 0 && (client->input_ended || client->request_count == REQUESTS_MAX))
        event_del(client->readable);
    else if (client->socket >= 0)
        event_add(client->readable, NULL);
}

/* Whole frames that are left over must keep their own date, so nothing is read behind them. */
static void receive(struct service_client *client)
{
    take_requests(client);
    if (client->input_ended || client->request_count == REQUESTS_MAX)
        return;

    const int64_t arrived_ns = inbox_date(client->inbox);
    const int64_t began_ns = steady_ns();
    const size_t head_size = client->context->lends ? sizeof client->head : 0;
    const size_t room = sizeof client->input - client->size;
    const struct iovec parts[] = {{&client->head, head_size}, {client->input + client->size, room}};
    const ssize_t size = readv(client->socket, parts, COUNT_OF(parts));

    if (size <= (ssize_t)head_size) {
        client->input_ended = size >= 0 || (errno != EAGAIN && errno != EINTR);
        return;
    }
    /* A stream that gives less than there is room for has no more. */
    if (!client->context->lends && (size_t)size < room)
        inbox_note_empty(client->inbox, began_ns);
    client->size += (size_t)size - head_size;
    client->arrived_ns = arrived_ns;
    client->active_ms = steady_ms();
}

static void on_readable(evutil_socket_t socket, short events, void *client)
{
    (void)socket;
    if (events & EV_READ)
        receive(client);
    service_client_advance(client);
}

bool service_client_open(struct service_context *context, int socket, int64_t arrived_ns,
                         const char *host, sensorhal_access access)
{
    struct service_client *const client = calloc(1, sizeof *client);

    if (!client) {
        close(socket);
        return false;
    }
    client->context = context;
    client->socket = socket;
    client->access = access;
    client->active_ms = steady_ms();
    copy_text(client->host, sizeof client->host, host);
    TAILQ_INIT(&client->requests);
    TAILQ_INSERT_TAIL(&context->clients, client, link);
    context->client_count++;
    client->readable = event_new(context->base, socket, EV_READ | EV_PERSIST, on_readable, client);
    client->inbox = inbox_open(context->arrivals, socket, arrived_ns);
    if (client->readable && client->inbox && event_add(client->readable, NULL) == 0)
        return true;
    service_client_free(client);
    return false;
}

void service_client_close(struct service_client *client)
{
    close_socket(client);
    client->size = 0;
    for (struct service_request *request = TAILQ_FIRST(&client->requests); request;
         request = TAILQ_NEXT(request, link))
        service_request_withdraw(request, hung_up_reason);
    service_client_advance(client);
}
