/* Changes that wait for a line's thread. */
#ifndef LIB_POLLER_CHANGE_QUEUE_H
#define LIB_POLLER_CHANGE_QUEUE_H

#include "lib/device/change.h"

/* A stop for a silent device takes its time, so it does not hold up one that will work. */
enum urgency { URGENCY_CHANGE, URGENCY_STOP_OFFLINE, URGENCY_STOP };

/* One who waits for a change's outcome. */
struct caller {
    sensorhal_done_fn done;
    void *user;
    int64_t deadline_ns;
    struct caller *next;
};

struct queued_change {
    /* The line's thread has these while `under_way`. Any thread may withdraw the permit. */
    struct change change;
    enum urgency urgency;

    /* The queue's owner does the locking for these. */
    bool under_way;
    struct caller *callers; /* Stops for one device share one place. NULL once all are told. */
    struct queued_change *next;
};

/* By urgency, and else in order of arrival. All zeros is empty. Its owner does the locking. */
struct change_queue {
    struct queued_change *first;
};

/* Fails as the change would if the device is not online, unless it is one that goes out anyway. */
sensorhal_status change_check_link(const struct change *change, sensorhal_error *error);

/* Gives the change one try. Needs no lock. */
sensorhal_status queued_change_try(struct queued_change *queued, sensorhal_error *error);

/* Tells the callers, and frees them. Must not have the lock. */
void callers_tell(struct caller *callers, sensorhal_status status, sensorhal_error *error);

/* Takes the change over if it succeeds. Fails with SENSORHAL_E_BUSY when too many wait. */
sensorhal_status change_queue_add(struct change_queue *queue, const struct change *change,
                                  struct caller caller, sensorhal_error *error);

/* Returns the first that can be tried now, or NULL. Lowers `*next_ns` to when another can. */
struct queued_change *change_queue_first_due(const struct change_queue *queue, int64_t now,
                                             int64_t *next_ns);

/*
 * After a try. Drops the change unless it is to be tried again, and returns the callers that are to
 * be told: all of a change that has ended, and those of a stop who have waited long enough.
 */
struct caller *change_queue_settle(struct change_queue *queue, struct queued_change *queued);

/* Withdraws this caller's change, unless it is a stop. Returns whether none of it had been sent. */
bool change_queue_withdraw(struct change_queue *queue, const void *user);

/* Passes a device's stops on to the queue of the device that takes its place. */
void change_queue_hand_over(struct change_queue *from, const sensorhal_device *device,
                            struct change_queue *to, sensorhal_device *successor);

#endif
