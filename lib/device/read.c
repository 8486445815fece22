/* Reading from a device now. */
#include "lib/base/clock.h"
#include "lib/device/attempt.h"
#include "lib/device/device.h"
#include "lib/device/samples.h"
#include "lib/device/session.h"
#include "lib/device/write.h"

#include <math.h>

#define WAIT_STEP_NS MILLISECONDS(50)
/* A shorter gap, such as a lost answer makes, is only left out of the time that is held. */
#define PAUSE_NS MILLISECONDS(500)

struct wanted {
    const sensorhal_point *points;
    size_t count;
};

static sensorhal_status fetch_wanted(sensorhal_device *device, struct turn *turn, void *context)
{
    const struct wanted *const wanted = context;

    return device_fetch_wanted(device, turn, wanted->points, wanted->count);
}

static sensorhal_status read_in_turn(sensorhal_device *device, struct turn *turn,
                                     struct wanted wanted, sensorhal_sample *samples)
{
    for (size_t i = 0; i < wanted.count; i++) {
        samples[i] = point_sample(NULL, wanted.points[i], 0);
        samples[i].quality = SENSORHAL_OFFLINE;
    }

    sensorhal_status status = turn_take(turn);
    if (status != SENSORHAL_OK)
        return status;
    status = device_attempt(device, turn, fetch_wanted, &wanted);
    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < wanted.count && status == SENSORHAL_OK; i++)
        samples[i] = point_sample(layout_point(&device->layout, wanted.points[i]), wanted.points[i],
                                  device->heard_ns);
    pthread_mutex_unlock(&device->lock);
    turn_release(turn);
    return status;
}

sensorhal_status sensorhal_device_read(sensorhal_device *device, const sensorhal_point *points,
                                       size_t count, sensorhal_sample *samples,
                                       sensorhal_error *error)
{
    struct turn turn;

    device_turn(device, &turn, PRIORITY_READ, error);
    return read_in_turn(device, &turn, (struct wanted){points, count}, samples);
}

sensorhal_status sensorhal_device_get(sensorhal_device *device, const char *name, double *value,
                                      sensorhal_error *error)
{
    sensorhal_point point;
    sensorhal_sample sample;
    sensorhal_status status = device_look_up(device, name, &point, error);

    *value = NAN;
    if (status == SENSORHAL_OK)
        status = sensorhal_device_read(device, &point, 1, &sample, error);
    /* The point may only have been presumed. */
    if (status == SENSORHAL_OK && sample.quality == SENSORHAL_ABSENT)
        status = sensorhal_device_find_point(device, name, &point, error);
    if (status != SENSORHAL_OK)
        return status;
    if (isnan(sample.value))
        return DEVICE_FAIL(device, error, SENSORHAL_E_QUALITY, "%s has no value; its quality is %s",
                           name, sensorhal_quality_name((sensorhal_quality)sample.quality));
    *value = sample.value;
    return SENSORHAL_OK;
}

/* The rhythm of a wait's reads. */
struct pace {
    int64_t read_ns;   /* When the latest ended. */
    int64_t queued_ns; /* The turn's count at that time. */
    int64_t shortest_step_ns;
};

/* Returns for how long nobody looked before this read. A slow line is slow every time. */
static int64_t unobserved_ns(struct pace *pace, const struct turn *turn, int64_t now)
{
    const int64_t step_ns = now - pace->read_ns - (turn->queued_ns - pace->queued_ns);

    *pace = (struct pace){now, turn->queued_ns, shorter(pace->shortest_step_ns, step_ns)};
    return step_ns - pace->shortest_step_ns;
}

static sensorhal_status wait_in_turn(sensorhal_device *device, struct turn *turn, struct range band,
                                     int64_t hold_ns, int64_t end_ns, sensorhal_sample *sample)
{
    const sensorhal_point point = sample->point;
    const int64_t start_ns = now_ns();
    struct pace pace = {.read_ns = start_ns - WAIT_STEP_NS, .shortest_step_ns = NEVER};
    int64_t watched_since_ns = start_ns;
    int64_t inside_since_ns = NEVER;

    for (;;) {
        const sensorhal_status status =
            read_in_turn(device, turn, (struct wanted){&point, 1}, sample);
        const int64_t now = now_ns();
        /* A gateway's sample may be from before the change whose effect is waited for. */
        const int64_t taken_ns = now - MILLISECONDS(sample->age_ms);

        if (status == SENSORHAL_E_CANCELLED ||
            (status == SENSORHAL_E_MISMATCH &&
             sensorhal_device_latest(device, NULL, 0, NULL) == SENSORHAL_LINK_MISMATCH))
            return status;
        if (sample->quality == SENSORHAL_ABSENT)
            return TURN_FAIL(turn, SENSORHAL_E_NOT_FOUND, "it has no point %d to wait for", point);

        const int64_t missed_ns = unobserved_ns(&pace, turn, now);
        if (missed_ns > PAUSE_NS)
            watched_since_ns = now;
        else if (missed_ns > WAIT_STEP_NS && inside_since_ns != NEVER)
            inside_since_ns += missed_ns;
        if (sample->quality != SENSORHAL_GOOD || !range_holds(band, sample->value) ||
            watched_since_ns == now)
            inside_since_ns = NEVER;
        else if (taken_ns >= watched_since_ns)
            inside_since_ns = shorter(inside_since_ns, taken_ns);
        if (inside_since_ns <= taken_ns - hold_ns)
            return SENSORHAL_OK;
        if (now >= end_ns && status != SENSORHAL_OK) {
            error_append(turn->error, "; the wait has timed out");
            return error_restate(turn->error, SENSORHAL_E_TIMEOUT);
        }
        if (now >= end_ns)
            return TURN_FAIL(turn, SENSORHAL_E_TIMEOUT, "the wait has timed out");
        if (turn_sleep(turn, shorter(WAIT_STEP_NS, end_ns - now)) != SENSORHAL_OK)
            return SENSORHAL_E_CANCELLED;
    }
}

sensorhal_status sensorhal_device_wait(sensorhal_device *device, sensorhal_point point, double low,
                                       double high, int64_t hold_ms, int64_t timeout_ms,
                                       sensorhal_sample *last, sensorhal_error *error)
{
    const int64_t longest_ms = NEVER / 2 / MILLISECONDS(1);
    const int64_t end_ns =
        timeout_ms < 0 ? NEVER : now_ns() + MILLISECONDS(shorter(timeout_ms, longest_ms));
    sensorhal_sample sample = point_sample(NULL, point, 0);
    struct turn turn;

    device_turn(device, &turn, PRIORITY_READ, error);

    const sensorhal_status status =
        low <= high && hold_ms >= 0
            ? wait_in_turn(device, &turn, (struct range){low, high},
                           MILLISECONDS(shorter(hold_ms, longest_ms)), end_ns, &sample)
            : TURN_FAIL(&turn, SENSORHAL_E_INVALID,
                        "a wait needs a band from low to high, and a hold time of 0 or more");
    if (last)
        *last = sample;
    return status;
}

sensorhal_status sensorhal_device_read_fault(sensorhal_device *device, char *text, size_t size,
                                             sensorhal_error *error)
{
    struct session session;

    session_init(&session, device, PRIORITY_READ, error);
    if (size == 0)
        return TURN_FAIL(&session.turn, SENSORHAL_E_INVALID, "there is no room for the text");
    *text = '\0';

    sensorhal_status status = session_begin(&session);
    if (status != SENSORHAL_OK)
        return status;
    if (device->driver->fault)
        status = device->driver->fault(&session.turn, device->state, text, size);
    return session_end(&session, status);
}

sensorhal_status sensorhal_device_read_details(sensorhal_device *device, sensorhal_detail_fn detail,
                                               void *user, sensorhal_error *error)
{
    struct session session;

    session_init(&session, device, PRIORITY_READ, error);

    sensorhal_status status = session_begin(&session);
    if (status != SENSORHAL_OK)
        return status;
    if (device->driver->details)
        status = device->driver->details(&session.turn, device->state, detail, user);
    return session_end(&session, status);
}

sensorhal_status sensorhal_device_read_caveat(sensorhal_device *device, sensorhal_point point,
                                              char text[SENSORHAL_CAVEAT_SIZE],
                                              sensorhal_error *error)
{
    struct session session;

    *text = '\0';
    session_init(&session, device, PRIORITY_READ, error);
    session.only_point = &point;

    sensorhal_status status = session_resume(&session);
    if (status != SENSORHAL_OK)
        return status;
    if (device->driver->caveat && layout_point(&device->layout, point))
        status = device->driver->caveat(&session.turn, device->state, point, text,
                                        SENSORHAL_CAVEAT_SIZE);
    return session_end(&session, status);
}
