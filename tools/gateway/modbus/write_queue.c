/* A client's write on its way to a device: from its arrival, through the poller, to the log. */
#include "tools/gateway/modbus/write_queue.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/gateway/shared/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static const char stale_reason[] = "it had waited for 2 s";
static const char overtaken_reason[] = "a stop overtook it";
static const char reloaded_reason[] =
    "the rig was reloaded meanwhile, and it may now mean something else";

static void record(const struct queued_write *write)
{
    struct modbus_context *const context = write->queue->context;
    const struct refusal *const refusal = write->refusal.exception != 0 ? &write->refusal : NULL;
    const char *const what = write->decoded.what;
    char subject[32];

    if (!refusal && write_is_idle(&write->decoded))
        return;
    history_add(&context->histories[GATEWAY_WRITES], write->client, &write->request, what, refusal);
    if (refusal)
        context->counters.writes_failed++;
    else
        context->counters.writes_done++;

    /* What may have reached a device is never left out. The line's speed limits that. */
    snprintf(subject, sizeof subject, "%u %d", write->request.unit,
             write->decoded.count > 0 ? write->decoded.points[0] : -1);
    if (!refusal)
        log_state(context->log, subject, "%s: %s: %s", write->client, what,
                  write->mark.is_set ? "done" : "held, so not sent again");
    else if (atomic_load(&write->reported))
        log_state(context->log, subject, "%s: %s: %s, exception %02X: %s", write->client, what,
                  refusal->error.status == SENSORHAL_E_UNCONFIRMED ? "unconfirmed" : "refused",
                  refusal->exception, refusal->error.message);
    else
        log_event(context->log, "%s: %s: refused, exception %02X: %s", write->client, what,
                  refusal->exception, refusal->error.message);
}

static void destroy(struct queued_write *write)
{
    write->queue->count--;
    event_free(write->expiry);
    free(write);
}

static struct writer writer_of(const struct queued_write *write)
{
    return (struct writer){write->client, write->connection, !write->wake, write->arrived_ns};
}

static void end(struct queued_write *write)
{
    if (!write->is_stop)
        scans_note_end(&write->queue->scans, &write->decoded, writer_of(write), &write->mark,
                       write->refusal.exception != 0 ? &write->refusal : NULL);
    if (write->stage == WRITE_QUEUED && !write->is_stop)
        write->queue->queued--;
    write->stage = WRITE_ENDED;
    TAILQ_REMOVE(&write->queue->unended, write, unended);
    record(write);
    if (write->wake)
        event_active(write->wake, EV_WRITE, 0);
    else
        destroy(write);
}

static bool check(struct queued_write *write)
{
    write->refusal.exception = 0;
    return write_make(write->queue->context->served, write->client, &write->request,
                      &write->decoded, &write->refusal) &&
           scans_allow(&write->queue->scans, &write->decoded, &write->refusal);
}

/*
 * Ends a write unless it is a stop. One that is wrong anyway keeps that reason. Of one that is
 * partly sent no more goes out, and the poller tells how it has ended.
 */
static void call_off(struct queued_write *write, sensorhal_status status, const char *reason)
{
    const struct served_rig *const served = write->queue->context->served;

    if (write->is_stop || write->stage == WRITE_ENDED ||
        (write->stage == WRITE_QUEUED && !sensorhal_poller_withdraw(served->poller, write)))
        return;
    if (write->stage == WRITE_QUEUED || (check(write) && !write_is_idle(&write->decoded))) {
        gateway_fail(&write->refusal.error, status, "not sent: %s", reason);
        refuse_by_status(&write->refusal);
    }
    end(write);
}

static void on_expiry(evutil_socket_t unused, short events, void *write)
{
    (void)unused;
    (void)events;
    call_off(write, SENSORHAL_E_BUSY, stale_reason);
}

/* Runs in the bus's thread. The loop may free the write as soon as it sees `reported`. */
static void report(sensorhal_status status, const sensorhal_error *error, void *user)
{
    struct queued_write *const write = user;
    const int doorbell = write->queue->doorbell;

    if (status != SENSORHAL_OK) {
        write->refusal.error = *error;
        write->refusal.error.status = (int32_t)status;
        refuse_by_status(&write->refusal);
    }
    atomic_store(&write->reported, true);
    eventfd_write(doorbell, 1);
}

static void end_reported(struct write_queue *queue)
{
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write; write = next) {
        next = TAILQ_NEXT(write, unended);
        if (atomic_load(&write->reported))
            end(write);
    }
}

static void on_doorbell(evutil_socket_t doorbell, short events, void *queue)
{
    eventfd_t rings;

    (void)events;
    eventfd_read(doorbell, &rings);
    end_reported(queue);
}

/* No write that arrived before a stop goes out after it, whether it has been read yet or not. */
static void raise_barrier(struct queued_write *stop)
{
    struct write_queue *const queue = stop->queue;
    struct barrier *const barrier = &queue->barriers[stop->request.unit];

    stop->is_barrier = true;
    scans_note_stop(&queue->scans, &stop->decoded, writer_of(stop));
    if (barrier->connection != stop->connection)
        barrier->foreign_ns = barrier->latest_ns;
    barrier->connection = stop->connection;
    barrier->latest_ns = steady_ns();
    arrivals_look(queue->context->arrivals);
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write != stop;
         write = next) {
        next = TAILQ_NEXT(write, unended);
        if (write->request.unit == stop->request.unit)
            call_off(write, SENSORHAL_E_CANCELLED, overtaken_reason);
    }
}

static bool is_before_barrier(const struct queued_write *write)
{
    const struct barrier *const barrier = &write->queue->barriers[write->request.unit];

    return write->arrived_ns <=
           (barrier->connection == write->connection ? barrier->foreign_ns : barrier->latest_ns);
}

/* A reload may have given the same registers another device, unit or word order. */
static bool check_meaning(struct queued_write *write)
{
    const unsigned unit = write->request.unit;
    const struct served_device *const entry = served_rig_unit(write->queue->context->served, unit);
    bool same = write->is_stop || write->premise.unit != unit ||
                write->premise.first_revision == entry->first_revision;

    if (same && write->meaning[0] != '\0') {
        char meaning[WRITE_MEANING_SIZE];

        write_get_meaning(&write->decoded, meaning);
        same = strcmp(meaning, write->meaning) == 0;
    }
    return same || refuse(&write->refusal, MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY, SENSORHAL_E_BUSY,
                          "not sent: %s", reloaded_reason);
}

static bool submit(struct queued_write *write, sensorhal_poller *poller)
{
    const struct write *const decoded = &write->decoded;
    const sensorhal_change request = {
        .device = decoded->device,
        .points = decoded->points,
        .values = decoded->values,
        .count = decoded->count,
        .channel = decoded->channel,
        .action = (int32_t)decoded->action,
        .arrived_ns = write->arrived_ns,
    };

    write->mark = scans_mark(&write->queue->scans, decoded);
    return sensorhal_poller_submit(poller, &request, report, write, &write->refusal.error) ==
               SENSORHAL_OK ||
           refuse_by_status(&write->refusal);
}

static bool is_held(const struct queued_write *write)
{
    const enum write_hold hold = write->queue->hold;
    const struct served_device *const entry =
        served_rig_unit(write->queue->context->served, write->request.unit);

    if (write->is_stop || hold != HOLD_UNTIL_READ)
        return hold == HOLD_ALL_BUT_STOPS && !write->is_stop;
    return entry && served_device_link(entry) == SENSORHAL_LINK_WAITING;
}

/* The poller keeps the deadline. Here it only gets the client its answer in time. */
static void attempt(struct queued_write *write)
{
    const int64_t left_ms =
        SENSORHAL_CHANGE_DEADLINE_MS - (steady_ns() - write->arrived_ns) / NS_PER_MS;

    if (write->is_stop && !write->is_barrier && check(write))
        raise_barrier(write);
    if (!write->is_stop && write->queue->closing) {
        call_off(write, SENSORHAL_E_BUSY, "the gateway is stopping");
    } else if (!write->is_stop && left_ms <= 0) {
        call_off(write, SENSORHAL_E_BUSY, stale_reason);
    } else if (is_held(write)) {
        write->stage = WRITE_HELD;
    } else if (check(write) && check_meaning(write) && !write_is_idle(&write->decoded) &&
               !scans_is_repeat(&write->queue->scans, &write->decoded, writer_of(write)) &&
               submit(write, write->queue->context->served->poller)) {
        write->stage = WRITE_QUEUED;
        write->queue->queued += !write->is_stop;
        if (!write->is_stop)
            add_with_timeout(write->expiry, left_ms);
    } else {
        end(write);
    }
}

struct queued_write *queued_write_open(struct write_queue *queue, const struct request *request,
                                       const struct origin *origin, struct event *wake)
{
    struct queued_write *const write = calloc(1, sizeof *write);

    if (write)
        write->expiry = evtimer_new(queue->context->base, on_expiry, write);
    if (!write || !write->expiry) {
        free(write);
        return NULL;
    }
    write->queue = queue;
    write->wake = wake;
    write->is_stop = write_asks_for_stop(request);
    write->connection = origin->connection;
    write->arrived_ns = origin->arrived_ns;
    copy_text(write->client, sizeof write->client, origin->host);
    memcpy(write->frame, request->frame, request->size);
    request_cut(write->frame, request->size, &write->request);
    TAILQ_INSERT_TAIL(&queue->unended, write, unended);
    queue->count++;
    if (write->is_stop)
        attempt(write);
    else if (is_before_barrier(write))
        call_off(write, SENSORHAL_E_CANCELLED, overtaken_reason);
    else if (write->arrived_ns < queue->rig_since_ns)
        call_off(write, SENSORHAL_E_BUSY, reloaded_reason);
    return write;
}

void queued_write_begin(struct queued_write *write, struct premise premise)
{
    if (write->stage != WRITE_IN_LINE)
        return;
    write->premise = premise;
    attempt(write);
}

void queued_write_withdraw(struct queued_write *write)
{
    call_off(write, SENSORHAL_E_CANCELLED, "its connection ended");
}

void queued_write_release(struct queued_write *write)
{
    write->wake = NULL;
    if (write->stage == WRITE_ENDED)
        destroy(write);
    else
        queued_write_withdraw(write);
}

void write_queue_note_meanings(struct write_queue *queue, int64_t reload_began_ns)
{
    struct refusal ignored;

    queue->rig_since_ns = reload_began_ns;
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended); write;
         write = TAILQ_NEXT(write, unended)) {
        if (write->stage != WRITE_QUEUED && write->meaning[0] == '\0' &&
            write_make(queue->context->served, write->client, &write->request, &write->decoded,
                       &ignored))
            write_get_meaning(&write->decoded, write->meaning);
    }
}

void write_queue_retry(struct write_queue *queue)
{
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write; write = next) {
        next = TAILQ_NEXT(write, unended);
        if (write->stage == WRITE_HELD)
            attempt(write);
    }
}

void write_queue_turn_away(struct write_queue *queue)
{
    queue->closing = true;
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write; write = next) {
        next = TAILQ_NEXT(write, unended);
        call_off(write, SENSORHAL_E_BUSY, "the gateway is stopping");
    }
}

sensorhal_status write_queue_open(struct write_queue *queue, struct modbus_context *context,
                                  sensorhal_error *error)
{
    *queue = (struct write_queue){
        .context = context,
        .doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
    };
    TAILQ_INIT(&queue->unended);
    if (queue->doorbell >= 0)
        queue->doorbell_event =
            event_new(context->base, queue->doorbell, EV_READ | EV_PERSIST, on_doorbell, queue);
    if (!queue->doorbell_event || event_add(queue->doorbell_event, NULL) != 0)
        return gateway_lacks(error, "an event descriptor");
    if (!scans_follow(&queue->scans, context->served))
        return gateway_lacks(error, "room for the devices' writes");
    return SENSORHAL_OK;
}

void write_queue_close(struct write_queue *queue)
{
    if (!queue->context)
        return;
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write; write = next) {
        next = TAILQ_NEXT(write, unended);
        destroy(write);
    }
    scans_clear(&queue->scans);
    if (queue->doorbell_event)
        event_free(queue->doorbell_event);
    if (queue->doorbell >= 0)
        close(queue->doorbell);
}
