/* When each device of a line is next polled, and how much of the line an absent one may take. */
#include "lib/poller/schedule.h"

#include "lib/base/clock.h"

/* A lost answer is made up for soon, whatever the period. */
#define RETRY_NS MILLISECONDS(100)
/* An absent device is knocked at often enough to be back within 3 s of answering again. */
#define RETURN_NS MILLISECONDS(2800)
#define LONGEST_KNOCK_NS SECONDS(2)
#define SHORTEST_KNOCK_NS SECONDS(1)
#define LONELY_KNOCK_NS MILLISECONDS(500)

/* Enough for a USB adapter that holds an answer for 16 ms. */
#define LEAST_PATIENCE_NS MILLISECONDS(20)
/* However long the timeout, a device's first miss must not take its neighbours offline, */
#define FIRST_MISS_PATIENCE_NS MILLISECONDS(500)
/* and the later ones must not keep a stop for one of them waiting. */
#define LATER_PATIENCE_NS MILLISECONDS(200)

enum {
    QUICK_RETRIES = 3,
    /* On a noisy line, waiting for absent devices in full takes one part in this many. */
    PATIENCE_SHARE = 30,
};

static bool is_absent(const struct subject *subject)
{
    return subject->failures >= QUICK_RETRIES;
}

static size_t count_absent(const struct schedule *schedule)
{
    size_t count = 0;

    for (size_t i = 0; i < schedule->count; i++)
        count += is_absent(&schedule->subjects[i]);
    return count;
}

void schedule_start(const struct schedule *schedule, int64_t now)
{
    for (size_t i = 0; i < schedule->count; i++)
        schedule->subjects[i].due_ns = now;
}

/* On a line that has too much to carry, this makes the devices take turns. */
static int64_t waiting_since(const struct subject *subject)
{
    return longer(subject->due_ns, subject->started_ns);
}

struct subject *schedule_next(const struct schedule *schedule)
{
    struct subject *next = &schedule->subjects[0];

    for (size_t i = 1; i < schedule->count; i++) {
        if (waiting_since(&schedule->subjects[i]) < waiting_since(next))
            next = &schedule->subjects[i];
    }
    return next;
}

bool schedule_is_only_absence(const struct schedule *schedule, const struct subject *subject)
{
    return is_absent(subject) && count_absent(schedule) < schedule->count;
}

/* Returns when the next poll of another device that is there is due. */
static int64_t next_neighbour_ns(const struct schedule *schedule, const struct subject *subject)
{
    int64_t due_ns = NEVER;

    for (size_t i = 0; i < schedule->count; i++) {
        if (&schedule->subjects[i] != subject && !is_absent(&schedule->subjects[i]))
            due_ns = shorter(due_ns, schedule->subjects[i].due_ns);
    }
    return due_ns;
}

static int64_t affordable_ns(const struct schedule *schedule, const struct subject *subject,
                             int64_t now)
{
    const int64_t neighbour_ns = next_neighbour_ns(schedule, subject);
    const int64_t rates = schedule->two_rates && is_absent(subject) ? 2 : 1;

    if (subject->hinted || schedule->count == 1)
        return NEVER;
    if (neighbour_ns == NEVER)
        return subject->failures == 0 ? NEVER : LONGEST_KNOCK_NS / rates / (int64_t)schedule->count;
    if (subject->failures == 0)
        return FIRST_MISS_PATIENCE_NS;
    return shorter(neighbour_ns - now, LATER_PATIENCE_NS) / rates;
}

int64_t schedule_patience(const struct schedule *schedule, struct subject *subject, int64_t now)
{
    const int64_t patience_ns =
        longer(LEAST_PATIENCE_NS + 2 * subject->slowest_ns, affordable_ns(schedule, subject, now));

    if (subject->hinted)
        subject->hint_ns = now + PATIENCE_SHARE * schedule->timeout_ns *
                                     longer((int64_t)count_absent(schedule), 1);
    subject->hinted = false;
    subject->cut_short = patience_ns < schedule->timeout_ns;
    return shorter(patience_ns, schedule->timeout_ns);
}

void schedule_note_stray(const struct schedule *schedule, int64_t now)
{
    for (size_t i = 0; i < schedule->count; i++) {
        struct subject *const subject = &schedule->subjects[i];

        if (subject->listening && now >= subject->hint_ns) {
            subject->hinted = true;
            subject->due_ns = shorter(subject->due_ns, now);
        }
    }
}

void schedule_note_absence(struct subject *subject, int64_t now)
{
    /* After a failed poll it is being looked for already, as often as the line can afford. */
    if (subject->failures == 0)
        subject->due_ns = shorter(subject->due_ns, now);
}

void schedule_note_restart(struct subject *subject, int64_t back_ns)
{
    subject->due_ns = back_ns;
}

/* A poll that began after a late answer must have come has seen it, if there was one. */
static void stop_listening(const struct schedule *schedule, int64_t started_ns)
{
    for (size_t i = 0; i < schedule->count; i++) {
        struct subject *const other = &schedule->subjects[i];

        if (started_ns > other->started_ns + schedule->timeout_ns + RETRY_NS)
            other->listening = false;
    }
}

/* A poll that is late by one period is made up for. Any before that are given up. */
static int64_t next_slot(struct subject *subject, int64_t period_ns, int64_t started_ns,
                         int64_t now)
{
    if (period_ns == 0)
        return now;
    if (subject->slot_ns == 0)
        subject->slot_ns = started_ns;
    else if (started_ns >= subject->slot_ns + period_ns)
        subject->slot_ns += longer((started_ns - subject->slot_ns) / period_ns - 1, 1) * period_ns;
    return subject->slot_ns + period_ns;
}

static int64_t next_try_ns(const struct schedule *schedule, const struct subject *subject,
                           int64_t period_ns, int64_t now)
{
    if (subject->hinted)
        return now;
    if (subject->failures <= QUICK_RETRIES)
        return now + shorter(period_ns, RETRY_NS);
    if (subject->failures == QUICK_RETRIES + 1 || count_absent(schedule) == schedule->count)
        return now + LONELY_KNOCK_NS;
    return subject->started_ns +
           longer(SHORTEST_KNOCK_NS, shorter(RETURN_NS - subject->opening_ns, LONGEST_KNOCK_NS));
}

void schedule_advance(const struct schedule *schedule, struct subject *subject, bool succeeded,
                      int64_t period_ns, int64_t started_ns, int64_t now)
{
    if (succeeded && (is_absent(subject) || subject->opening_ns == 0)) {
        subject->slot_ns = 0;
        subject->opening_ns = now - started_ns;
    }
    stop_listening(schedule, started_ns);
    subject->listening = !succeeded && subject->cut_short;
    subject->started_ns = started_ns;
    subject->failures = succeeded ? 0 : (unsigned)shorter(subject->failures + 1, QUICK_RETRIES + 2);
    subject->due_ns = next_slot(subject, period_ns, started_ns, now);
    if (succeeded) {
        subject->hinted = false;
        subject->hint_ns = 0;
    } else {
        subject->due_ns = next_try_ns(schedule, subject, period_ns, now);
    }
}
