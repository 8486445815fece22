/* Waiting for a descriptor until a given time, in a way that another thread can cut short. */
#ifndef LIB_TRANSPORT_DEADLINE_H
#define LIB_TRANSPORT_DEADLINE_H

#include <sensorhal.h>
#include <stdatomic.h>

/* A call is cancelled once `count` differs from what it was when the call began. */
struct cancellation {
    atomic_uint count;
    int descriptor; /* An eventfd, which wakes the one thread that has the bus. */
};

struct deadline {
    int64_t at_ns;
    struct cancellation *cancellation; /* NULL if the wait cannot be cancelled. */
    unsigned mark;                     /* The count when the call began. */
};

/* Safe in a signal handler. */
void cancellation_raise(struct cancellation *cancellation);

bool deadline_cancelled(const struct deadline *deadline);

/*
 * Waits for poll() events, or with a descriptor of -1 for the time alone. A descriptor is looked at
 * once even if the time is up. Returns SENSORHAL_OK, SENSORHAL_E_TIMEOUT or SENSORHAL_E_CANCELLED.
 */
sensorhal_status deadline_wait(const struct deadline *deadline, int descriptor, short events);

#endif
