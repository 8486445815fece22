/* When each device of a line is next polled, and how much of the line an absent one may take. */
#ifndef LIB_POLLER_SCHEDULE_H
#define LIB_POLLER_SCHEDULE_H

#include <sensorhal.h>

/* A polled device. Only its line's thread uses this. */
struct subject {
    sensorhal_device *device;

    /* schedule.c */
    int64_t slot_ns; /* The latest time on its grid of periods that has been served. */
    int64_t due_ns;
    int64_t started_ns; /* Of its latest poll. */
    int64_t patient_ns; /* From when an absent device is given the whole timeout again. */
    unsigned failures;  /* Polls in a row. */

    /* poll.c */
    int64_t read_ns;        /* When its latest successful poll began. */
    double setpoints_due;   /* How many should be read back by now. */
    size_t next_setpoint;   /* Where in its layout that goes on. */
    int64_t speed_retry_ns; /* From when it may be asked to change its rate again. */
    bool fast;

    /* line.c */
    sensorhal_link reported;
    int64_t offline_ns; /* When it goes offline, unless it is heard before. */
};

struct schedule {
    struct subject *subjects;
    size_t count;
    int64_t idle_ns;    /* How long the line has had nothing to do since the last patient knock. */
    int64_t patient_ns; /* From when idle time may pay for another. */
};

void schedule_start(struct schedule *schedule, int64_t now);

/* Returns the device whose poll is due first. */
struct subject *schedule_next(const struct schedule *schedule);

/* Returns whether the poll that starts now may wait for the bus's whole timeout. */
bool schedule_grant_patience(struct schedule *schedule, struct subject *subject, int64_t timeout_ns,
                             int64_t now);

/* Sets the next poll after one that ran from `started_ns` until now. */
void schedule_advance(const struct schedule *schedule, struct subject *subject, bool succeeded,
                      int64_t period_ns, int64_t started_ns, int64_t now);

#endif
