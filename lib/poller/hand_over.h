/*
 * Passing lines from one poller to the poller that replaces it.
 *
 * A new line shows the old one's samples and takes changes at once. Its bus is held, though, until
 * the old line's thread has finished its exchange and passed on the rest. So no line waits for
 * another, and the caller for none.
 */
#ifndef LIB_POLLER_HAND_OVER_H
#define LIB_POLLER_HAND_OVER_H

#include "lib/bus/turn.h"
#include "lib/poller/schedule.h"

struct line;

/* A port with a new name may be any of those that are given up, so it waits for them all. */
struct departures {
    atomic_size_t left;
    struct line *waiting;
};

/* A line's part in it. All zeros is none. */
struct hand_over {
    /* An old line's. Set under its lock, before it is asked to stop. One of the two is NULL. */
    struct line *successor;
    struct departures *departures;

    /* A new line's. */
    bool is_held;
    struct turn turn;
    struct line *next_waiting;
};

/* Takes the lists of both pollers. `departures` must be zeros, and last as long as `old`. */
void hand_over_begin(struct line *old, struct line *lines, struct departures *departures);

/* ---- For the old line's thread, or for anyone once that has ended. ------------------------- */

/* Returns the device that takes this one's place, or NULL. A running line needs its lock. */
struct polled_device *hand_over_successor(const struct line *line, const sensorhal_device *device);

/* Lets the successor, if any, show the outcome of a change. Needs the line's lock. */
void hand_over_show(const struct line *line, sensorhal_device *device);

/* Returns whether the device is to stay at the fast rate for its successor. Takes the bus. */
bool hand_over_keeps_rate(const struct line *line, const sensorhal_device *device);

/* Passes on or closes the port, and lets the new lines begin. Does nothing if there are none. */
void hand_over_finish(struct line *line);

#endif
