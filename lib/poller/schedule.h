/* When each device of a line is next polled, and how much of the line an absent one may take. */
#ifndef LIB_POLLER_SCHEDULE_H
#define LIB_POLLER_SCHEDULE_H

#include <sensorhal.h>

/* A polled device. Only its line's thread uses this, unless a part says otherwise. */
struct polled_device {
    sensorhal_device *device;

    /* schedule.c */
    int64_t slot_ns; /* The latest time on its grid of periods that has been served. */
    int64_t due_ns;
    int64_t started_ns; /* Of its latest poll. */
    unsigned failures;  /* Polls in a row. */
    int64_t opening_ns; /* How long it took the last time that it came back. */
    int64_t took_ns;    /* How long its next poll is expected to take. */
    bool cut_short;     /* Its latest poll was not given the whole timeout. */
    bool listening;     /* The answer to that may yet come, as stray bytes. */
    bool hinted;        /* Stray bytes did come, so it is given the whole timeout next. */
    int64_t hint_ns;    /* From when that may happen again. */
    bool gives_way;     /* It has yet to be opened, on a line where others are online already. */

    /* poll.c */
    int64_t read_ns;      /* When its latest successful poll began. */
    double setpoints_due; /* How many should be read back by now. */
    size_t next_setpoint; /* Where in its layout that goes on. */
    int64_t slowest_ns;   /* How late its answers have lately been. */
    int64_t opened_ns;    /* When a poll began to open it in full after a lazy start, or 0. */
    bool fast;

    /* fast_baud.c */
    int64_t speed_retry_ns; /* From when it may be asked to change its rate again. */
    int64_t speed_pause_ns; /* Doubles with each such change that fails. */
    unsigned speed_trouble;
    bool just_moved; /* No poll has succeeded since it went to the fast rate. */

    /* These are the bus holder's. */
    uint32_t armed_ms; /* The watchdog that the device is taken to have, or 0. */
    unsigned missed_feeds;
    int64_t missed_feed_ns;

    /* line.c */
    sensorhal_link reported;
    int64_t offline_ns; /* When it goes offline, unless it is heard before. */
};

struct schedule {
    struct polled_device *devices;
    size_t count;
    int64_t timeout_ns;
    bool two_rates; /* An absent device is looked for at both. */
};

/* Makes all polls due that have no time yet. */
void schedule_start(const struct schedule *schedule, int64_t now);

/* Returns the device whose poll is due first. */
struct polled_device *schedule_next(const struct schedule *schedule);

/* Returns how long the poll that starts now may wait for the device's first answer. */
int64_t schedule_patience(const struct schedule *schedule, struct polled_device *polled,
                          int64_t now);

/* Returns whether the device is away while others on its line answer. */
bool schedule_is_only_absence(const struct schedule *schedule, const struct polled_device *polled);

/* For stray bytes, which may be the answer of a device that is slow. Before schedule_advance(). */
void schedule_note_stray(const struct schedule *schedule, int64_t now);

/* For a device that something other than a poll has found to be away. */
void schedule_note_absence(struct polled_device *polled, int64_t now);

/* Returns whether the last opening of a lazy device lies far enough back for another. */
bool schedule_has_room_for_opening(const struct schedule *schedule, int64_t now);

/* For a device whose polls have yet to open it in full, which does not wait for its period. */
void schedule_note_opening(struct polled_device *polled, int64_t now);

/* For a device that is restarting: there is nothing to read before then, and all of it after. */
void schedule_note_restart(struct polled_device *polled, int64_t back_ns);

/* For a device that has been changed behind our back, and is to be opened anew. */
void schedule_note_change(struct polled_device *polled, int64_t now);

/* Returns how long the line can do other work now, and yet poll each device before it is offline.
 */
int64_t schedule_slack_ns(const struct schedule *schedule, int64_t now);

/* Makes each device due that is online and has not been polled since then. Returns whether any is.
 */
bool schedule_hurry(const struct schedule *schedule, int64_t since_ns);

/* Sets the next poll after one that ran from `started_ns` until now. */
void schedule_advance(const struct schedule *schedule, struct polled_device *polled, bool succeeded,
                      int64_t period_ns, int64_t started_ns, int64_t now);

#endif
