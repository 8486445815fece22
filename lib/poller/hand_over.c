/* Passing lines from one poller to the poller that replaces it. */
#include "lib/poller/hand_over.h"

#include "lib/bus/hand_over.h"
#include "lib/device/device.h"
#include "lib/device/hand_over.h"
#include "lib/poller/line.h"

struct polled_device *hand_over_successor(const struct line *line, const sensorhal_device *device)
{
    const struct line *const next = line->hand_over.successor;

    for (size_t i = 0; next && i < next->schedule.count; i++) {
        const sensorhal_device *const other = next->schedule.devices[i].device;

        if (other->scheme == device->scheme && other->address == device->address)
            return &next->schedule.devices[i];
    }
    return NULL;
}

void hand_over_show(const struct line *line, sensorhal_device *device)
{
    const struct polled_device *const successor = hand_over_successor(line, device);

    if (successor)
        device_pass_view(device, successor->device);
}

static void hold(struct line *line)
{
    line->hand_over.is_held = true;
    bus_take(line->bus, &line->hand_over.turn);
}

static struct line *find_successor(const struct line *old, struct line *lines)
{
    while (lines && (lines->hand_over.is_held || !bus_has_same_port(old->bus, lines->bus)))
        lines = lines->next;
    return lines;
}

static void pair(struct line *old, struct line *successor, struct departures *departures)
{
    if (successor) {
        hold(successor);
        bus_pass_counters(old->bus, successor->bus);
    } else {
        atomic_fetch_add(&departures->left, 1);
    }
    pthread_mutex_lock(&old->lock);
    old->hand_over.successor = successor;
    old->hand_over.departures = successor ? NULL : departures;
    for (size_t i = 0; i < old->schedule.count; i++)
        hand_over_show(old, old->schedule.devices[i].device);
    pthread_mutex_unlock(&old->lock);
}

void hand_over_begin(struct line *old, struct line *lines, struct departures *departures)
{
    for (; old; old = old->next)
        pair(old, find_successor(old, lines), departures);
    for (; lines && atomic_load(&departures->left) > 0; lines = lines->next) {
        if (!lines->hand_over.is_held) {
            hold(lines);
            lines->hand_over.next_waiting = departures->waiting;
            departures->waiting = lines;
        }
    }
}

bool hand_over_keeps_rate(const struct line *line, const sensorhal_device *device)
{
    const struct polled_device *const successor = hand_over_successor(line, device);
    struct turn turn;

    if (!successor)
        return false;
    bus_take(line->bus, &turn);

    const sensorhal_bus *const next = successor->device->bus;
    const bool keeps = device->baud == next->fast_baud && bus_can_pass_port(line->bus, next);
    turn_release(&turn);
    return keeps;
}

/* A change of rate that has failed is not remembered, so that it is tried again at once. */
static void pass_schedule(const struct polled_device *polled, struct polled_device *successor)
{
    successor->slot_ns = polled->slot_ns;
    successor->due_ns = polled->due_ns;
    successor->started_ns = polled->started_ns;
    successor->failures = polled->failures;
    successor->opening_ns = polled->opening_ns;
    successor->took_ns = polled->took_ns;
    successor->cut_short = polled->cut_short;
    successor->listening = polled->listening;
    successor->hinted = polled->hinted;
    successor->hint_ns = polled->hint_ns;
    successor->read_ns = polled->read_ns;
    successor->setpoints_due = polled->setpoints_due;
    successor->next_setpoint = polled->next_setpoint;
    successor->slowest_ns = polled->slowest_ns;
    successor->missed_feeds = polled->missed_feeds;
    successor->missed_feed_ns = polled->missed_feed_ns;
    successor->reported = polled->reported;
    successor->offline_ns = 0;
}

static void pass_device(const struct polled_device *polled, struct polled_device *successor)
{
    sensorhal_device *const device = successor->device;
    const uint32_t fast_baud = device->bus->fast_baud;
    const bool is_up_to_date =
        device_hand_over(polled->device, device) && (fast_baud == 0 || device->baud == fast_baud);

    successor->armed_ms = polled->armed_ms;
    successor->fast = device->baud != device->home_baud;
    if (sensorhal_device_latest(device, NULL, 0, NULL) == SENSORHAL_LINK_WAITING)
        return;
    pass_schedule(polled, successor);
    /* One that is away or restarting is looked for already, as soon as that is worth it. */
    if (!is_up_to_date && polled->failures == 0 && device->physical->busy.with != SENSORHAL_RESET)
        successor->due_ns = successor->slot_ns = successor->read_ns = 0;
}

static void pass_line(struct line *line, struct line *next)
{
    struct turn turn;

    bus_take(line->bus, &turn);
    bus_hand_over(line->bus, next->bus);
    next->strays = line->strays;
    next->watchdogs.were_armed = line->arms_watchdogs;
    next->keep_fast_ns = line->keep_fast_ns;
    for (size_t i = 0; i < line->schedule.count; i++) {
        const struct polled_device *const polled = &line->schedule.devices[i];
        struct polled_device *const successor = hand_over_successor(line, polled->device);

        if (!successor)
            continue;
        pass_device(polled, successor);
        pthread_mutex_lock(&line->lock);
        pthread_mutex_lock(&next->lock);
        change_queue_hand_over(&line->queue, polled->device, &next->queue, successor->device);
        pthread_mutex_unlock(&next->lock);
        pthread_mutex_unlock(&line->lock);
    }
    for (size_t i = 0; i < next->schedule.count; i++) {
        struct polled_device *const polled = &next->schedule.devices[i];

        polled->gives_way = polled->due_ns == 0 && !polled->device->identified;
    }
    turn_release(&turn);
}

/* A new line may be freed as soon as its bus is released. */
static void depart(const struct line *line, struct departures *departures)
{
    sensorhal_bus_disconnect(line->bus);
    if (atomic_fetch_sub(&departures->left, 1) > 1)
        return;
    for (struct line *waiting = departures->waiting, *next; waiting; waiting = next) {
        next = waiting->hand_over.next_waiting;
        turn_release(&waiting->hand_over.turn);
    }
}

void hand_over_finish(struct line *line)
{
    struct line *const successor = line->hand_over.successor;

    if (successor) {
        pass_line(line, successor);
        turn_release(&successor->hand_over.turn);
    } else if (line->hand_over.departures) {
        depart(line, line->hand_over.departures);
    }
}
