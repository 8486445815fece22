/* Keeping a line's watchdogs fed. */
#include "lib/poller/watchdog.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/device/device.h"
#include "lib/device/identify.h"

/* Enough for a USB adapter that holds an answer for 16 ms. */
#define LEAST_PATIENCE_NS MILLISECONDS(20)
/* By then the poll that has failed is made again. */
#define RETRY_NS MILLISECONDS(100)

/* For a device whose model is not known: the longest poll of any family. */
enum { LONGEST_REQUEST_BYTES = 750 };

/* The last quarter is for a feed that is lost, and for a machine that is slow. */
static int64_t aimed_gap_ns(uint32_t watchdog_ms)
{
    return MILLISECONDS(watchdog_ms) * 3 / 4;
}

/* However long the requests to come, feeding must leave time for them. */
static int64_t least_gap_ns(uint32_t watchdog_ms)
{
    return MILLISECONDS(watchdog_ms) / 10;
}

static int64_t bytes_ns(size_t bytes, uint32_t baud)
{
    return SECONDS(bytes * BITS_PER_BYTE) / baud;
}

static bool is_unheard(const struct polled_device *polled)
{
    return polled->device->answered_ns == 0;
}

static int64_t patience_ns(const sensorhal_device *device)
{
    return LEAST_PATIENCE_NS + 2 * device->slowest_ns;
}

/* Once a device has been found silent, it is left to the polls, which look for it. */
static bool wants_feeding(const struct polled_device *polled)
{
    if (polled->armed_ms == 0)
        return false;
    if (is_unheard(polled))
        return polled->device->misses == 0;
    return polled->missed_feeds < USUAL_TRIES ||
           polled->device->answered_ns > polled->missed_feed_ns;
}

static int64_t feed_ns(const struct polled_device *polled)
{
    const sensorhal_device *const device = polled->device;
    const int64_t wire_ns = bytes_ns(device->scheme->ping_bytes(), device->baud);

    if (!is_unheard(polled))
        return wire_ns + device->slowest_ns;
    return (wire_ns + patience_ns(device)) * (device_other_baud(device) != 0 ? 2 : 1);
}

static int64_t round_ns(const struct schedule *schedule)
{
    int64_t sum_ns = 0;

    for (size_t i = 0; i < schedule->count; i++)
        sum_ns += wants_feeding(&schedule->devices[i]) ? feed_ns(&schedule->devices[i]) : 0;
    return sum_ns;
}

/* The request feeds the device even if the answer is too slow to be waited for. */
static bool ping_at(sensorhal_device *device, uint32_t baud)
{
    struct turn turn;

    device_turn(device, &turn, PRIORITY_READ, NULL);
    turn.background = true;
    turn.expects_silence = true;
    turn.first_tries = 1;
    turn.first_patience_ns = patience_ns(device);
    if (baud != 0 && turn_set_baud(&turn, baud) == SENSORHAL_OK)
        device->scheme->ping(&turn);
    if (turn.heard) {
        device->slowest_ns = longer(device->slowest_ns, turn.slowest_ns);
        device->baud = baud;
    }
    return turn.heard;
}

/* A program that was killed may have left the device armed, and at the fast rate. */
static bool feed(struct polled_device *polled)
{
    sensorhal_device *const device = polled->device;

    if (device->answered_ns > polled->missed_feed_ns)
        polled->missed_feeds = 0;
    if (ping_at(device, device->baud) ||
        (is_unheard(polled) && ping_at(device, device_other_baud(device))))
        return true;
    polled->missed_feeds++;
    polled->missed_feed_ns = now_ns();
    return false;
}

/* Returns whether all that were hungry, and are known to be there, have answered. */
static bool feed_hungry(const struct schedule *schedule, const struct turn *turn, int64_t takes_ns)
{
    const int64_t ahead_ns = takes_ns + round_ns(schedule);
    bool all_fed = true;

    for (struct polled_device *polled = schedule->devices;
         polled < schedule->devices + schedule->count; polled++) {
        const int64_t fed_ns =
            is_unheard(polled) ? polled->missed_feed_ns : polled->device->answered_ns;
        const bool is_asked_anyway = turn->answered_ns == &polled->device->answered_ns;

        if (wants_feeding(polled) && !is_asked_anyway &&
            now_ns() - fed_ns >
                longer(aimed_gap_ns(polled->armed_ms) - ahead_ns, least_gap_ns(polled->armed_ms)))
            all_fed &= feed(polled) || is_unheard(polled);
    }
    return all_fed;
}

static void before_request(struct turn *turn, int64_t takes_ns, void *context)
{
    struct watchdogs *const watchdogs = context;
    const uint32_t baud = turn->bus->port.baud;

    if (watchdogs->feeding || turn->bus->port.descriptor < 0)
        return;
    watchdogs->feeding = true;
    for (int round = 0; round < USUAL_TRIES && !feed_hungry(watchdogs->schedule, turn, takes_ns);)
        round++;
    turn_set_baud(turn, baud);
    watchdogs->feeding = false;
}

static void set_armed(struct watchdogs *watchdogs, bool armed)
{
    const struct schedule *const schedule = watchdogs->schedule;
    sensorhal_bus *const bus = schedule->devices[0].device->bus;
    struct turn turn;

    bus_take(bus, &turn);
    for (struct polled_device *polled = schedule->devices;
         polled < schedule->devices + schedule->count; polled++) {
        sensorhal_device *const device = polled->device;

        if (!device->has_watchdog)
            continue;
        device->arm_watchdog = armed;
        /* One that is to be switched off is fed until that is done, and harmlessly after. */
        if (device->watchdog_ms != 0)
            polled->armed_ms = device->watchdog_ms;
        if (armed && !watchdogs->were_armed)
            device->is_set_up = false;
    }
    bus->before_request = armed ? before_request : NULL;
    bus->before_request_context = watchdogs;
    turn_release(&turn);
}

void watchdogs_start(struct watchdogs *watchdogs, const struct schedule *schedule)
{
    watchdogs->schedule = schedule;
    set_armed(watchdogs, true);
}

void watchdogs_stop(struct watchdogs *watchdogs)
{
    set_armed(watchdogs, false);
}

static bool has_writable_action(sensorhal_device *device)
{
    bool any = false;

    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < SENSORHAL_CHANNELS; i++)
        any |= device->layout.channels[i].writable_actions != 0;
    pthread_mutex_unlock(&device->lock);
    return any;
}

/* Returns how long the line is held by one of this device's requests that gets no answer. */
static int64_t lost_answer_ns(sensorhal_device *device, uint32_t baud)
{
    double poll_s;
    double readback_s;
    const int64_t wire_ns = sensorhal_device_line_time(device, &poll_s, &readback_s)
                                ? (int64_t)((poll_s + readback_s) * SECONDS(1))
                                : NEVER;

    return MILLISECONDS(atomic_load(&device->bus->timeout_ms)) +
           shorter(wire_ns, bytes_ns(LONGEST_REQUEST_BYTES, baud)) +
           (has_writable_action(device) ? MILLISECONDS(device->scheme->action_leeway_ms) : 0);
}

int64_t watchdog_gap_ns(sensorhal_device *device, sensorhal_device *const *devices, size_t count)
{
    const uint32_t baud = device->bus->fast_baud ? device->bus->fast_baud : device->home_baud;
    const int64_t poll_ns = MILLISECONDS(sensorhal_device_poll_ms(device));
    const int64_t own_ns = poll_ns + lost_answer_ns(device, baud) + shorter(poll_ns, RETRY_NS);
    int64_t longest_ns = 0;
    int64_t feeds_ns = 0;

    for (size_t i = 0; i < count; i++) {
        if (devices[i]->bus != device->bus)
            continue;
        if (devices[i] != device)
            longest_ns = longer(longest_ns, lost_answer_ns(devices[i], baud));
        if (devices[i]->watchdog_ms != 0)
            feeds_ns += bytes_ns(devices[i]->scheme->ping_bytes(), baud);
    }
    if (longest_ns == 0)
        return own_ns;
    return longer(longer(own_ns, aimed_gap_ns(device->watchdog_ms)),
                  least_gap_ns(device->watchdog_ms) + longest_ns + feeds_ns);
}
