/*
 * A write or an action, from its acceptance to its end. Blocking calls and pollers both go
 *
 *     change_from_write() or change_from_action()
 *     change_try(), again at `retry_ns` for as long as it says so
 *     change_end()
 *
 * and differ only in what they do between the tries.
 */
#ifndef LIB_DEVICE_CHANGE_H
#define LIB_DEVICE_CHANGE_H

#include "lib/bus/turn.h"

/* How far a stop has got. */
struct stop_progress {
    bool ever_sent;
    bool sent;        /* Since the device was last busy. */
    bool awaits_idle; /* It was sent to a busy device, and is to be sent again. */
    bool gave_way;    /* Its device was silent, and another stop was waiting for the bus. */
    bool
        turned_away; /* By a server, on connecting anew. Doing that again would end the same way. */
    bool awaits_port;  /* Another command has kept it out, and the user has been told. */
    unsigned setbacks; /* Each is worth another try, up to a point. */
    int64_t alone_ns;  /* By when a second device would have answered. 0 before the first try. */
};

struct change {
    sensorhal_device *device;
    struct permit permit;
    size_t count; /* 0 for an action. */
    sensorhal_point points[SENSORHAL_SLOTS];
    double values[SENSORHAL_SLOTS]; /* In the points' own units, whatever they are shown in. */
    int channel;
    sensorhal_action action;
    bool check_only; /* It ends where its first frame would go out. */

    int64_t retry_ns; /* When it is to be tried again, or 0. */
    struct stop_progress stop;
};

/* From now on, a stop of the device or the deadline ends the change. */
void change_init(struct change *change, sensorhal_device *device, int64_t deadline_ns);

/* The same for a blocking call, whose deadline is far enough for a restart and lost answers. */
void change_init_blocking(struct change *change, sensorhal_device *device);

bool change_is_stop(const struct change *change);

/* Returns whether it is a write that does nothing but switch outputs off. */
bool change_is_off(const struct change *change);

/* Starts the turn for a change's tries. */
void change_turn(struct change *change, struct turn *turn, sensorhal_error *error);

/* Lets the writes go that have waited for a stop. */
void change_end(const struct change *change);

#endif
