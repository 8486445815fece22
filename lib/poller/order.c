/* Changes that wait for a line's thread. */
#include "lib/poller/order.h"

#include "lib/clock.h"

#include <stdlib.h>

/* By then the client has given up, and the plant may be in another state. */
#define EXPIRY_NS SECONDS(2)
/* A stop is sent whether or not an answer comes, so a long timeout need not be waited out. */
#define OFFLINE_PATIENCE_NS MILLISECONDS(100)

/* Stops have room of their own, so that no flood of writes keeps one out. */
enum { OTHERS_MAX = 32, STOPS_MAX = 1024 };

bool order_is_stop(const struct order *order)
{
    return order->change.count == 0 && order->change.action == SENSORHAL_STOP;
}

sensorhal_status order_check_link(const struct order *order, sensorhal_error *error)
{
    sensorhal_health health;

    sensorhal_device_get_health(order->change.device, &health);
    if (health.link == SENSORHAL_LINK_ONLINE || order_is_stop(order))
        return SENSORHAL_OK;

    const sensorhal_status status =
        health.link == SENSORHAL_LINK_MISMATCH ? SENSORHAL_E_MISMATCH : SENSORHAL_E_NO_ANSWER;
    return FAIL(error, status, "not sent, because %s is offline: %s", order->change.device->name,
                health.reason);
}

static void finish(struct order *order, sensorhal_status status, sensorhal_error *error)
{
    if (status == SENSORHAL_OK)
        error_set(error, status, "%s", sensorhal_status_name(status));
    for (struct order *twin; order; order = twin) {
        twin = order->twin;
        if (order->done)
            order->done(status, error, order->user);
        free(order);
    }
}

void order_carry_out(struct order *order)
{
    const struct change *const change = &order->change;
    const bool stop = order_is_stop(order);
    sensorhal_error error;
    struct turn turn;

    device_turn(change->device, &turn, stop ? PRIORITY_STOP : PRIORITY_WRITE, &error);
    turn.background = true;
    turn.expires_ns = stop ? NEVER : order->placed_ns + EXPIRY_NS;
    if (order->urgency == URGENCY_STOP_OFFLINE)
        turn.first_patience_ns = OFFLINE_PATIENCE_NS;

    sensorhal_status status = stop ? SENSORHAL_OK : change_bind(change, &turn);
    if (status == SENSORHAL_OK)
        status = order_check_link(order, &error);
    if (status == SENSORHAL_OK)
        status = change->count > 0 ? change_write(change, &turn) : change_act(change, &turn);
    finish(order, status, &error);
}

void order_cancel(struct order *order)
{
    sensorhal_error error;

    finish(order,
           DEVICE_FAIL(order->change.device, &error, SENSORHAL_E_CANCELLED,
                       "not sent, because the poller has stopped"),
           &error);
}

static enum urgency urgency_of(const struct order *order)
{
    if (!order_is_stop(order))
        return URGENCY_CHANGE;
    return sensorhal_device_latest(order->change.device, NULL, 0, NULL) == SENSORHAL_LINK_ONLINE
               ? URGENCY_STOP
               : URGENCY_STOP_OFFLINE;
}

sensorhal_status orders_add(struct orders *orders, const struct order *order,
                            sensorhal_error *error)
{
    const bool stop = order_is_stop(order);
    struct order **place = &orders->first;

    if (stop ? orders->stops >= STOPS_MAX : orders->others >= OTHERS_MAX)
        return DEVICE_FAIL(order->change.device, error, SENSORHAL_E_BUSY,
                           "not sent, because too many writes are waiting for the line");

    struct order *const copy = malloc(sizeof *copy);
    if (!copy)
        return FAIL_MEMORY(error);
    *copy = *order;
    copy->urgency = urgency_of(order);
    while (*place && (*place)->urgency >= copy->urgency)
        place = &(*place)->next;
    copy->placed_ns = now_ns();
    copy->next = *place;
    *place = copy;
    (*(stop ? &orders->stops : &orders->others))++;
    return SENSORHAL_OK;
}

static struct order *unlink_order(struct orders *orders, struct order **place)
{
    struct order *const order = *place;

    if (order) {
        *place = order->next;
        (*(order_is_stop(order) ? &orders->stops : &orders->others))--;
    }
    return order;
}

struct order *orders_take_first(struct orders *orders)
{
    struct order *const first = unlink_order(orders, &orders->first);
    struct order *last = first;

    if (!first)
        return NULL;
    for (struct order **place = &orders->first; *place && order_is_stop(*place);) {
        if ((*place)->change.device == first->change.device)
            last = last->twin = unlink_order(orders, place);
        else
            place = &(*place)->next;
    }
    return first;
}

bool orders_withdraw(struct orders *orders, const void *user)
{
    struct order **place = &orders->first;

    while (*place && ((*place)->user != user || order_is_stop(*place)))
        place = &(*place)->next;

    struct order *const order = unlink_order(orders, place);
    const bool found = order != NULL;
    free(order);
    return found;
}
