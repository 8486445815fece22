/* Where a poller's samples go: to the user's callback, and into a queue with a descriptor. */
#include "lib/poller/delivery.h"

#include "lib/base/error.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct queued_sample {
    sensorhal_device *device;
    sensorhal_sample sample;
};

void outlet_init(struct outlet *outlet)
{
    *outlet = (struct outlet){.descriptor = -1};
    pthread_mutex_init(&outlet->lock, NULL);
}

void outlet_destroy(struct outlet *outlet)
{
    if (outlet->descriptor >= 0)
        close(outlet->descriptor);
    free(outlet->ring);
    pthread_mutex_destroy(&outlet->lock);
}

sensorhal_status outlet_add_queue(struct outlet *outlet, size_t capacity, sensorhal_error *error)
{
    if (capacity == 0)
        return FAIL(error, SENSORHAL_E_INVALID, "a queue needs room for one sample at least");
    if (outlet->descriptor < 0)
        outlet->descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (outlet->descriptor < 0)
        return FAIL(error, SENSORHAL_E_SYSTEM, "no descriptor for the queue: %s",
                    ERRNO_TEXT(errno));

    struct queued_sample *const ring = reallocarray(outlet->ring, capacity, sizeof *ring);
    if (!ring)
        return FAIL_MEMORY(error);
    outlet->ring = ring;
    outlet->capacity = capacity;
    return SENSORHAL_OK;
}

/* Returns where in the ring the sample is that has this many before it. */
static size_t place_of(const struct outlet *outlet, size_t before)
{
    const size_t place = outlet->first + before;

    return place < outlet->capacity ? place : place - outlet->capacity;
}

static void drop_first(struct outlet *outlet)
{
    outlet->first = place_of(outlet, 1);
    outlet->count--;
}

static void enqueue(struct outlet *outlet, sensorhal_device *device,
                    const sensorhal_sample *samples, size_t count)
{
    pthread_mutex_lock(&outlet->lock);
    if (outlet->count == 0 && count > 0)
        eventfd_write(outlet->descriptor, 1);
    for (size_t i = 0; i < count; i++) {
        if (outlet->count == outlet->capacity) {
            drop_first(outlet);
            outlet->dropped++;
        }
        outlet->ring[place_of(outlet, outlet->count++)] =
            (struct queued_sample){device, samples[i]};
    }
    pthread_mutex_unlock(&outlet->lock);
}

void outlet_publish(struct outlet *outlet, sensorhal_device *device, const sensorhal_point *points,
                    size_t count)
{
    sensorhal_sample samples[SENSORHAL_POINTS];

    if (!outlet->callback && outlet->capacity == 0)
        return;
    sensorhal_device_latest(device, points, count, samples);
    if (outlet->capacity > 0)
        enqueue(outlet, device, samples, count);
    if (outlet->callback)
        outlet->callback(device, samples, count, outlet->user);
}

bool outlet_take(struct outlet *outlet, sensorhal_device **device, sensorhal_sample *sample)
{
    eventfd_t ignored;

    pthread_mutex_lock(&outlet->lock);

    const bool any = outlet->count > 0;
    if (any) {
        *device = outlet->ring[outlet->first].device;
        *sample = outlet->ring[outlet->first].sample;
        drop_first(outlet);
        if (outlet->count == 0)
            eventfd_read(outlet->descriptor, &ignored);
    }
    pthread_mutex_unlock(&outlet->lock);
    return any;
}

uint64_t outlet_dropped(struct outlet *outlet)
{
    pthread_mutex_lock(&outlet->lock);

    const uint64_t dropped = outlet->dropped;
    pthread_mutex_unlock(&outlet->lock);
    return dropped;
}
