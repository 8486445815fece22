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

void delivery_init(struct delivery *delivery)
{
    *delivery = (struct delivery){.descriptor = -1};
    pthread_mutex_init(&delivery->lock, NULL);
}

void delivery_destroy(struct delivery *delivery)
{
    if (delivery->descriptor >= 0)
        close(delivery->descriptor);
    free(delivery->ring);
    pthread_mutex_destroy(&delivery->lock);
}

sensorhal_status delivery_add_queue(struct delivery *delivery, size_t capacity,
                                    sensorhal_error *error)
{
    if (capacity == 0)
        return FAIL(error, SENSORHAL_E_INVALID, "a queue needs room for one sample at least");
    if (delivery->descriptor < 0)
        delivery->descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (delivery->descriptor < 0)
        return FAIL(error, SENSORHAL_E_SYSTEM, "no descriptor for the queue: %s",
                    ERRNO_TEXT(errno));

    struct queued_sample *const ring = reallocarray(delivery->ring, capacity, sizeof *ring);
    if (!ring)
        return FAIL_MEMORY(error);
    delivery->ring = ring;
    delivery->capacity = capacity;
    return SENSORHAL_OK;
}

/* Returns where in the ring the sample is that has this many before it. */
static size_t place_of(const struct delivery *delivery, size_t before)
{
    const size_t place = delivery->first + before;

    return place < delivery->capacity ? place : place - delivery->capacity;
}

static void drop_first(struct delivery *delivery)
{
    delivery->first = place_of(delivery, 1);
    delivery->count--;
}

static void enqueue(struct delivery *delivery, sensorhal_device *device,
                    const sensorhal_sample *samples, size_t count)
{
    pthread_mutex_lock(&delivery->lock);
    if (delivery->count == 0 && count > 0)
        eventfd_write(delivery->descriptor, 1);
    for (size_t i = 0; i < count; i++) {
        if (delivery->count == delivery->capacity) {
            drop_first(delivery);
            delivery->dropped++;
        }
        delivery->ring[place_of(delivery, delivery->count++)] =
            (struct queued_sample){device, samples[i]};
    }
    pthread_mutex_unlock(&delivery->lock);
}

void delivery_publish(struct delivery *delivery, sensorhal_device *device,
                      const sensorhal_point *points, size_t count)
{
    sensorhal_sample samples[SENSORHAL_POINTS];

    if (!delivery->callback && delivery->capacity == 0)
        return;
    sensorhal_device_latest(device, points, count, samples);
    if (delivery->capacity > 0)
        enqueue(delivery, device, samples, count);
    if (delivery->callback)
        delivery->callback(device, samples, count, delivery->user);
}

bool delivery_take(struct delivery *delivery, sensorhal_device **device, sensorhal_sample *sample)
{
    eventfd_t ignored;

    pthread_mutex_lock(&delivery->lock);

    const bool any = delivery->count > 0;
    if (any) {
        *device = delivery->ring[delivery->first].device;
        *sample = delivery->ring[delivery->first].sample;
        drop_first(delivery);
        if (delivery->count == 0)
            eventfd_read(delivery->descriptor, &ignored);
    }
    pthread_mutex_unlock(&delivery->lock);
    return any;
}

uint64_t delivery_dropped(struct delivery *delivery)
{
    pthread_mutex_lock(&delivery->lock);

    const uint64_t dropped = delivery->dropped;
    pthread_mutex_unlock(&delivery->lock);
    return dropped;
}
