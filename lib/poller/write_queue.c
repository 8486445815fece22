/* Changes that wait for a line's thread. */
#include "lib/poller/write_queue.h"

#include "lib/base/clock.h"
#include "lib/device/device.h"

#include <stdlib.h>

/* A stop is sent whether or not an answer comes, so a long timeout need not be waited out. */
#define OFFLINE_PATIENCE_NS MILLISECONDS(100)

/* Stops have room of their own, so that no flood of writes keeps one out. */
enum { OTHERS_MAX = 32, CALLERS_MAX = 1024 };

sensorhal_status order_check_link(const struct change *change, sensorhal_error *error)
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

sensorhal_status order_try(struct order *order, sensorhal_error *error)
{
    struct change *const change = &order->change;
    const bool is_first_try = change->retry_ns == 0;
    struct turn turn;

    change_turn(change, &turn, error);
    turn.background = true;
    if (order->urgency == URGENCY_STOP_OFFLINE || change->stop.awaits_idle)
        turn.first_patience_ns = OFFLINE_PATIENCE_NS;

    sensorhal_status status = is_first_try ? turn_check_wanted(&turn) : SENSORHAL_OK;
    if (status == SENSORHAL_OK && is_first_try)
        status = order_check_link(change, error);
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

static void insert(struct orders *orders, struct order *order)
{
    struct order **place = &orders->first;

    while (*place && (*place)->urgency >= order->urgency)
        place = &(*place)->next;
    order->next = *place;
    *place = order;
}

static void unlink_order(struct orders *orders, const struct order *order)
{
    struct order **place = &orders->first;

    while (*place != order)
        place = &(*place)->next;
    *place = order->next;
}

static void drop(struct orders *orders, struct order *order)
{
    unlink_order(orders, order);
    change_end(&order->change);
    free(order);
}

/* Counts what competes with a change for room. Gives a stop the order that it can join, if any. */
static bool has_room(const struct orders *orders, const struct change *change,
                     struct order **joined)
{
    const bool stop = change_is_stop(change);
    size_t count = 0;

    *joined = NULL;
    for (struct order *order = orders->first; order; order = order->next) {
        if (order->under_way || change_is_stop(&order->change) != stop)
            continue;
        for (const struct caller *caller = order->callers; caller; caller = caller->next)
            count++;
        if (stop && order->change.device == change->device)
            *joined = order;
    }
    return count < (stop ? CALLERS_MAX : OTHERS_MAX);
}

/* The order starts over, since the new stop is to be sent even if the old one has been. */
static void join(struct orders *orders, struct order *order, const struct change *change,
                 struct caller *caller)
{
    struct caller **last = &order->callers;

    while (*last)
        last = &(*last)->next;
    *last = caller;
    order->change.retry_ns = 0;
    order->change.stop = (struct stop_progress){.ever_sent = order->change.stop.ever_sent,
                                                .alone_ns = order->change.stop.alone_ns};
    if (urgency_of(change) > order->urgency) {
        unlink_order(orders, order);
        order->urgency = URGENCY_STOP;
        insert(orders, order);
    }
    change_end(change);
}

sensorhal_status orders_add(struct orders *orders, const struct change *change,
                            struct caller caller, sensorhal_error *error)
{
    struct order *joined;

    if (!has_room(orders, change, &joined))
        return DEVICE_FAIL(change->device, error, SENSORHAL_E_BUSY,
                           "not sent, because too many writes are waiting for the line");

    struct caller *const kept = malloc(sizeof *kept);
    if (!kept)
        return FAIL_MEMORY(error);
    *kept = caller;
    if (joined) {
        join(orders, joined, change, kept);
        return SENSORHAL_OK;
    }

    struct order *const order = malloc(sizeof *order);
    if (!order) {
        free(kept);
        return FAIL_MEMORY(error);
    }
    *order = (struct order){*change, urgency_of(change), .callers = kept};
    insert(orders, order);
    return SENSORHAL_OK;
}

/* One device's writes keep their order, even if the first has to wait. */
static bool is_behind_another(const struct orders *orders, const struct order *order)
{
    for (const struct order *ahead = orders->first; ahead != order; ahead = ahead->next) {
        if (ahead->change.device == order->change.device && !change_is_stop(&ahead->change))
            return true;
    }
    return false;
}

struct order *orders_first_due(const struct orders *orders, int64_t now, int64_t *next_ns)
{
    for (struct order *order = orders->first; order; order = order->next) {
        if (is_behind_another(orders, order))
            continue;
        if (order->change.retry_ns <= now)
            return order;
        *next_ns = shorter(*next_ns, order->change.retry_ns);
    }
    return NULL;
}

static struct caller *take_overdue(struct order *order)
{
    const int64_t now = now_ns();
    struct caller *overdue = NULL;
    struct caller **last = &overdue;

    for (struct caller **place = &order->callers; *place;) {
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
static bool pass_to_later_stop(const struct orders *orders, struct order *order)
{
    for (struct order *later = orders->first; later; later = later->next) {
        if (later == order || later->change.device != order->change.device ||
            !change_is_stop(&later->change))
            continue;

        struct caller **last = &order->callers;
        while (*last)
            last = &(*last)->next;
        *last = later->callers;
        later->callers = order->callers;
        order->callers = NULL;
        return true;
    }
    return false;
}

struct caller *orders_settle(struct orders *orders, struct order *order)
{
    const bool goes_on = order->change.retry_ns != 0;
    const bool stop = change_is_stop(&order->change);
    struct caller *const told = goes_on ? take_overdue(order) : order->callers;

    order->under_way = false;
    /* A stop goes on with nobody waiting for it. Any other change does not. */
    if (!goes_on || (stop ? pass_to_later_stop(orders, order) : !order->callers))
        drop(orders, order);
    return told;
}

bool orders_withdraw(struct orders *orders, const void *user)
{
    struct order *order = orders->first;

    while (order &&
           (change_is_stop(&order->change) || !order->callers || order->callers->user != user))
        order = order->next;
    if (!order || !permit_withdraw(&order->change.permit))
        return false;
    free(order->callers);
    order->callers = NULL;
    if (!order->under_way)
        drop(orders, order);
    return true;
}

void orders_hand_over(struct orders *from, const sensorhal_device *device, struct orders *to,
                      sensorhal_device *successor)
{
    for (struct order *order = from->first, *next; order; order = next) {
        next = order->next;
        if (order->change.device != device)
            continue;
        unlink_order(from, order);
        change_end(&order->change);
        order->change.device = successor;
        order->change.permit.stops = &successor->physical->stops;
        atomic_fetch_add(&successor->physical->stops_under_way, 1);
        insert(to, order);
    }
}
