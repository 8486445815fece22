/* Changes that wait for a line's thread. */
#ifndef LIB_POLLER_ORDER_H
#define LIB_POLLER_ORDER_H

#include "lib/device/device.h"

/* A stop for a silent device takes its time, so it does not hold up one that will work. */
enum urgency { URGENCY_CHANGE, URGENCY_STOP_OFFLINE, URGENCY_STOP };

struct order {
    struct change change;
    sensorhal_done_fn done;
    void *user;
    enum urgency urgency;
    int64_t placed_ns;
    struct order *next;
    struct order *twin; /* A further stop for the same device, which shares this one's outcome. */
};

/* By urgency, and else in order of arrival. All zeros is empty. Its owner does the locking. */
struct orders {
    struct order *first;
    size_t stops;
    size_t others;
};

bool order_is_stop(const struct order *order);

/* Fails as the change would if the device is not online, unless it is a stop. */
sensorhal_status order_check_link(const struct order *order, sensorhal_error *error);

/* Carries the change out, unless it has waited too long. Tells its owner, and frees it. */
void order_carry_out(struct order *order);

/* Tells its owner that it was not sent, and frees it. */
void order_cancel(struct order *order);

/* Queues a copy. Fails with SENSORHAL_E_BUSY when too many wait. */
sensorhal_status orders_add(struct orders *orders, const struct order *order,
                            sensorhal_error *error);

/* Returns NULL if there is none. */
struct order *orders_take_first(struct orders *orders);

/* Drops the order of this owner, unless it is a stop. Returns whether there was one. */
bool orders_withdraw(struct orders *orders, const void *user);

#endif
