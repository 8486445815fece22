/* Other programs' frames that wait for a line's thread. */
#ifndef LIB_POLLER_FORWARD_QUEUE_H
#define LIB_POLLER_FORWARD_QUEUE_H

#include "lib/poller/forwarding.h"

/* The urgent ones first, and else in order of arrival. All zeros is empty. Its owner locks it. */
struct forward_queue {
    struct forwarding *first;
};

/* Takes it over if it succeeds. Fails with SENSORHAL_E_BUSY when too many wait. */
sensorhal_status forward_queue_add(struct forward_queue *queue, struct forwarding *forwarding,
                                   sensorhal_error *error);

/* Returns the first that can be tried now, or NULL. Lowers `*next_ns` to when another can. */
struct forwarding *forward_queue_first_due(const struct forward_queue *queue, int64_t now,
                                           int64_t *next_ns);

/* Takes it out, and frees it. */
void forward_queue_drop(struct forward_queue *queue, struct forwarding *forwarding);

/* Withdraws this sender's frame, unless it is a stop. Returns whether it has been dropped. */
bool forward_queue_withdraw(struct forward_queue *queue, const void *user);

#endif
