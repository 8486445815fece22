/* The latest sample of each point, and when it stops counting. */
#include "lib/device/samples.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/device/device.h"
#include "lib/device/lazy.h"
#include "lib/device/listening.h"

#include <math.h>

static void store(struct point *point, struct reading reading, int64_t now, int64_t wall)
{
    const bool usable = reading.quality == SENSORHAL_GOOD || reading.quality == SENSORHAL_UNCERTAIN;

    if (usable && !isfinite(reading.value))
        reading.quality = SENSORHAL_BAD;
    /* Users tell a new sample by its time, so one that is fetched again must keep it exactly. */
    if (reading.read_count == 0 || reading.read_count != point->latest.read_count ||
        reading.quality != point->latest.quality ||
        (usable && reading.value != point->latest.value))
        point->wall_ns = wall - reading.age_ns;
    point->latest = reading;
    point->read_ns = longer(now - reading.age_ns, 1);
    point->kept_until_ns = 0;
    point->overdue = false;
}

sensorhal_status device_fetch(sensorhal_device *device, struct turn *turn,
                              const sensorhal_point *points, size_t count)
{
    struct reading readings[SENSORHAL_POINTS];

    if (!device_has_points(device, points, count, PRESENCE_LIKELY)) {
        device_demand_opening(device);
        return SENSORHAL_OK;
    }

    const sensorhal_status status =
        count > 0 ? device->driver->read(turn, device->state, points, count, readings)
                  : device->driver->verify(turn, device->state);

    if (status != SENSORHAL_OK || device_is_shared(device) ||
        !device_confirm_points(device, points, count, readings))
        return status;

    /* An answer that has waited for a paused process is no younger for being taken now. */
    const int64_t wall = wall_ns() - turn->held_up_ns;
    pthread_mutex_lock(&device->lock);
    device->heard_ns = now_ns();
    device->kept_until_ns = 0;
    for (size_t i = 0; i < count; i++)
        store(layout_point(&device->layout, points[i]), readings[i],
              device->heard_ns - turn->held_up_ns, wall);
    device->tried = true;
    device->health.reads++;
    device->health.reason[0] = '\0';
    pthread_mutex_unlock(&device->lock);
    return SENSORHAL_OK;
}

sensorhal_status device_fetch_wanted(sensorhal_device *device, struct turn *turn,
                                     const sensorhal_point *wanted, size_t wanted_count)
{
    sensorhal_point points[SENSORHAL_POINTS];
    bool listed[SENSORHAL_POINTS] = {false};
    size_t count = 0;

    if (!device_has_points(device, wanted, wanted_count, PRESENCE_LIKELY)) {
        device_demand_opening(device);
        return SENSORHAL_OK;
    }
    for (size_t i = 0; i < wanted_count; i++) {
        if (layout_point(&device->layout, wanted[i]) && !listed[wanted[i]]) {
            listed[wanted[i]] = true;
            points[count++] = wanted[i];
        }
    }
    return device_fetch(device, turn, points, count);
}

void device_discard(sensorhal_device *device, const sensorhal_point *points, size_t count)
{
    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < count; i++) {
        struct point *const point = layout_point(&device->layout, points[i]);

        if (point) {
            point->latest.quality = SENSORHAL_OFFLINE;
            point->overdue = true;
        }
    }
    pthread_mutex_unlock(&device->lock);
}

void device_discard_all(sensorhal_device *device)
{
    for (size_t i = 0; i < device->layout.count; i++)
        device_discard(device, &device->layout.points[i].number, 1);
}

void device_read_back(sensorhal_device *device, struct turn *turn, const sensorhal_point *points,
                      size_t count, sensorhal_status outcome)
{
    sensorhal_error *const error = turn->error;
    sensorhal_error ignored = {0};

    /* Until the device has said otherwise, what it held before is not to be shown as good. */
    if (outcome != SENSORHAL_OK)
        device_discard(device, points, count);
    turn->error = &ignored;

    const sensorhal_status status = count == 0 || outcome == SENSORHAL_E_UNCONFIRMED
                                        ? outcome
                                        : device_fetch(device, turn, points, count);
    turn->error = error;
    if (status != SENSORHAL_OK || !device_has_points(device, points, count, PRESENCE_CERTAIN))
        device_discard(device, points, count);
    if (status == SENSORHAL_E_MISMATCH)
        device_forget(device);
}

int64_t device_lifetime_ns(const sensorhal_device *device, bool setpoint)
{
    const int64_t period_ns = MILLISECONDS(device->poll_ms);

    /* Setpoints may be read back as seldom as once a second. */
    if (setpoint)
        return PERIODS_UNTIL_STALE * longer(period_ns, SECONDS(1));
    return longer(PERIODS_UNTIL_STALE * period_ns, SECONDS(1));
}

int64_t device_offline_at(const sensorhal_device *device)
{
    return device->kept_until_ns != 0 ? device->kept_until_ns
                                      : device->heard_ns + device_lifetime_ns(device, false);
}

int64_t point_offline_at(const sensorhal_device *device, const struct point *point)
{
    if (point->kept_until_ns != 0)
        return point->kept_until_ns;
    return point->read_ns + point->latest.age_ns +
           device_lifetime_ns(device, SENSORHAL_IS_SETPOINT(point->number));
}

sensorhal_link device_link(const sensorhal_device *device, int64_t now)
{
    if (device->mismatch || device->shared)
        return SENSORHAL_LINK_MISMATCH;
    if (device->heard_ns != 0 && now < device_offline_at(device))
        return SENSORHAL_LINK_ONLINE;
    return device->tried ? SENSORHAL_LINK_OFFLINE : SENSORHAL_LINK_WAITING;
}

sensorhal_sample point_sample(const struct point *point, sensorhal_point number, int64_t now)
{
    sensorhal_sample sample = {.value = NAN, .age_ms = UINT32_MAX, .point = number};

    if (!point || point->read_ns == 0) {
        sample.quality = point ? SENSORHAL_OFFLINE : SENSORHAL_ABSENT;
        return sample;
    }
    sample.quality = (int32_t)point->latest.quality;
    sample.time_ns = point->wall_ns;
    sample.age_ms = whole_ms(now - point->read_ns);
    if (sample.quality == SENSORHAL_GOOD || sample.quality == SENSORHAL_UNCERTAIN) {
        sample.value = point->scale * point->latest.value + point->offset;
        sample.resolution = point->scale * point->latest.resolution;
    }
    return sample;
}

sensorhal_link sensorhal_device_latest(sensorhal_device *device, const sensorhal_point *points,
                                       size_t count, sensorhal_sample *samples)
{
    pthread_mutex_lock(&device->lock);

    const int64_t now = now_ns();
    const sensorhal_link link = device_link(device, now);
    for (size_t i = 0; i < count; i++) {
        const struct point *const point = layout_point(&device->layout, points[i]);

        samples[i] = point_sample(point, points[i], now);
        /* Until the model is known, any point may be there. */
        if (!point && !device->driver)
            samples[i].quality = SENSORHAL_OFFLINE;
        if (point && (link != SENSORHAL_LINK_ONLINE || samples[i].quality == SENSORHAL_OFFLINE ||
                      now >= point_offline_at(device, point))) {
            samples[i].quality =
                point->flags & SENSORHAL_POINT_POLLED ? SENSORHAL_OFFLINE : SENSORHAL_ABSENT;
            samples[i].value = NAN;
            samples[i].resolution = 0;
        }
    }
    pthread_mutex_unlock(&device->lock);
    return link;
}

void sensorhal_device_get_health(sensorhal_device *device, sensorhal_health *health)
{
    pthread_mutex_lock(&device->lock);

    const int64_t now = now_ns();
    *health = device->health;
    health->link = (int32_t)device_link(device, now);
    health->age_ms = device->heard_ns == 0 ? UINT32_MAX : whole_ms(now - device->heard_ns);
    pthread_mutex_unlock(&device->lock);

    if (health->link == SENSORHAL_LINK_ONLINE)
        health->reason[0] = '\0';
    else if (health->reason[0] == '\0')
        text_copy(health->reason, sizeof health->reason,
                  health->link == SENSORHAL_LINK_WAITING
                      ? "not read yet"
                      : "not read for three poll periods; the line may have too much to carry");
}
