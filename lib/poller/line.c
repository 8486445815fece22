/* The thread that polls one bus. */
#include "lib/poller/line.h"

#include "lib/bus/bus.h"
#include "lib/clock.h"
#include "lib/poller/poll.h"
#include "lib/sync.h"

#include <stdlib.h>

/* Writes go ahead of polls, but once a poll is this late the two take turns. */
#define POLL_LAG_NS MILLISECONDS(100)

struct line *line_create(sensorhal_bus *bus, struct outlet *outlet)
{
    struct line *const line = malloc(sizeof *line);

    if (line) {
        *line =
            (struct line){.bus = bus, .outlet = outlet, .keep_fast_ns = NEVER, .step_ns = NEVER};
        pthread_mutex_init(&line->lock, NULL);
        monotonic_cond_init(&line->woken);
    }
    return line;
}

void line_free(struct line *line)
{
    pthread_cond_destroy(&line->woken);
    pthread_mutex_destroy(&line->lock);
    free(line->schedule.subjects);
    free(line);
}

static struct subject *find_subject(const struct line *line, const sensorhal_device *device)
{
    for (size_t i = 0; i < line->schedule.count; i++) {
        if (line->schedule.subjects[i].device == device)
            return &line->schedule.subjects[i];
    }
    return NULL;
}

bool line_has(const struct line *line, const sensorhal_device *device)
{
    return find_subject(line, device) != NULL;
}

sensorhal_status line_add(struct line *line, sensorhal_device *device, sensorhal_error *error)
{
    struct schedule *const schedule = &line->schedule;
    struct subject *const subjects =
        reallocarray(schedule->subjects, schedule->count + 1, sizeof *subjects);

    if (!subjects)
        return FAIL_MEMORY(error);
    schedule->subjects = subjects;
    subjects[schedule->count++] = (struct subject){.device = device, .offline_ns = NEVER};
    return SENSORHAL_OK;
}

/* Tells the user once when a device has gone offline, and notes when that would next be. */
static void watch_link(const struct line *line, struct subject *subject)
{
    sensorhal_device *const device = subject->device;
    const sensorhal_link before = subject->reported;
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    pthread_mutex_lock(&device->lock);
    subject->reported = device_link(device, now_ns());

    const bool online = subject->reported == SENSORHAL_LINK_ONLINE;
    subject->offline_ns = online ? device_offline_at(device) : NEVER;
    for (size_t i = 0; i < device->layout.count && !online; i++) {
        if (device->layout.points[i].flags & SENSORHAL_POINT_POLLED)
            points[count++] = device->layout.points[i].number;
    }
    pthread_mutex_unlock(&device->lock);
    if (!online && subject->reported != before)
        outlet_publish(line->outlet, device, points, count);
}

static void note_fast_traffic(struct line *line, const struct subject *subject, int64_t when_ns)
{
    if (subject->fast)
        line->keep_fast_ns = when_ns + subject->device->scheme->speed_lasts_ns / 3;
}

static void poll_subject(struct line *line, struct subject *subject, int64_t now)
{
    struct poll poll;

    line->schedule.timeout_ns = MILLISECONDS(atomic_load(&line->bus->timeout_ms));
    line->schedule.two_rates = line->bus->fast_baud != 0;
    poll.subject = subject;
    poll.started_ns = now;
    poll.period_ns = MILLISECONDS(sensorhal_device_poll_ms(subject->device));
    poll.patience_ns = schedule_patience(&line->schedule, subject, now);
    poll.expects_silence = schedule_is_only_absence(&line->schedule, subject);

    const bool succeeded = poll_device(&poll) == SENSORHAL_OK;
    if (poll.strays != line->strays)
        schedule_note_stray(&line->schedule, now_ns());
    line->strays = poll.strays;
    schedule_advance(&line->schedule, subject, succeeded, poll.period_ns, now, now_ns());
    note_fast_traffic(line, subject, now);
    if (succeeded)
        outlet_publish(line->outlet, subject->device, poll.points, poll.count);
    watch_link(line, subject);
}

static void carry_out(const struct line *line, struct order *order)
{
    struct subject *const subject = find_subject(line, order->change.device);

    order_carry_out(order);
    watch_link(line, subject);
    if (subject->reported != SENSORHAL_LINK_ONLINE)
        schedule_note_absence(subject, now_ns());
}

static void keep_fast(struct line *line, int64_t now)
{
    line->keep_fast_ns = NEVER;
    for (size_t i = 0; i < line->schedule.count && line->keep_fast_ns == NEVER; i++) {
        struct subject *const subject = &line->schedule.subjects[i];

        if (subject->fast)
            poll_keep_fast(subject);
        note_fast_traffic(line, subject, now);
    }
}

/* Does what is due besides polls and changes. Returns when more of it will be. */
static int64_t do_chores(struct line *line, int64_t now)
{
    if (now >= line->keep_fast_ns)
        keep_fast(line, now);

    int64_t next_ns = line->keep_fast_ns;
    for (size_t i = 0; i < line->schedule.count; i++) {
        struct subject *const subject = &line->schedule.subjects[i];

        if (now >= subject->offline_ns)
            watch_link(line, subject);
        next_ns = shorter(next_ns, subject->offline_ns);
    }
    return next_ns;
}

/*
 * Sleeps until `until_ns` or an order, and takes that order unless a poll must come first. Returns
 * false when the thread is to end.
 */
static bool await_work(struct line *line, int64_t until_ns, bool poll_first, struct order **order)
{
    pthread_mutex_lock(&line->lock);
    line->step_ns = NEVER;
    while (line->running && !line->orders.first && now_ns() < until_ns)
        cond_wait_until(&line->woken, &line->lock, until_ns);
    line->step_ns = now_ns();

    const bool running = line->running;
    const bool urgent = line->orders.first && line->orders.first->urgency == URGENCY_STOP;
    *order = running && (urgent || !poll_first) ? orders_take_first(&line->orders) : NULL;
    pthread_mutex_unlock(&line->lock);
    return running;
}

/* A stop that was accepted is still sent. */
static void wind_down(struct line *line)
{
    for (;;) {
        pthread_mutex_lock(&line->lock);

        struct order *const order = orders_take_first(&line->orders);
        pthread_mutex_unlock(&line->lock);
        if (!order)
            break;
        if (order_is_stop(order))
            order_carry_out(order);
        else
            order_cancel(order);
    }
    for (size_t i = 0; i < line->schedule.count; i++) {
        poll_arm_watchdog(&line->schedule.subjects[i], false);
        poll_slow_down(&line->schedule.subjects[i]);
    }
    pthread_mutex_lock(&line->lock);
    line->step_ns = NEVER;
    pthread_mutex_unlock(&line->lock);
}

static void *run(void *argument)
{
    struct line *const line = argument;
    struct order *order = NULL;
    bool after_order = false;
    int64_t long_order_ns = 0; /* After a stop for a silent device, each due poll goes first. */

    for (size_t i = 0; i < line->schedule.count && line->arms_watchdogs; i++)
        poll_arm_watchdog(&line->schedule.subjects[i], true);
    schedule_start(&line->schedule, now_ns());
    for (;;) {
        const int64_t chores_ns = do_chores(line, now_ns());
        struct subject *const subject = schedule_next(&line->schedule);
        const bool poll_first = (after_order && now_ns() - subject->due_ns > POLL_LAG_NS) ||
                                longer(subject->due_ns, subject->started_ns) < long_order_ns;

        if (!await_work(line, shorter(subject->due_ns, chores_ns), poll_first, &order))
            break;

        const int64_t now = now_ns();
        after_order = order != NULL;
        if (order) {
            const bool in_vain = order->urgency == URGENCY_STOP_OFFLINE;

            carry_out(line, order);
            long_order_ns = in_vain ? now_ns() : long_order_ns;
        } else if (now >= subject->due_ns) {
            poll_subject(line, subject, now);
        }
    }
    wind_down(line);
    return NULL;
}

sensorhal_status line_start(struct line *line, bool arm_watchdogs, sensorhal_error *error)
{
    line->arms_watchdogs = arm_watchdogs;
    pthread_mutex_lock(&line->lock);

    const int cause = thread_start(&line->thread, run, line);
    line->running = line->has_thread = cause == 0;
    pthread_mutex_unlock(&line->lock);
    if (cause != 0)
        return FAIL(error, SENSORHAL_E_SYSTEM, "%s: cannot start a thread: %s",
                    line->bus->port_text, ERRNO_TEXT(cause));
    return SENSORHAL_OK;
}

void line_ask_to_stop(struct line *line)
{
    pthread_mutex_lock(&line->lock);
    line->running = false;
    pthread_cond_signal(&line->woken);
    pthread_mutex_unlock(&line->lock);
}

void line_await_stop(struct line *line)
{
    if (line->has_thread)
        pthread_join(line->thread, NULL);
    line->has_thread = false;
}

sensorhal_status line_place(struct line *line, const struct order *order, sensorhal_error *error)
{
    pthread_mutex_lock(&line->lock);

    const sensorhal_status status =
        line->running ? orders_add(&line->orders, order, error)
                      : DEVICE_FAIL(order->change.device, error, SENSORHAL_E_CANCELLED,
                                    "not sent, because the poller is not running");
    pthread_cond_signal(&line->woken);
    pthread_mutex_unlock(&line->lock);
    return status;
}

bool line_withdraw(struct line *line, const void *user)
{
    pthread_mutex_lock(&line->lock);

    const bool withdrawn = orders_withdraw(&line->orders, user);
    pthread_mutex_unlock(&line->lock);
    return withdrawn;
}

int64_t line_stall_ns(struct line *line)
{
    pthread_mutex_lock(&line->lock);

    const int64_t step_ns = line->step_ns;
    pthread_mutex_unlock(&line->lock);
    return step_ns == NEVER ? 0 : now_ns() - step_ns;
}
