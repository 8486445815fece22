/* Changes that wait for a line's thread. */
#include "lib/poller/change_queue.h"

#include "lib/base/clock.h"
#include "lib/device/device.h"
#include "lib/device/perform.h"

#include <stdlib.h>

/* A stop is sent whether or not an answer comes, so a long timeout need not be waited out. */
#define OFFLINE_PATIENCE_NS MILLISECONDS(100)

/* Stops have room of their own, so that no flood of writes keeps one out. */
enum { OTHERS_MAX = 32, CALLERS_MAX = 1024 };

sensorhal_status change_check_link(const struct change *change, sensorhal_error *error)
{
    sensorhal_health health;

    sensorhal_device_get_health(change->device, &health);

    /* It takes the line to tell a device that has been replaced from two at one address. */
    const bool mismatch = health.link == SENSORHAL_LINK_MISMATCH;
    if (health.link == SENSORHAL_LINK_ONLINE || change_is_stop(change) ||
        (mismatch ? change_is_off(change) : atomic_load(&change->device->physical->is_busy)))
        return SENSORHAL_OK;
    return FAIL(error, mismatch ? SENSORHAL_E_MISMATCH : SENSORHAL_E_NO_ANSWER,
                "not sent, because %s is offline: %s", change->device->name, health.reason);
}

sensorhal_status queued_change_try(struct queued_change *queued, sensorhal_error *error)
{
    struct change *const change = &queued->change;
    const bool is_first_try = change->retry_ns == 0;
    struct turn turn;

    change_turn(change, &turn, error);
    turn.background = true;
    if (queued->urgency == URGENCY_STOP_OFFLINE || change->stop.awaits_idle)
        turn.first_patience_ns = OFFLINE_PATIENCE_NS;

    sensorhal_status status = is_first_try ? turn_check_wanted(&turn) : SENSORHAL_OK;
    if (status == SENSORHAL_OK && is_first_try)
        status = change_check_link(change, error);
    return status == SENSORHAL_OK ? change_try(change, &turn) : status;
}

void callers_tell(struct caller *callers, sensorhal_status status, sensorhal_error *error)
{
    if (status == SENSORHAL_OK)
        error_set(error, status, "%s", sensorhal_status_name(status));
    for (struct caller *next; callers; callers = next) {
        next = callers->next;
        if (callers->done)
            callers->done(status, error, callers->user);
        free(callers);
    }
}

static enum urgency urgency_of(const struct change *change)
{
    if (!change_is_stop(change))
        return URGENCY_CHANGE;
    return sensorhal_device_latest(change->device, NULL, 0, NULL) == SENSORHAL_LINK_ONLINE
               ? URGENCY_STOP
               : URGENCY_STOP_OFFLINE;
}

static void insert(struct change_queue *queue, struct queued_change *queued)
{
    struct queued_change **place = &queue->first;

    while (*place && (*place)->urgency >= queued->urgency)
        place = &(*place)->next;
    queued->next = *place;
    *place = queued;
}

static void unlink_queued(struct change_queue *queue, const struct queued_change *queued)
{
    struct queued_change **place = &queue->first;

    while (*place != queued)
        place = &(*place)->next;
    *place = queued->next;
}

static void drop(struct change_queue *queue, struct queued_change *queued)
{
    unlink_queued(queue, queued);
    change_end(&queued->change);
    free(queued);
}

/* Counts what competes with a change for room. Gives a stop the place that it can join, if any. */
static bool has_room(const struct change_queue *queue, const struct change *change,
                     struct queued_change **joined)
{
    const bool stop = change_is_stop(change);
    size_t count = 0;

    *joined = NULL;
    for (struct queued_change *queued = queue->first; queued; queued = queued->next) {
        if (queued->under_way || change_is_stop(&queued->change) != stop)
            continue;
        for (const struct caller *caller = queued->callers; caller; caller = caller->next)
            count++;
        if (stop && queued->change.device == change->device)
            *joined = queued;
    }
    return count < (stop ? CALLERS_MAX : OTHERS_MAX);
}

static void append_callers(struct queued_change *queued, struct caller *callers)
{
    struct caller **last = &queued->callers;

    while (*last)
        last = &(*last)->next;
    *last = callers;
}

/* The change starts over, since the new stop is to be sent even if the old one has been. */
static void join(struct change_queue *queue, struct queued_change *queued,
                 const struct change *change, struct caller *caller)
{
    append_callers(queued, caller);
    queued->change.retry_ns = 0;
    queued->change.stop = (struct stop_progress){.ever_sent = queued->change.stop.ever_sent,
                                                 .alone_ns = queued->change.stop.alone_ns};
    if (urgency_of(change) > queued->urgency) {
        unlink_queued(queue, queued);
        queued->urgency = URGENCY_STOP;
        insert(queue, queued);
    }
    change_end(change);
}

sensorhal_status change_queue_add(struct change_queue *queue, const struct change *change,
                                  struct caller caller, sensorhal_error *error)
{
    struct queued_change *joined;

    if (!has_room(queue, change, &joined))
        return DEVICE_FAIL(change->device, error, SENSORHAL_E_BUSY,
                           "not sent, because too many writes are waiting for the line");

    struct caller *const kept = malloc(sizeof *kept);
    if (!kept)
        return FAIL_MEMORY(error);
    *kept = caller;
    if (joined) {
        join(queue, joined, change, kept);
        return SENSORHAL_OK;
    }

    struct queued_change *const queued = malloc(sizeof *queued);
    if (!queued) {
        free(kept);
        return FAIL_MEMORY(error);
    }
    *queued = (struct queued_change){*change, urgency_of(change), .callers = kept};
    insert(queue, queued);
    return SENSORHAL_OK;
}

/* One device's writes keep their order, even if the first has to wait. */
static bool is_behind_another(const struct change_queue *queue, const struct queued_change *queued)
{
    for (const struct queued_change *ahead = queue->first; ahead != queued; ahead = ahead->next) {
        if (ahead->change.device == queued->change.device && !change_is_stop(&ahead->change))
            return true;
    }
    return false;
}

struct queued_change *change_queue_first_due(const struct change_queue *queue, int64_t now,
                                             int64_t *next_ns)
{
    for (struct queued_change *queued = queue->first; queued; queued = queued->next) {
        if (is_behind_another(queue, queued))
            continue;
        if (queued->change.retry_ns <= now)
            return queued;
        *next_ns = shorter(*next_ns, queued->change.retry_ns);
    }
    return NULL;
}

static struct caller *take_overdue(struct queued_change *queued)
{
    const int64_t now = now_ns();
    struct caller *overdue = NULL;
    struct caller **last = &overdue;

    for (struct caller **place = &queued->callers; *place;) {
        struct caller *const caller = *place;

        if (caller->deadline_ns >= now) {
            place = &caller->next;
            continue;
        }
        *place = caller->next;
        caller->next = NULL;
        *last = caller;
        last = &caller->next;
    }
    return overdue;
}

/* Of two stops for one device that both have to wait, one is enough. */
static bool pass_to_later_stop(const struct change_queue *queue, struct queued_change *queued)
{
    for (struct queued_change *later = queue->first; later; later = later->next) {
        if (later == queued || later->change.device != queued->change.device ||
            !change_is_stop(&later->change))
            continue;

        append_callers(queued, later->callers);
        later->callers = queued->callers;
        later->change.stop.ever_sent |= queued->change.stop.ever_sent;
        queued->callers = NULL;
        return true;
    }
    return false;
}

struct caller *change_queue_settle(struct change_queue *queue, struct queued_change *queued)
{
    const bool goes_on = queued->change.retry_ns != 0;
    const bool stop = change_is_stop(&queued->change);
    struct caller *const told = goes_on ? take_overdue(queued) : queued->callers;

    queued->under_way = false;
    /* A stop goes on with nobody waiting for it. Any other change does not. */
    if (!goes_on || (stop ? pass_to_later_stop(queue, queued) : !queued->callers))
        drop(queue, queued);
    return told;
}

bool change_queue_withdraw(struct change_queue *queue, const void *user)
{
    struct queued_change *queued = queue->first;

    while (queued &&
           (change_is_stop(&queued->change) || !queued->callers || queued->callers->user != user))
        queued = queued->next;
    if (!queued || !permit_withdraw(&queued->change.permit))
        return false;
    free(queued->callers);
    queued->callers = NULL;
    if (!queued->under_way)
        drop(queue, queued);
    return true;
}

void change_queue_hand_over(struct change_queue *from, const sensorhal_device *device,
                            struct change_queue *to, sensorhal_device *successor)
{
    for (struct queued_change *queued = from->first, *next; queued; queued = next) {
        next = queued->next;
        if (queued->change.device != device)
            continue;
        unlink_queued(from, queued);
        change_end(&queued->change);
        queued->change.device = successor;
        queued->change.permit.stops = &successor->physical->stops;
        atomic_fetch_add(&successor->physical->stops_under_way, 1);
        insert(to, queued);
    }
}
