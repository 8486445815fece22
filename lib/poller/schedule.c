/* When each device of a line is next polled, and how much of the line an absent one may take. */
#include "lib/poller/schedule.h"

#include "lib/clock.h"

/* A lost answer is made up for soon, whatever the period. */
#define RETRY_NS MILLISECONDS(100)
/* An absent device is knocked at often enough to be back within 3 s of answering again. */
#define KNOCK_NS SECONDS(2)
#define LONELY_KNOCK_NS MILLISECONDS(500)

enum {
    QUICK_RETRIES = 3,
    /* Waiting for absent devices in full takes one part in this many of a busy line. */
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

void schedule_start(struct schedule *schedule, int64_t now)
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

bool schedule_grant_patience(struct schedule *schedule, struct subject *subject, int64_t timeout_ns,
                             int64_t now)
{
    if (!is_absent(subject))
        return true;

    const size_t absent = count_absent(schedule);
    const int64_t interval_ns = (int64_t)absent * PATIENCE_SHARE * timeout_ns;
    const bool harms_nobody = absent == schedule->count && (int64_t)absent * timeout_ns < KNOCK_NS;
    const bool line_has_room = schedule->idle_ns > 2 * timeout_ns && now >= schedule->patient_ns;

    if (subject->patient_ns == 0)
        subject->patient_ns = now + interval_ns;
    if (!harms_nobody && !line_has_room && now < subject->patient_ns)
        return false;
    subject->patient_ns = now + interval_ns;
    schedule->patient_ns = now + KNOCK_NS - RETRY_NS;
    schedule->idle_ns = 0;
    return true;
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

void schedule_advance(const struct schedule *schedule, struct subject *subject, bool succeeded,
                      int64_t period_ns, int64_t started_ns, int64_t now)
{
    if (succeeded && is_absent(subject))
        subject->slot_ns = subject->patient_ns = 0;
    subject->started_ns = started_ns;
    subject->failures = succeeded ? 0 : (unsigned)shorter(subject->failures + 1, QUICK_RETRIES + 2);
    subject->due_ns = next_slot(subject, period_ns, started_ns, now);
    if (succeeded)
        return;
    if (subject->failures <= QUICK_RETRIES)
        subject->due_ns = now + shorter(period_ns, RETRY_NS);
    else if (subject->failures == QUICK_RETRIES + 1 || count_absent(schedule) == schedule->count)
        subject->due_ns = now + LONELY_KNOCK_NS;
    else
        subject->due_ns = started_ns + KNOCK_NS;
}
