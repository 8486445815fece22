/* The thread that polls one bus. */
#include "lib/poller/line.h"

#include "lib/base/clock.h"
#include "lib/base/sync.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"
#include "lib/poller/poll.h"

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

/* Only a line that could not be started has orders left, which were handed over to it. */
void line_free(struct line *line)
{
    while (line->orders.first) {
        struct change *const change = &line->orders.first->change;
        sensorhal_error error;

        change->retry_ns = 0;

        const sensorhal_status status =
            DEVICE_FAIL(change->device, &error, SENSORHAL_E_UNCONFIRMED,
                        "the stop was not confirmed before the poller stopped");
        callers_tell(orders_settle(&line->orders, line->orders.first), status, &error);
    }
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

static void settle(struct line *line, struct order *order, sensorhal_status status,
                   sensorhal_error *error)
{
    pthread_mutex_lock(&line->lock);

    struct caller *const callers = orders_settle(&line->orders, order);
    pthread_mutex_unlock(&line->lock);
    callers_tell(callers, status, error);
}

static void carry_out(struct line *line, struct order *order)
{
    sensorhal_device *const device = order->change.device;
    struct subject *const subject = find_subject(line, device);
    const sensorhal_action action = order->change.action;
    sensorhal_error error;
    const sensorhal_status status = order_try(order, &error);

    settle(line, order, status, &error);
    watch_link(line, subject);
    if (action == SENSORHAL_RESET && status == SENSORHAL_OK)
        schedule_note_restart(subject, now_ns() + device_restart_ns(device));
    else if (subject->reported != SENSORHAL_LINK_ONLINE)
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
    struct order *due = NULL;

    pthread_mutex_lock(&line->lock);
    line->step_ns = NEVER;
    while (line->running && !(due = orders_first_due(&line->orders, now_ns(), &until_ns)) &&
           now_ns() < until_ns)
        cond_wait_until(&line->woken, &line->lock, until_ns);
    line->step_ns = now_ns();

    const bool running = line->running;
    *order = due && (due->urgency == URGENCY_STOP || !poll_first) ? due : NULL;
    if (*order)
        due->under_way = true;
    pthread_mutex_unlock(&line->lock);
    return running;
}

static void set_polled(const struct line *line, bool polled)
{
    struct turn turn;

    bus_take(line->bus, &turn);
    line->bus->polled = polled;
    line->bus->polling_thread = pthread_self();
    turn_release(&turn);
}

/*
 * Returns the order to deal with next, or NULL at the end. A stop that has been sent and waits for
 * its device is left to the successor, if there is one.
 */
static struct order *take_leftover(struct line *line)
{
    struct order *chosen = NULL;

    pthread_mutex_lock(&line->lock);
    for (struct order *order = line->orders.first; order; order = order->next) {
        if (order->change.stop.awaits_idle && find_subject(line, order->change.device)->successor)
            continue;
        if (!chosen || order->change.retry_ns < chosen->change.retry_ns)
            chosen = order;
    }
    if (chosen)
        chosen->under_way = true;
    line->step_ns = now_ns();
    pthread_mutex_unlock(&line->lock);
    return chosen;
}

/* A stop is still seen through, unless the wait for its device would hold up the next poller. */
static void wind_down(struct line *line)
{
    for (struct order *order; (order = take_leftover(line));) {
        struct change *const change = &order->change;
        sensorhal_error error;

        if (change->stop.awaits_idle && line->replaced) {
            change->retry_ns = 0;
            settle(line, order,
                   DEVICE_FAIL(change->device, &error, SENSORHAL_E_UNCONFIRMED,
                               "the stop was not confirmed before the device left the poller"),
                   &error);
        } else if (change_is_stop(change)) {
            deadline_wait(&(struct deadline){.at_ns = change->retry_ns}, -1, 0);
            settle(line, order, order_try(order, &error), &error);
        } else {
            change->retry_ns = 0;
            settle(line, order,
                   DEVICE_FAIL(change->device, &error, SENSORHAL_E_CANCELLED,
                               "not sent, because the poller has stopped"),
                   &error);
        }
    }
    for (size_t i = 0; i < line->schedule.count; i++)
        poll_slow_down(&line->schedule.subjects[i]);
    if (line->arms_watchdogs)
        watchdogs_stop(&line->watchdogs);
    set_polled(line, false);
    pthread_mutex_lock(&line->lock);
    line->step_ns = NEVER;
    line->wound_down = true;
    pthread_mutex_unlock(&line->lock);
}

static void *run(void *argument)
{
    struct line *const line = argument;
    struct order *order = NULL;
    bool after_order = false;
    int64_t long_order_ns = 0; /* After a stop for a silent device, each due poll goes first. */

    set_polled(line, true);
    if (line->arms_watchdogs)
        watchdogs_start(&line->watchdogs, &line->schedule);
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

bool line_has_stopped(struct line *line)
{
    pthread_mutex_lock(&line->lock);

    const bool stopped = line->wound_down || !line->has_thread;
    pthread_mutex_unlock(&line->lock);
    return stopped;
}

void line_choose_successors(struct line *line, struct line *next)
{
    for (size_t i = 0; i < line->schedule.count; i++) {
        struct subject *const subject = &line->schedule.subjects[i];

        for (size_t j = 0; j < next->schedule.count; j++) {
            const sensorhal_device *const device = next->schedule.subjects[j].device;

            if (device->scheme == subject->device->scheme &&
                device->address == subject->device->address)
                subject->successor = &next->schedule.subjects[j];
        }
    }
}

void line_hand_over(struct line *line, struct line *next)
{
    for (size_t i = 0; i < line->schedule.count; i++) {
        const struct subject *const subject = &line->schedule.subjects[i];
        struct subject *const successor = subject->successor;

        if (!successor)
            continue;
        successor->armed_ms = subject->armed_ms;
        device_hand_over(subject->device, successor->device);
        pthread_mutex_lock(&line->lock);
        pthread_mutex_lock(&next->lock);
        orders_hand_over(&line->orders, subject->device, &next->orders, successor->device);
        pthread_mutex_unlock(&next->lock);
        pthread_mutex_unlock(&line->lock);
    }
}

sensorhal_status line_place(struct line *line, const struct change *change, struct caller caller,
                            sensorhal_error *error)
{
    pthread_mutex_lock(&line->lock);

    const sensorhal_status status =
        line->running ? orders_add(&line->orders, change, caller, error)
                      : DEVICE_FAIL(change->device, error, SENSORHAL_E_CANCELLED,
                                    "not sent, because the poller is not running");
    pthread_cond_signal(&line->woken);
    pthread_mutex_unlock(&line->lock);
    return status;
}

bool line_withdraw(struct line *line, const void *user)
{
    pthread_mutex_lock(&line->lock);

    const bool withdrawn = orders_withdraw(&line->orders, user);
    if (withdrawn)
        pthread_cond_signal(&line->woken); /* Another may have been waiting behind it. */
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
