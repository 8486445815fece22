/* Another program's frame on a polled line, from its acceptance to its answer. */
#ifndef LIB_POLLER_FORWARDING_H
#define LIB_POLLER_FORWARDING_H

#include "lib/model/driver.h"
#include "lib/poller/schedule.h"

struct forwarding {
    /* Fixed when it is accepted. */
    sensorhal_frame frame;
    const struct scheme *scheme;
    struct frame_facts facts;
    bool reaches_polled; /* It is for at least one of the line's devices. */
    char peer[32];
    sensorhal_answer_fn done;
    void *user;

    /* The line's thread has these while `under_way`. Any thread may withdraw the permit. */
    struct permit permit;
    int64_t retry_ns;       /* When it is to be tried again. */
    int64_t wants_polls_ns; /* Since when it has waited for fresh polls, or 0. */

    /* Under the line's lock. */
    bool under_way;
    struct forwarding *next;
};

enum forwarding_step {
    FORWARDING_ENDED, /* Its sender has been told. */
    FORWARDING_WAITS, /* Until `retry_ns`. */
    FORWARDING_NEEDS_POLL,
};

/* Refuses what is known to be wrong, and makes a stop a barrier. The caller frees `*made`. */
sensorhal_status forwarding_accept(const struct schedule *schedule, const sensorhal_frame *frame,
                                   struct forwarding **made, sensorhal_error *error);

/* Returns whether it goes ahead of writes and polls. */
bool forwarding_is_urgent(const struct forwarding *forwarding);
bool forwarding_is_stop(const struct forwarding *forwarding);

/* For the line's thread. With `insists`, it is sent even if a device may then go offline. */
enum forwarding_step forwarding_try(struct forwarding *forwarding, const struct schedule *schedule,
                                    bool insists);

/* Tells the sender that it has not been sent, for the reason in `error`. */
void forwarding_refuse(const struct forwarding *forwarding, sensorhal_error *error);

#endif
