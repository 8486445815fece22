/* When each device of a line is next polled, and how much of the line an absent one may take. */
#include "lib/poller/schedule.h"

#include "lib/base/clock.h"

/* A lost answer is made up for soon, whatever the period. */
#define RETRY_NS MILLISECONDS(100)
/* An absent device is retried often enough to be back within 3 s of answering again. */
#define RETURN_NS MILLISECONDS(2800)
#define LONGEST_RETRY_NS SECONDS(2)
#define SHORTEST_RETRY_NS SECONDS(1)
#define LONELY_RETRY_NS MILLISECONDS(500)

/* A round in which every lazy device was opened would take them all offline. */
#define BETWEEN_OPENINGS_NS MILLISECONDS(300)

/* Enough for a USB adapter that holds an answer for 16 ms. */
#define LEAST_PATIENCE_NS MILLISECONDS(20)
/* However long the timeout, a device's first miss must not take its neighbours offline, */
#define FIRST_MISS_PATIENCE_NS MILLISECONDS(500)
/* and the later ones must not keep a stop for one of them waiting. */
#define LATER_PATIENCE_NS MILLISECONDS(200)

#define AFTER_CHANGE_NS MILLISECONDS(30)
#define SLACK_MARGIN_NS MILLISECONDS(150) /* Or a poll period. Enough for a lost answer. */
#define LONGEST_SLACK_NS SECONDS(60)

enum {
    QUICK_RETRIES = 3,
    /* On a noisy line, waiting for absent devices in full takes one part in this many. */
    PATIENCE_SHARE = 30,
};

static bool is_absent(const struct polled_device *polled)
{
    return polled->failures >= QUICK_RETRIES;
}

static size_t count_absent(const struct schedule *schedule)
{
    size_t count = 0;

    for (size_t i = 0; i < schedule->count; i++)
        count += is_absent(&schedule->devices[i]);
    return count;
}

void schedule_start(const struct schedule *schedule, int64_t now)
{
    for (size_t i = 0; i < schedule->count; i++) {
        if (schedule->devices[i].due_ns == 0)
            schedule->devices[i].due_ns = now;
    }
}

/* On a line that has too much to carry, this makes the devices take turns. */
static int64_t waiting_since(const struct polled_device *polled)
{
    return longer(polled->due_ns, polled->started_ns);
}

struct polled_device *schedule_next(const struct schedule *schedule)
{
    struct polled_device *next = &schedule->devices[0];

    for (size_t i = 1; i < schedule->count; i++) {
        if (waiting_since(&schedule->devices[i]) < waiting_since(next))
            next = &schedule->devices[i];
    }
    return next;
}

bool schedule_is_only_absence(const struct schedule *schedule, const struct polled_device *polled)
{
    return is_absent(polled) && count_absent(schedule) < schedule->count;
}

/* Returns when the next poll of another device that is there is due. */
static int64_t next_neighbour_ns(const struct schedule *schedule,
                                 const struct polled_device *polled)
{
    int64_t due_ns = NEVER;

    for (size_t i = 0; i < schedule->count; i++) {
        if (&schedule->devices[i] != polled && !is_absent(&schedule->devices[i]))
            due_ns = shorter(due_ns, schedule->devices[i].due_ns);
    }
    return due_ns;
}

static int64_t affordable_ns(const struct schedule *schedule, const struct polled_device *polled,
                             int64_t now)
{
    const int64_t neighbour_ns = next_neighbour_ns(schedule, polled);
    const int64_t rates = schedule->two_rates && is_absent(polled) ? 2 : 1;

    if (polled->hinted || schedule->count == 1)
        return NEVER;
    if (neighbour_ns == NEVER)
        return polled->failures == 0 ? NEVER : LONGEST_RETRY_NS / rates / (int64_t)schedule->count;
    if (polled->failures == 0)
        return FIRST_MISS_PATIENCE_NS;
    return shorter(neighbour_ns - now, LATER_PATIENCE_NS) / rates;
}

int64_t schedule_patience(const struct schedule *schedule, struct polled_device *polled,
                          int64_t now)
{
    const int64_t patience_ns =
        longer(LEAST_PATIENCE_NS + 2 * polled->slowest_ns, affordable_ns(schedule, polled, now));

    if (polled->hinted)
        polled->hint_ns = now + PATIENCE_SHARE * schedule->timeout_ns *
                                    longer((int64_t)count_absent(schedule), 1);
    polled->hinted = false;
    polled->cut_short = patience_ns < schedule->timeout_ns;
    return shorter(patience_ns, schedule->timeout_ns);
}

void schedule_note_stray(const struct schedule *schedule, int64_t now)
{
    for (size_t i = 0; i < schedule->count; i++) {
        struct polled_device *const polled = &schedule->devices[i];

        if (polled->listening && now >= polled->hint_ns) {
            polled->hinted = true;
            polled->due_ns = shorter(polled->due_ns, now);
        }
    }
}

void schedule_note_absence(struct polled_device *polled, int64_t now)
{
    /* After a failed poll it is being looked for already, as often as the line can afford. */
    if (polled->failures == 0)
        polled->due_ns = shorter(polled->due_ns, now);
}

bool schedule_has_room_for_opening(const struct schedule *schedule, int64_t now)
{
    for (size_t i = 0; i < schedule->count; i++) {
        if (now - schedule->devices[i].opened_ns < BETWEEN_OPENINGS_NS)
            return false;
    }
    return true;
}

void schedule_note_opening(struct polled_device *polled, int64_t now)
{
    polled->due_ns = shorter(polled->due_ns, now + RETRY_NS);
}

void schedule_note_restart(struct polled_device *polled, int64_t back_ns)
{
    polled->due_ns = back_ns;
}

/* The pause lets a program's next few frames through first, each of which may be a change too. */
void schedule_note_change(struct polled_device *polled, int64_t now)
{
    polled->due_ns = shorter(polled->due_ns, now + AFTER_CHANGE_NS);
    polled->took_ns = longer(polled->took_ns, polled->opening_ns);
}

int64_t schedule_slack_ns(const struct schedule *schedule, int64_t now)
{
    int64_t slack_ns = LONGEST_SLACK_NS;

    for (size_t i = 0; i < schedule->count; i++) {
        const struct polled_device *const polled = &schedule->devices[i];
        int64_t polls_ns = 0; /* Its own, and those that come before it. */

        for (size_t j = 0; j < schedule->count; j++) {
            if (waiting_since(&schedule->devices[j]) <= waiting_since(polled))
                polls_ns += schedule->devices[j].took_ns;
        }
        polls_ns += longer(MILLISECONDS(sensorhal_device_poll_ms(polled->device)), SLACK_MARGIN_NS);
        if (polled->offline_ns != NEVER)
            slack_ns = shorter(slack_ns, polled->offline_ns - now - polls_ns);
    }
    return slack_ns;
}

bool schedule_hurry(const struct schedule *schedule, int64_t since_ns)
{
    bool any = false;

    for (size_t i = 0; i < schedule->count; i++) {
        struct polled_device *const polled = &schedule->devices[i];

        if (polled->offline_ns != NEVER && polled->started_ns < since_ns) {
            polled->due_ns = shorter(polled->due_ns, since_ns);
            any = true;
        }
    }
    return any;
}

/* A poll that began after a late answer must have come has seen it, if there was one. */
static void stop_listening(const struct schedule *schedule, int64_t started_ns)
{
    for (size_t i = 0; i < schedule->count; i++) {
        struct polled_device *const other = &schedule->devices[i];

        if (started_ns > other->started_ns + schedule->timeout_ns + RETRY_NS)
            other->listening = false;
    }
}

/* A poll that is late by one period is made up for. Any before that are given up. */
static int64_t next_slot(struct polled_device *polled, int64_t period_ns, int64_t started_ns,
                         int64_t now)
{
    if (period_ns == 0)
        return now;
    if (polled->slot_ns == 0)
        polled->slot_ns = started_ns;
    else if (started_ns >= polled->slot_ns + period_ns)
        polled->slot_ns += longer((started_ns - polled->slot_ns) / period_ns - 1, 1) * period_ns;
    return polled->slot_ns + period_ns;
}

static int64_t next_try_ns(const struct schedule *schedule, const struct polled_device *polled,
                           int64_t period_ns, int64_t now)
{
    if (polled->hinted)
        return now;
    if (polled->failures <= QUICK_RETRIES)
        return now + shorter(period_ns, RETRY_NS);
    if (polled->failures == QUICK_RETRIES + 1 || count_absent(schedule) == schedule->count)
        return now + LONELY_RETRY_NS;
    return polled->started_ns +
           longer(SHORTEST_RETRY_NS, shorter(RETURN_NS - polled->opening_ns, LONGEST_RETRY_NS));
}

/* Several openings in a row would take the neighbours offline, so their polls come in between. */
static void put_off_openings(const struct schedule *schedule, int64_t now)
{
    for (size_t i = 0; i < schedule->count; i++) {
        if (schedule->devices[i].gives_way)
            schedule->devices[i].due_ns = now;
    }
}

void schedule_advance(const struct schedule *schedule, struct polled_device *polled, bool succeeded,
                      int64_t period_ns, int64_t started_ns, int64_t now)
{
    if (succeeded && (is_absent(polled) || polled->opening_ns == 0)) {
        polled->slot_ns = 0;
        polled->opening_ns = now - started_ns;
    }
    if (polled->gives_way)
        put_off_openings(schedule, now);
    polled->gives_way = false;
    stop_listening(schedule, started_ns);
    polled->listening = !succeeded && polled->cut_short;
    polled->started_ns = started_ns;
    polled->took_ns = now - started_ns;
    polled->failures = succeeded ? 0 : (unsigned)shorter(polled->failures + 1, QUICK_RETRIES + 2);
    polled->due_ns = next_slot(polled, period_ns, started_ns, now);
    if (succeeded) {
        polled->hinted = false;
        polled->hint_ns = 0;
    } else {
        polled->due_ns = next_try_ns(schedule, polled, period_ns, now);
    }
}
