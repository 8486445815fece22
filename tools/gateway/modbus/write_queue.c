/* A client's write on its way to a device: from its arrival, through the poller, to the log. */
#include "tools/gateway/modbus/write_queue.h"

#include "tools/gateway/shared/system.h"
#include "tools/gateway/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static const char stale_reason[] = "it had waited for 2 s";
static const char overtaken_reason[] = "a stop overtook it";
static const char reloaded_reason[] =
    "the rig was reloaded meanwhile, and it may now mean something else";

static void record(const struct change *change)
{
    struct gateway *const gateway = change->changes->gateway;
    const struct refusal *const refusal = change->refusal.exception != 0 ? &change->refusal : NULL;
    const char *const what = change->order.what;
    char subject[32];

    history_add(&gateway->histories[GATEWAY_WRITES], change->client, &change->request, what,
                refusal);
    if (refusal)
        gateway->counters.writes_failed++;
    else
        gateway->counters.writes_done++;

    /* What may have reached a device is never left out. The line's speed limits that. */
    snprintf(subject, sizeof subject, "%u %d", change->request.unit,
             change->order.count > 0 ? change->order.points[0] : -1);
    if (!refusal)
        log_state(gateway->log, subject, "%s: %s: done", change->client, what);
    else if (atomic_load(&change->reported))
        log_state(gateway->log, subject, "%s: %s: %s, exception %02X: %s", change->client, what,
                  refusal->error.status == SENSORHAL_E_UNCONFIRMED ? "unconfirmed" : "refused",
                  refusal->exception, refusal->error.message);
    else
        log_event(gateway->log, "%s: %s: refused, exception %02X: %s", change->client, what,
                  refusal->exception, refusal->error.message);
}

static void destroy(struct change *change)
{
    change->changes->count--;
    event_free(change->expiry);
    free(change);
}

static void end(struct change *change)
{
    if (change->stage == CHANGE_QUEUED)
        change->changes->queued--;
    change->stage = CHANGE_ENDED;
    TAILQ_REMOVE(&change->changes->unended, change, unended);
    record(change);
    if (change->wake)
        event_active(change->wake, EV_WRITE, 0);
    else
        destroy(change);
}

static bool make_order(struct change *change)
{
    change->refusal.exception = 0;
    return order_make(change->changes->gateway->plant, change->client, &change->request,
                      &change->order, &change->refusal);
}

/*
 * Ends a change unless it is a stop. One that is wrong anyway keeps that reason. Of one that is
 * partly sent no more goes out, and the poller tells how it has ended.
 */
static void call_off(struct change *change, sensorhal_status status, const char *reason)
{
    const struct plant *const plant = change->changes->gateway->plant;

    if (change->is_stop || change->stage == CHANGE_ENDED ||
        (change->stage == CHANGE_QUEUED && !sensorhal_poller_withdraw(plant->poller, change)))
        return;
    if (change->stage == CHANGE_QUEUED || make_order(change)) {
        gateway_fail(&change->refusal.error, status, "not sent: %s", reason);
        refuse_by_status(&change->refusal);
    }
    end(change);
}

static void on_expiry(evutil_socket_t unused, short events, void *change)
{
    (void)unused;
    (void)events;
    call_off(change, SENSORHAL_E_BUSY, stale_reason);
}

/* Runs in the bus's thread. The loop may free the change as soon as it sees `reported`. */
static void report(sensorhal_status status, const sensorhal_error *error, void *user)
{
    struct change *const change = user;
    const int doorbell = change->changes->doorbell;

    if (status != SENSORHAL_OK) {
        change->refusal.error = *error;
        change->refusal.error.status = (int32_t)status;
        refuse_by_status(&change->refusal);
    }
    atomic_store(&change->reported, true);
    eventfd_write(doorbell, 1);
}

static void end_reported(struct changes *changes)
{
    for (struct change *change = TAILQ_FIRST(&changes->unended), *next; change; change = next) {
        next = TAILQ_NEXT(change, unended);
        if (atomic_load(&change->reported))
            end(change);
    }
}

static void on_doorbell(evutil_socket_t doorbell, short events, void *changes)
{
    eventfd_t rings;

    (void)events;
    eventfd_read(doorbell, &rings);
    end_reported(changes);
}

/* No write that arrived before a stop goes out after it, whether it has been read yet or not. */
static void raise_barrier(struct change *stop)
{
    struct changes *const changes = stop->changes;
    struct barrier *const barrier = &changes->barriers[stop->request.unit];

    stop->is_barrier = true;
    if (barrier->connection != stop->connection)
        barrier->foreign_ns = barrier->latest_ns;
    barrier->connection = stop->connection;
    barrier->latest_ns = sensorhal_clock_ns();
    arrivals_look(changes->gateway->arrivals);
    for (struct change *change = TAILQ_FIRST(&changes->unended), *next; change != stop;
         change = next) {
        next = TAILQ_NEXT(change, unended);
        if (change->request.unit == stop->request.unit)
            call_off(change, SENSORHAL_E_CANCELLED, overtaken_reason);
    }
}

static bool is_before_barrier(const struct change *change)
{
    const struct barrier *const barrier = &change->changes->barriers[change->request.unit];

    return change->arrived_ns <=
           (barrier->connection == change->connection ? barrier->foreign_ns : barrier->latest_ns);
}

/* A reload may have given the same registers another device, unit or word order. */
static bool check_meaning(struct change *change)
{
    const unsigned unit = change->request.unit;
    const struct station *const station = plant_station(change->changes->gateway->plant, unit);
    bool same = change->is_stop || change->premise.unit != unit ||
                change->premise.first_revision == station->first_revision;

    if (same && change->meaning[0] != '\0') {
        char meaning[ORDER_MEANING_SIZE];

        order_get_meaning(&change->order, meaning);
        same = strcmp(meaning, change->meaning) == 0;
    }
    return same || refuse(&change->refusal, MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY, SENSORHAL_E_BUSY,
                          "not sent: %s", reloaded_reason);
}

static bool queue(struct change *change)
{
    sensorhal_poller *const poller = change->changes->gateway->plant->poller;
    const struct order *const order = &change->order;
    const sensorhal_change request = {
        .device = order->device,
        .points = order->points,
        .values = order->values,
        .count = order->count,
        .channel = order->channel,
        .action = (int32_t)order->action,
        .arrived_ns = change->arrived_ns,
    };

    return sensorhal_poller_submit(poller, &request, report, change, &change->refusal.error) ==
               SENSORHAL_OK ||
           refuse_by_status(&change->refusal);
}

/* The poller keeps the deadline. Here it only gets the client its answer in time. */
static void attempt(struct change *change)
{
    const struct gateway *const gateway = change->changes->gateway;
    const int64_t left_ms =
        SENSORHAL_CHANGE_DEADLINE_MS - (sensorhal_clock_ns() - change->arrived_ns) / 1000000;

    if (change->is_stop && !change->is_barrier && make_order(change))
        raise_barrier(change);
    if (!change->is_stop && gateway->finishing) {
        call_off(change, SENSORHAL_E_BUSY, "the gateway is stopping");
    } else if (!change->is_stop && left_ms <= 0) {
        call_off(change, SENSORHAL_E_BUSY, stale_reason);
    } else if (reload_holds(gateway, change->request.unit, change->is_stop)) {
        change->stage = CHANGE_HELD;
    } else if (make_order(change) && check_meaning(change) && queue(change)) {
        change->stage = CHANGE_QUEUED;
        change->changes->queued++;
        if (!change->is_stop)
            add_with_timeout(change->expiry, left_ms);
    } else {
        end(change);
    }
}

struct change *change_open(struct changes *changes, const struct request *request,
                           const struct origin *origin, struct event *wake)
{
    struct change *const change = calloc(1, sizeof *change);

    if (change)
        change->expiry = evtimer_new(changes->gateway->base, on_expiry, change);
    if (!change || !change->expiry) {
        free(change);
        return NULL;
    }
    change->changes = changes;
    change->wake = wake;
    change->is_stop = order_asks_for_stop(request);
    change->connection = origin->connection;
    change->arrived_ns = origin->arrived_ns;
    copy_text(change->client, sizeof change->client, origin->host);
    memcpy(change->frame, request->frame, request->size);
    request_cut(change->frame, request->size, &change->request);
    TAILQ_INSERT_TAIL(&changes->unended, change, unended);
    changes->count++;
    if (change->is_stop)
        attempt(change);
    else if (is_before_barrier(change))
        call_off(change, SENSORHAL_E_CANCELLED, overtaken_reason);
    else if (change->arrived_ns < changes->rig_since_ns)
        call_off(change, SENSORHAL_E_BUSY, reloaded_reason);
    return change;
}

void change_begin(struct change *change, struct premise premise)
{
    if (change->stage != CHANGE_IN_LINE)
        return;
    change->premise = premise;
    attempt(change);
}

void change_withdraw(struct change *change)
{
    call_off(change, SENSORHAL_E_CANCELLED, "its connection ended");
}

void change_release(struct change *change)
{
    change->wake = NULL;
    if (change->stage == CHANGE_ENDED)
        destroy(change);
    else
        change_withdraw(change);
}

void changes_note_meanings(struct changes *changes, int64_t reload_began_ns)
{
    struct refusal ignored;

    changes->rig_since_ns = reload_began_ns;
    for (struct change *change = TAILQ_FIRST(&changes->unended); change;
         change = TAILQ_NEXT(change, unended)) {
        if (change->meaning[0] == '\0' && order_make(changes->gateway->plant, change->client,
                                                     &change->request, &change->order, &ignored))
            order_get_meaning(&change->order, change->meaning);
    }
}

void changes_retry(struct changes *changes)
{
    for (struct change *change = TAILQ_FIRST(&changes->unended), *next; change; change = next) {
        next = TAILQ_NEXT(change, unended);
        if (change->stage == CHANGE_HELD)
            attempt(change);
    }
}

void changes_turn_away(struct changes *changes)
{
    for (struct change *change = TAILQ_FIRST(&changes->unended), *next; change; change = next) {
        next = TAILQ_NEXT(change, unended);
        call_off(change, SENSORHAL_E_BUSY, "the gateway is stopping");
    }
}

sensorhal_status changes_open(struct changes *changes, struct gateway *gateway,
                              sensorhal_error *error)
{
    *changes = (struct changes){
        .gateway = gateway,
        .doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
    };
    TAILQ_INIT(&changes->unended);
    if (changes->doorbell >= 0)
        changes->doorbell_event =
            event_new(gateway->base, changes->doorbell, EV_READ | EV_PERSIST, on_doorbell, changes);
    if (!changes->doorbell_event || event_add(changes->doorbell_event, NULL) != 0)
        return gateway_lacks(error, "an event descriptor");
    return SENSORHAL_OK;
}

void changes_close(struct changes *changes)
{
    if (!changes->gateway)
        return;
    for (struct change *change = TAILQ_FIRST(&changes->unended), *next; change; change = next) {
        next = TAILQ_NEXT(change, unended);
        destroy(change);
    }
    if (changes->doorbell_event)
        event_free(changes->doorbell_event);
    if (changes->doorbell >= 0)
        close(changes->doorbell);
}
