/* Closing a descriptor in a thread of its own, because that may block. */
#ifndef LIB_TRANSPORT_CLOSING_H
#define LIB_TRANSPORT_CLOSING_H

#include <pthread.h>
#include <stdbool.h>

/* Starts as all zeros. */
struct closing {
    bool under_way;
    pthread_t thread;
};

/* No other may be under way. */
void closing_begin(struct closing *closing, int descriptor);

/* Waits a moment, and returns whether none is under way any more. */
bool closing_is_done(struct closing *closing);

/* Leaves it to end by itself. */
void closing_abandon(struct closing *closing);

#endif
