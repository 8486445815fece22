/* A client's write on its way to a device: from its arrival, through the poller, to the log. */
#include "tools/gateway/modbus/write_queue.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/gateway/modbus/progress.h"
#include "tools/gateway/shared/system.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { NO_MEANING = 2 }; /* No plan has an even one. */

static const char stale_reason[] = "it had waited for 2 s";
static const char overtaken_reason[] = "a stop overtook it";
static const char reloaded_reason[] =
    "the rig was reloaded meanwhile, and it may now mean something else";

static void destroy(struct queued_write *write)
{
    write->queue->count--;
    event_free(write->expiry);
    free(write);
}

static void end(struct queued_write *write)
{
    if (write->stage == WRITE_QUEUED && !write->is_stop)
        write->queue->queued--;
    write->stage = WRITE_ENDED;
    TAILQ_REMOVE(&write->queue->unended, write, unended);
    progress_note_end(write);
    if (write->wake)
        event_active(write->wake, EV_WRITE, 0);
    else
        destroy(write);
}

static bool check(struct queued_write *write)
{
    write->refusal.exception = 0;
    return write_plan_make(write->queue->context->served, write->client, &write->request,
                           &write->plan, &write->refusal) &&
           progress_may_begin(write);
}

static bool refuse_unsent(struct queued_write *write, sensorhal_status status, const char *reason)
{
    gateway_fail(&write->refusal.error, status, "not sent: %s", reason);
    return refuse_by_status(&write->refusal);
}

/* Returns whether a checked write asks for more than that nothing be done. */
static bool asks_for_anything(const struct queued_write *write)
{
    return write->plan.writes > 0 || (write->plan.had_stops && !write->stop);
}

/*
 * Ends a write unless it is a stop. One that is wrong anyway keeps that reason. Of one that is
 * partly sent no more goes out, and the poller tells how it has ended.
 */
static void call_off(struct queued_write *write, sensorhal_status status, const char *reason)
{
    const struct served_rig *const served = write->queue->context->served;

    if (write->is_stop || write->stage == WRITE_ENDED)
        return;
    if (write->stage == WRITE_QUEUED && !sensorhal_poller_withdraw(served->poller, write)) {
        write->progress.halt_status = status;
        write->progress.halt_reason = reason;
        return;
    }
    if (write->stage == WRITE_QUEUED || (check(write) && asks_for_anything(write)))
        refuse_unsent(write, status, reason);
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

static bool submit(struct queued_write *write)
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
        .flags = write->progress.checking ? SENSORHAL_CHANGE_CHECK_ONLY : 0,
    };

    if (write->progress.halt_status != SENSORHAL_OK)
        return refuse_unsent(write, write->progress.halt_status, write->progress.halt_reason);
    return sensorhal_poller_submit(write->queue->context->served->poller, &request, report, write,
                                   &write->refusal.error) == SENSORHAL_OK ||
           refuse_by_status(&write->refusal);
}

static void go_on(struct queued_write *write)
{
    atomic_store(&write->reported, false);
    if (!progress_take_next(write) || !submit(write))
        end(write);
}

static void on_doorbell(evutil_socket_t doorbell, short events, void *user)
{
    struct write_queue *const queue = user;
    eventfd_t rings;

    (void)events;
    eventfd_read(doorbell, &rings);
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write; write = next) {
        next = TAILQ_NEXT(write, unended);
        if (!atomic_load(&write->reported))
            continue;
        if (write->refusal.exception != 0) {
            end(write);
            continue;
        }
        progress_note_done(write);
        go_on(write);
    }
}

/* Returns whether any of it is still to go to the device. */
static bool is_bound_for(const struct queued_write *write, const struct served_device *entry)
{
    const struct write_items *const items = &write->plan.items;
    struct served_device *devices[MODBUS_MAX_WRITE_REGISTERS];

    if (write->stage == WRITE_QUEUED) {
        for (size_t i = write->progress.checking ? 0 : write->progress.first; i < items->count;
             i++) {
            if (items->list[i].entry == entry)
                return true;
        }
        return false;
    }

    const size_t count =
        write_plan_find_devices(write->queue->context->served, &write->request, devices);
    for (size_t i = 0; i < count; i++) {
        if (devices[i] == entry)
            return true;
    }
    return false;
}

/* No write that arrived before a stop goes out after it, whether it has been read yet or not. */
static void raise_barrier(struct queued_write *stop, struct served_device *entry)
{
    struct write_queue *const queue = stop->queue;
    struct barrier *const barrier = &entry->barrier;

    if (barrier->connection != stop->connection)
        barrier->foreign_ns = barrier->latest_ns;
    barrier->connection = stop->connection;
    barrier->latest_ns = queue->stopped_ns = steady_ns();
    arrivals_look(queue->context->arrivals);
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended), *next; write != stop;
         write = next) {
        next = TAILQ_NEXT(write, unended);
        if (!write->is_stop && is_bound_for(write, entry))
            call_off(write, SENSORHAL_E_CANCELLED, overtaken_reason);
    }
}

static bool is_before_barrier(const struct queued_write *write)
{
    struct served_device *devices[MODBUS_MAX_WRITE_REGISTERS];
    const size_t count =
        write_plan_find_devices(write->queue->context->served, &write->request, devices);

    for (size_t i = 0; i < count; i++) {
        const struct barrier *const barrier = &devices[i]->barrier;

        if (write->arrived_ns <=
            (barrier->connection == write->connection ? barrier->foreign_ns : barrier->latest_ns))
            return true;
    }
    return false;
}

/* A reload may have given the same registers another device, unit, scale or word order. */
static bool check_meaning(struct queued_write *write)
{
    const struct premise *const premise = &write->premise;
    const struct served_device *const entry =
        served_rig_unit(write->queue->context->served, write->request.unit);
    const bool premise_holds = !premise->holds || premise->unit != write->request.unit ||
                               (entry && premise->first_revision == entry->first_revision);

    return (premise_holds && write->plan.had_stops == (write->stop != NULL) &&
            (write->meaning == 0 || write->meaning == write_plan_meaning(&write->plan))) ||
           refuse_unsent(write, SENSORHAL_E_BUSY, reloaded_reason);
}

static bool is_held(const struct queued_write *write)
{
    struct served_device *devices[MODBUS_MAX_WRITE_REGISTERS];

    if (write->queue->hold != HOLD_UNTIL_READ)
        return write->queue->hold == HOLD_ALL_BUT_STOPS;

    const size_t count =
        write_plan_find_devices(write->queue->context->served, &write->request, devices);
    for (size_t i = 0; i < count; i++) {
        if (served_device_link(devices[i]) == SENSORHAL_LINK_WAITING)
            return true;
    }
    return false;
}

/* The poller keeps the deadline. Here it only gets the client its answer in time. */
static void attempt(struct queued_write *write)
{
    const int64_t left_ms =
        SENSORHAL_CHANGE_DEADLINE_MS - (steady_ns() - write->arrived_ns) / NS_PER_MS;

    if (write->queue->closing) {
        call_off(write, SENSORHAL_E_BUSY, "the gateway is stopping");
    } else if (left_ms <= 0) {
        call_off(write, SENSORHAL_E_BUSY, stale_reason);
    } else if (is_held(write)) {
        write->stage = WRITE_HELD;
    } else if (check(write) && check_meaning(write)) {
        write->stage = WRITE_QUEUED;
        write->queue->queued++;
        write->progress.checking = write->plan.writes > 1;
        add_with_timeout(write->expiry, left_ms);
        go_on(write);
    } else {
        end(write);
    }
}

static void begin_stop(struct queued_write *stop, const struct write_item *item)
{
    stop->is_stop = true;
    if (!write_plan_make_stop(stop->queue->context->served, stop->client, item, &stop->plan,
                              &stop->refusal)) {
        end(stop);
        return;
    }
    raise_barrier(stop, item->entry);
    stop->stage = WRITE_QUEUED;
    go_on(stop);
}

static struct queued_write *add(struct write_queue *queue, const struct request *request,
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
    write->connection = origin->connection;
    write->arrived_ns = origin->arrived_ns;
    copy_text(write->client, sizeof write->client, origin->host);
    memcpy(write->frame, request->frame, request->size);
    request_cut(write->frame, request->size, &write->request);
    TAILQ_INSERT_TAIL(&queue->unended, write, unended);
    queue->count++;
    return write;
}

/* They go on by themselves, and are freed at their end. */
static void release_stops(struct queued_write *stop)
{
    for (struct queued_write *next; stop; stop = next) {
        next = stop->stop;
        stop->wake = NULL;
        if (stop->stage == WRITE_ENDED)
            destroy(stop);
    }
}

struct queued_write *queued_write_open(struct write_queue *queue, const struct request *request,
                                       const struct origin *origin, struct event *wake)
{
    struct write_items stops;
    const bool only_stops = write_plan_find_stops(queue->context->served, request, &stops);
    struct queued_write *first_stop = NULL;
    struct queued_write **place = &first_stop;
    size_t begun = 0;

    while (begun < stops.count && (*place = add(queue, request, origin, wake))) {
        begin_stop(*place, &stops.list[begun++]);
        place = &(*place)->stop;
    }

    struct queued_write *const write =
        begun == stops.count ? add(queue, request, origin, wake) : NULL;
    if (!write) {
        release_stops(first_stop);
        return NULL;
    }
    write->stop = first_stop;
    if (first_stop && only_stops) {
        request_check(&write->request, &write->refusal);
        copy_text(write->plan.what, sizeof write->plan.what, first_stop->plan.what);
        end(write);
    } else if (is_before_barrier(write)) {
        call_off(write, SENSORHAL_E_CANCELLED, overtaken_reason);
    } else if (write->arrived_ns < queue->rig_since_ns) {
        call_off(write, SENSORHAL_E_BUSY, reloaded_reason);
    }
    return write;
}

static bool stops_have_ended(const struct queued_write *write)
{
    for (const struct queued_write *stop = write->stop; stop; stop = stop->stop) {
        if (stop->stage != WRITE_ENDED)
            return false;
    }
    return true;
}

bool queued_write_has_ended(const struct queued_write *write)
{
    return write->stage == WRITE_ENDED && stops_have_ended(write);
}

/* A stop that may not have worked matters more than one that is not allowed. */
const struct queued_write *queued_write_failure(const struct queued_write *write)
{
    const struct queued_write *failed = NULL;

    for (const struct queued_write *stop = write->stop; stop; stop = stop->stop) {
        if (stop->refusal.exception > (failed ? failed->refusal.exception : 0))
            failed = stop;
    }
    return failed || write->refusal.exception == 0 ? failed : write;
}

void queued_write_begin(struct queued_write *write, struct premise premise)
{
    if (write->stage != WRITE_IN_LINE || !stops_have_ended(write))
        return;
    write->premise = premise;
    if (queued_write_failure(write))
        call_off(write, SENSORHAL_E_CANCELLED, "a stop in the same request has failed");
    else
        attempt(write);
}

void queued_write_withdraw(struct queued_write *write)
{
    call_off(write, SENSORHAL_E_CANCELLED, "its connection ended");
}

void queued_write_release(struct queued_write *write)
{
    queued_write_withdraw(write);
    release_stops(write->stop);
    write->stop = NULL;
    write->wake = NULL;
    if (write->stage == WRITE_ENDED)
        destroy(write);
}

void write_queue_note_meanings(struct write_queue *queue, int64_t reload_began_ns)
{
    struct refusal ignored;

    /* The barriers go with the old rig, so all that a stop may have overtaken goes too. */
    queue->rig_since_ns = reload_began_ns > queue->stopped_ns ? reload_began_ns : queue->stopped_ns;
    for (struct queued_write *write = TAILQ_FIRST(&queue->unended); write;
         write = TAILQ_NEXT(write, unended)) {
        if (write->stage == WRITE_QUEUED || write->meaning != 0)
            continue;
        if (write_plan_make(queue->context->served, write->client, &write->request, &write->plan,
                            &ignored))
            write->meaning = write_plan_meaning(&write->plan);
        else if (write->arrived_ns <= queue->stopped_ns)
            write->meaning = NO_MEANING;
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
