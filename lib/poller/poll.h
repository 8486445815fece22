/* What a poller says to one device. */
#ifndef LIB_POLLER_POLL_H
#define LIB_POLLER_POLL_H

#include "lib/poller/schedule.h"

struct poll {
    /* What to do. */
    struct polled_device *polled;
    int64_t started_ns;
    int64_t period_ns;
    int64_t patience_ns;
    bool expects_silence;
    bool may_open; /* A lazy device may be opened in full for no other reason than being ready. */
    bool crowded;  /* Opening the line's devices one after the other would take over a second. */

    /* What was read. */
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count;
    bool presumed;   /* It has yet to be opened in full. */
    unsigned strays; /* The bus's count afterwards. */
};

/* Reads the measurements and some of the setpoints. Then moves the device to the fast rate. */
sensorhal_status poll_device(struct poll *poll);

/* Says something to a device at the fast rate, which keeps all that are at that rate there. */
void poll_keep_fast(struct polled_device *polled);

/* Puts a device back to the base rate. */
void poll_slow_down(struct polled_device *polled);

#endif
