/* What a poller says to one device. */
#include "lib/poller/poll.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/attempt.h"
#include "lib/device/device.h"
#include "lib/device/lazy.h"
#include "lib/device/restart.h"
#include "lib/device/samples.h"
#include "lib/device/speed.h"
#include "lib/poller/fast_baud.h"

#include <math.h>

#define READ_BACK_NS SECONDS(1)
/* On a line that cannot keep up. Setpoints go offline after 3 s. */
#define STRETCHED_READ_BACK_NS MILLISECONDS(1900)
#define LAG_NS MILLISECONDS(300)

static void take_bus(const struct polled_device *polled, struct turn *turn)
{
    device_turn(polled->device, turn, PRIORITY_READ, NULL);
    turn->background = true;
    turn->first_tries = 1;
    turn_take(turn);
}

static void release_bus(struct polled_device *polled, struct turn *turn)
{
    polled->fast = polled->device->identified && polled->device->baud != polled->device->home_baud;
    turn_release(turn);
}

static bool is_polled(const sensorhal_device *device, const struct point *point)
{
    return point->flags & SENSORHAL_POINT_POLLED &&
           device_has_points(device, &point->number, 1, PRESENCE_LIKELY);
}

static bool is_polled_setpoint(const sensorhal_device *device, const struct point *point)
{
    return is_polled(device, point) && SENSORHAL_IS_SETPOINT(point->number);
}

/* A lazy device is opened in full once its polls have confirmed what they can, which makes it
 * short. */
static bool is_ready_for_opening(const sensorhal_device *device)
{
    for (size_t i = 0; i < device->layout.count; i++) {
        const struct point *const point = &device->layout.points[i];

        if (is_polled(device, point) && point->presence != PRESENCE_CERTAIN)
            return false;
    }
    return device->layout.presumed;
}

/*
 * Each poll reads back its share of the setpoints. That keeps all polls about the same length, so
 * neither a write nor a neighbour ever waits for a long one.
 */
static double setpoints_due(const struct poll *poll, const struct layout *layout)
{
    const struct polled_device *const polled = poll->polled;
    const int64_t since_ns = poll->started_ns - polled->read_ns;
    const bool lagging = since_ns > poll->period_ns + LAG_NS;
    double count = 0;

    for (size_t i = 0; i < layout->count; i++)
        count += is_polled_setpoint(polled->device, &layout->points[i]);
    if (polled->read_ns == 0 && layout->presumed)
        return 0;
    if (poll->period_ns >= READ_BACK_NS || polled->read_ns == 0)
        return count;
    return fmin(count, polled->setpoints_due +
                           count * (double)since_ns /
                               (double)(lagging ? STRETCHED_READ_BACK_NS : READ_BACK_NS));
}

/* The rotation alone can be late, since its pace follows the line's. */
static bool is_overdue(const struct poll *poll, const struct point *point)
{
    const int64_t next_poll_ns = poll->started_ns + (poll->started_ns - poll->polled->read_ns);

    if (point->presence != PRESENCE_CERTAIN)
        return false;
    return point->overdue ||
           next_poll_ns - point->read_ns > PERIODS_UNTIL_STALE * READ_BACK_NS - LAG_NS;
}

static sensorhal_status read_share(sensorhal_device *device, struct turn *turn, void *context)
{
    struct poll *const poll = context;
    const struct layout *const layout = &device->layout;
    size_t next = poll->polled->next_setpoint;

    pthread_mutex_lock(&device->lock);
    if (poll->may_open && is_ready_for_opening(device)) {
        pthread_mutex_unlock(&device->lock);
        poll->polled->opened_ns = poll->started_ns;
        device_demand_opening(device);
        return SENSORHAL_OK;
    }

    double due = setpoints_due(poll, layout);
    poll->count = 0;
    for (size_t i = 0; i < layout->count; i++) {
        if (is_polled(device, &layout->points[i]) &&
            !SENSORHAL_IS_SETPOINT(layout->points[i].number))
            poll->points[poll->count++] = layout->points[i].number;
    }
    for (size_t step = 0; step < layout->count; step++) {
        const size_t at = (poll->polled->next_setpoint + step) % layout->count;
        const struct point *const point = &layout->points[at];

        if (!is_polled_setpoint(device, point) || (due < 1 && !is_overdue(poll, point)))
            continue;
        poll->points[poll->count++] = point->number;
        if (due >= 1) {
            due--;
            next = at + 1;
        }
    }
    pthread_mutex_unlock(&device->lock);

    const unsigned outputs_on = restart_outputs_on(device);
    const sensorhal_status status = device_fetch(device, turn, poll->points, poll->count);
    if (status == SENSORHAL_OK)
        restart_review_outputs(device, outputs_on);
    if (status == SENSORHAL_OK && !device->opening_demanded) {
        poll->polled->read_ns = poll->started_ns;
        poll->polled->setpoints_due = due;
        poll->polled->next_setpoint = next;
    }
    return status;
}

sensorhal_status poll_device(struct poll *poll)
{
    sensorhal_device *const device = poll->polled->device;
    struct turn turn;

    take_bus(poll->polled, &turn);
    turn.first_patience_ns = poll->patience_ns;
    turn.expects_silence = poll->expects_silence;
    /* After the first round, a device that comes late keeps nobody waiting but itself. */
    if (!poll->crowded || (poll->polled->started_ns != 0 && !device->layout.presumed))
        device_demand_opening(device);

    const sensorhal_status status = device_attempt(device, &turn, read_share, poll);
    fast_baud_review(poll->polled, &turn, status);
    poll->presumed = device->layout.presumed;
    poll->strays = device->bus->strays;
    poll->polled->slowest_ns = device->slowest_ns;
    release_bus(poll->polled, &turn);
    return status;
}

void poll_keep_fast(struct polled_device *polled)
{
    struct turn turn;

    take_bus(polled, &turn);
    device_attempt(polled->device, &turn, device_verify, NULL);
    release_bus(polled, &turn);
}

void poll_slow_down(struct polled_device *polled)
{
    sensorhal_device *const device = polled->device;
    struct turn turn;

    if (!polled->fast)
        return;
    take_bus(polled, &turn);
    if (device_attempt(device, &turn, NULL, NULL) == SENSORHAL_OK)
        device_change_speed(device, &turn, device->home_baud);
    release_bus(polled, &turn);
}
