/* The thread that polls one bus. */
#include "lib/poller/line.h"

#include "lib/base/clock.h"
#include "lib/base/sync.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"
#include "lib/device/samples.h"
#include "lib/poller/poll.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* Writes go ahead of polls, but once a poll is this late the two take turns. */
#define POLL_LAG_NS MILLISECONDS(100)
/* They go ahead of other programs' frames too, but for no longer than this at a time. */
#define FRAME_LAG_NS MILLISECONDS(100)
/* A server that hangs up after every poll must not make the polls race. */
#define AFTER_HANG_UP_NS MILLISECONDS(400)

/* Opening a two-channel controller and reading it takes a quarter of a second at 57,600 baud. */
enum { CROWD = 5 };
#define OVERDRAFT_NS MILLISECONDS(80)

struct line *line_create(sensorhal_bus *bus, struct delivery *delivery)
{
    struct line *const line = malloc(sizeof *line);

    if (!line)
        return NULL;
    *line =
        (struct line){.bus = bus, .delivery = delivery, .keep_fast_ns = NEVER, .step_ns = NEVER};
    line->woken.descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (line->woken.descriptor < 0) {
        free(line);
        return NULL;
    }
    pthread_mutex_init(&line->lock, NULL);
    return line;
}

/* Only a line that could not be started has changes left, which were handed over to it. */
void line_free(struct line *line)
{
    while (line->queue.first) {
        struct change *const change = &line->queue.first->change;
        sensorhal_error error;

        change->retry_ns = 0;

        const sensorhal_status status =
            DEVICE_FAIL(change->device, &error, SENSORHAL_E_UNCONFIRMED,
                        "the stop was not confirmed before the poller stopped");
        callers_tell(change_queue_settle(&line->queue, line->queue.first), status, &error);
    }
    close(line->woken.descriptor);
    pthread_mutex_destroy(&line->lock);
    free(line->schedule.devices);
    free(line);
}

static struct polled_device *find_polled(const struct line *line, const sensorhal_device *device)
{
    for (size_t i = 0; i < line->schedule.count; i++) {
        if (line->schedule.devices[i].device == device)
            return &line->schedule.devices[i];
    }
    return NULL;
}

bool line_has(const struct line *line, const sensorhal_device *device)
{
    return find_polled(line, device) != NULL;
}

sensorhal_status line_add(struct line *line, sensorhal_device *device, sensorhal_error *error)
{
    struct schedule *const schedule = &line->schedule;
    struct polled_device *const devices =
        reallocarray(schedule->devices, schedule->count + 1, sizeof *devices);

    if (!devices)
        return FAIL_MEMORY(error);
    schedule->devices = devices;
    devices[schedule->count++] = (struct polled_device){.device = device, .offline_ns = NEVER};
    return SENSORHAL_OK;
}

/* Tells the user once when a device has gone offline, and notes when that would next be. */
static void watch_link(const struct line *line, struct polled_device *polled)
{
    sensorhal_device *const device = polled->device;
    const sensorhal_link before = polled->reported;
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    pthread_mutex_lock(&device->lock);
    polled->reported = device_link(device, now_ns());

    const bool online = polled->reported == SENSORHAL_LINK_ONLINE;
    polled->offline_ns = online ? device_offline_at(device) : NEVER;
    for (size_t i = 0; i < device->layout.count && !online; i++) {
        if (device->layout.points[i].flags & SENSORHAL_POINT_POLLED)
            points[count++] = device->layout.points[i].number;
    }
    pthread_mutex_unlock(&device->lock);
    if (!online && polled->reported != before)
        delivery_publish(line->delivery, device, points, count);
}

static void note_fast_traffic(struct line *line, const struct polled_device *polled,
                              int64_t when_ns)
{
    if (polled->fast)
        line->keep_fast_ns = when_ns + polled->device->scheme->speed_lasts_ns / 3;
}

static void poll_one(struct line *line, struct polled_device *polled, int64_t now)
{
    struct poll poll;

    line->schedule.timeout_ns = MILLISECONDS(atomic_load(&line->bus->timeout_ms));
    line->schedule.two_rates = line->bus->fast_baud != 0;
    poll.polled = polled;
    poll.started_ns = now;
    poll.period_ns = MILLISECONDS(sensorhal_device_poll_ms(polled->device));
    poll.patience_ns = schedule_patience(&line->schedule, polled, now);
    poll.expects_silence = schedule_is_only_absence(&line->schedule, polled);
    poll.may_open = schedule_has_room_for_opening(&line->schedule, now);
    poll.crowded = line->schedule.count >= CROWD;

    const bool succeeded = poll_device(&poll) == SENSORHAL_OK;
    if (poll.strays != line->strays)
        schedule_note_stray(&line->schedule, now_ns());
    line->strays = poll.strays;
    schedule_advance(&line->schedule, polled, succeeded, poll.period_ns, now, now_ns());
    /* The rate is proved at once, since a restart before that would be put down to the cable. */
    if (succeeded && polled->just_moved)
        polled->due_ns = now_ns();
    if (succeeded && poll.presumed)
        schedule_note_opening(polled, now_ns());
    note_fast_traffic(line, polled, now);
    if (succeeded)
        delivery_publish(line->delivery, polled->device, poll.points, poll.count);
    watch_link(line, polled);
}

static void settle(struct line *line, struct queued_change *queued, sensorhal_status status,
                   sensorhal_error *error)
{
    pthread_mutex_lock(&line->lock);
    hand_over_show(line, queued->change.device);

    struct caller *const callers = change_queue_settle(&line->queue, queued);
    pthread_mutex_unlock(&line->lock);
    callers_tell(callers, status, error);
}

static void carry_out(struct line *line, struct queued_change *queued)
{
    sensorhal_device *const device = queued->change.device;
    struct polled_device *const polled = find_polled(line, device);
    const sensorhal_action action = queued->change.action;
    sensorhal_error error;
    const sensorhal_status status = queued_change_try(queued, &error);

    settle(line, queued, status, &error);
    watch_link(line, polled);
    if (action == SENSORHAL_RESET && status == SENSORHAL_OK)
        schedule_note_restart(polled, now_ns() + device_restart_ns(device));
    else if (polled->reported != SENSORHAL_LINK_ONLINE)
        schedule_note_absence(polled, now_ns());
}

static void keep_fast(struct line *line, int64_t now)
{
    line->keep_fast_ns = NEVER;
    for (size_t i = 0; i < line->schedule.count && line->keep_fast_ns == NEVER; i++) {
        struct polled_device *const polled = &line->schedule.devices[i];

        if (polled->fast)
            poll_keep_fast(polled);
        note_fast_traffic(line, polled, now);
    }
}

/* Does what is due besides polls and changes. Returns when more of it will be. */
static int64_t do_chores(struct line *line, int64_t now)
{
    if (now >= line->keep_fast_ns)
        keep_fast(line, now);

    int64_t next_ns = line->keep_fast_ns;
    for (size_t i = 0; i < line->schedule.count; i++) {
        struct polled_device *const polled = &line->schedule.devices[i];

        if (now >= polled->offline_ns)
            watch_link(line, polled);
        next_ns = shorter(next_ns, polled->offline_ns);
    }
    return next_ns;
}

/* However slow the polls, the port is closed at once, and from then on it is looked for. */
static void note_hang_up(struct line *line)
{
    struct turn turn;

    bus_take(line->bus, &turn);

    const bool gone = turn_check_hang_up(&turn) != SENSORHAL_OK;
    turn_release(&turn);
    for (size_t i = 0; gone && i < line->schedule.count; i++)
        schedule_note_absence(&line->schedule.devices[i], now_ns() + AFTER_HANG_UP_NS);
}

/* Sleeps without the lock, and returns whether the port has hung up. */
static bool sleep_until(struct line *line, int64_t until_ns)
{
    /* The clock of a sleep stands still in a suspend, so the time is looked at every second. */
    const struct deadline deadline = {shorter(until_ns, now_ns() + SECONDS(1)), &line->woken,
                                      atomic_load(&line->woken.count)};

    pthread_mutex_unlock(&line->lock);

    const bool hung_up = deadline_wait(&deadline, line->bus->hang_up, POLLIN) == SENSORHAL_OK;
    pthread_mutex_lock(&line->lock);
    return hung_up;
}

/* What the thread does next, if not a poll. At most one is set. */
struct work {
    struct queued_change *change;
    struct forwarding *frame;
};

/* Stops come first, then a poll that must, then changes and other programs' frames by turns. */
static struct work choose(struct work due, bool poll_first, bool frame_first)
{
    if (due.change && due.change->urgency == URGENCY_STOP)
        return (struct work){.change = due.change};
    if (due.frame && forwarding_is_urgent(due.frame))
        return (struct work){.frame = due.frame};
    if (poll_first)
        return (struct work){0};
    if (frame_first && due.change && due.change->urgency == URGENCY_CHANGE)
        return (struct work){.frame = due.frame};
    return due.change ? (struct work){.change = due.change} : due;
}

/* Sleeps until `until_ns`, a hang-up or work. Returns false when the thread is to end. */
static bool await_work(struct line *line, int64_t until_ns, bool poll_first, struct work *work)
{
    struct work due = {0};
    bool hung_up = false;

    pthread_mutex_lock(&line->lock);
    line->step_ns = NEVER;
    while (line->running) {
        due.change = change_queue_first_due(&line->queue, now_ns(), &until_ns);
        due.frame = forward_queue_first_due(&line->frames, now_ns(), &until_ns);
        if (due.change || due.frame || hung_up || now_ns() >= until_ns)
            break;
        hung_up = sleep_until(line, until_ns);
    }
    line->step_ns = now_ns();

    const bool running = line->running;
    if (!due.frame)
        line->frame_turn_ns = 0;
    else if (line->frame_turn_ns == 0)
        line->frame_turn_ns = now_ns() + FRAME_LAG_NS;
    *work = choose(due, poll_first, due.frame && now_ns() >= line->frame_turn_ns);
    if (work->change)
        work->change->under_way = true;
    if (work->frame)
        work->frame->under_way = true;
    pthread_mutex_unlock(&line->lock);
    if (hung_up)
        note_hang_up(line);
    return running;
}

/* A stop does not wait for room, until stops have taken more than is safe in this second. */
static enum forwarding_step forward(struct line *line, struct forwarding *frame, bool is_last)
{
    const int64_t start_ns = now_ns();
    const int64_t room_ns = longer(schedule_slack_ns(&line->schedule, start_ns), 0);

    if (start_ns > line->overdrawn_ns + SECONDS(1)) {
        line->overdrawn_ns = start_ns;
        line->overdraft_ns = 0;
    }

    const bool insists =
        is_last || (forwarding_is_urgent(frame) && line->overdraft_ns < OVERDRAFT_NS);
    const enum forwarding_step step = forwarding_try(frame, &line->schedule, insists);
    if (insists)
        line->overdraft_ns += longer(now_ns() - start_ns - room_ns, 0);

    /* However slow the frames, they leave changes half of the time. */
    line->frame_turn_ns = now_ns() + longer(FRAME_LAG_NS, now_ns() - start_ns);
    pthread_mutex_lock(&line->lock);
    frame->under_way = false;
    if (step == FORWARDING_ENDED)
        forward_queue_drop(&line->frames, frame);
    pthread_mutex_unlock(&line->lock);
    return step;
}

static struct forwarding *take_leftover_frame(struct line *line)
{
    pthread_mutex_lock(&line->lock);

    struct forwarding *const frame = line->frames.first;
    if (frame)
        frame->under_way = true;
    pthread_mutex_unlock(&line->lock);
    return frame;
}

/* A stop is still sent. Any other frame finds its permit ended. */
static void end_frames(struct line *line)
{
    for (struct forwarding *frame; (frame = take_leftover_frame(line));) {
        if (!forwarding_is_stop(frame))
            permit_withdraw(&frame->permit);
        forward(line, frame, true);
    }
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
 * Returns the change to deal with next, or NULL at the end. A stop that has been sent and waits for
 * its device is left to the successor, if there is one. Any other is not, whose pins may differ.
 */
static struct queued_change *take_leftover(struct line *line)
{
    struct queued_change *chosen = NULL;

    pthread_mutex_lock(&line->lock);
    for (struct queued_change *queued = line->queue.first; queued; queued = queued->next) {
        if (queued->change.stop.awaits_idle && hand_over_successor(line, queued->change.device))
            continue;
        if (!chosen || queued->change.retry_ns < chosen->change.retry_ns)
            chosen = queued;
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
    const bool replaced = line->hand_over.successor || line->hand_over.departures;

    end_frames(line);
    for (struct queued_change *queued; (queued = take_leftover(line));) {
        struct change *const change = &queued->change;
        sensorhal_error error;

        if (change->stop.awaits_idle && replaced) {
            change->retry_ns = 0;
            settle(line, queued,
                   DEVICE_FAIL(change->device, &error, SENSORHAL_E_UNCONFIRMED,
                               "the stop was not confirmed before the device left the poller"),
                   &error);
        } else if (change_is_stop(change)) {
            deadline_wait(&(struct deadline){.at_ns = change->retry_ns}, -1, 0);
            settle(line, queued, queued_change_try(queued, &error), &error);
        } else {
            change->retry_ns = 0;
            settle(line, queued,
                   DEVICE_FAIL(change->device, &error, SENSORHAL_E_CANCELLED,
                               "not sent, because the poller has stopped"),
                   &error);
        }
    }
    for (size_t i = 0; i < line->schedule.count; i++) {
        if (!hand_over_keeps_rate(line, line->schedule.devices[i].device))
            poll_slow_down(&line->schedule.devices[i]);
    }
    if (line->arms_watchdogs)
        watchdogs_stop(&line->watchdogs);
    set_polled(line, false);
    hand_over_finish(line);
    pthread_mutex_lock(&line->lock);
    line->step_ns = NEVER;
    pthread_mutex_unlock(&line->lock);
}

static void *run(void *argument)
{
    struct line *const line = argument;
    struct work work;
    bool after_change = false;
    int64_t long_change_ns = 0; /* After a stop for a silent device, each due poll goes first. */

    set_polled(line, true); /* After a take-over, this waits for the old line. */
    if (line->arms_watchdogs)
        watchdogs_start(&line->watchdogs, &line->schedule);
    schedule_start(&line->schedule, now_ns());
    for (;;) {
        const int64_t chores_ns = do_chores(line, now_ns());
        struct polled_device *const polled = schedule_next(&line->schedule);
        const bool poll_first = (after_change && now_ns() - polled->due_ns > POLL_LAG_NS) ||
                                longer(polled->due_ns, polled->started_ns) < long_change_ns;

        if (!await_work(line, shorter(polled->due_ns, chores_ns), poll_first, &work))
            break;

        after_change = work.change || work.frame;
        if (work.change) {
            const bool in_vain = work.change->urgency == URGENCY_STOP_OFFLINE;

            carry_out(line, work.change);
            long_change_ns = in_vain ? now_ns() : long_change_ns;
        } else if (work.frame && forward(line, work.frame, false) == FORWARDING_NEEDS_POLL) {
            after_change = false;
            poll_one(line, schedule_next(&line->schedule), now_ns());
        } else if (!work.frame && now_ns() >= polled->due_ns) {
            poll_one(line, polled, now_ns());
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
    line->step_ns = cause == 0 ? now_ns() : NEVER;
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
    cancellation_raise(&line->woken);
    pthread_mutex_unlock(&line->lock);
}

void line_await_stop(struct line *line)
{
    if (line->has_thread)
        pthread_join(line->thread, NULL);
    line->has_thread = false;
}

sensorhal_status line_place(struct line *line, const struct change *change, struct caller caller,
                            sensorhal_error *error)
{
    pthread_mutex_lock(&line->lock);

    const sensorhal_status status =
        line->running ? change_queue_add(&line->queue, change, caller, error)
                      : DEVICE_FAIL(change->device, error, SENSORHAL_E_CANCELLED,
                                    "not sent, because the poller is not running");
    cancellation_raise(&line->woken);
    pthread_mutex_unlock(&line->lock);
    return status;
}

sensorhal_status line_place_frame(struct line *line, struct forwarding *forwarding,
                                  sensorhal_error *error)
{
    pthread_mutex_lock(&line->lock);

    const sensorhal_status status =
        line->running ? forward_queue_add(&line->frames, forwarding, error)
                      : FAIL(error, SENSORHAL_E_CANCELLED, "the poller is not running");
    cancellation_raise(&line->woken);
    pthread_mutex_unlock(&line->lock);
    return status;
}

bool line_withdraw(struct line *line, const void *user)
{
    pthread_mutex_lock(&line->lock);

    const bool withdrawn =
        change_queue_withdraw(&line->queue, user) || forward_queue_withdraw(&line->frames, user);
    if (withdrawn)
        cancellation_raise(&line->woken); /* Another may have been waiting behind it. */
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
