/*
 * Keeping a line's watchdogs fed. Polls do that, until something holds them up: the opening of
 * other devices, or answers that do not come. So before every request on the line, whoever makes
 * it, each device that might not outlast that request is asked something short.
 */
#ifndef LIB_POLLER_WATCHDOG_H
#define LIB_POLLER_WATCHDOG_H

#include "lib/poller/schedule.h"

struct watchdogs {
    const struct schedule *schedule;
    bool were_armed; /* By the line that this one has taken over from. */
    bool feeding;    /* The bus holder's. */
};

/* Has each `watchdog` set now and whenever its device is identified, and keeps it fed. Blocks. */
void watchdogs_start(struct watchdogs *watchdogs, const struct schedule *schedule);

/* The devices stay armed. Blocks. */
void watchdogs_stop(struct watchdogs *watchdogs);

/*
 * Works out the longest that a device goes without a request if one frame on its line is lost.
 * `devices` are all those of its rig. No I/O.
 */
int64_t watchdog_gap_ns(sensorhal_device *device, sensorhal_device *const *devices, size_t count);

#endif
