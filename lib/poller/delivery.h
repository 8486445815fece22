/* Where a poller's samples go: to the user's callback, and into a queue with a descriptor. */
#ifndef LIB_POLLER_DELIVERY_H
#define LIB_POLLER_DELIVERY_H

#include <pthread.h>
#include <sensorhal.h>

struct delivery {
    /* Fixed once the poller has started. */
    sensorhal_samples_fn callback;
    void *user;
    size_t capacity; /* 0 without a queue. */
    int descriptor;  /* An eventfd, readable exactly while the queue has anything. */

    /* Under the lock. */
    pthread_mutex_t lock;
    struct queued_sample *ring;
    size_t first;
    size_t count;
    uint64_t dropped;
};

void delivery_init(struct delivery *delivery);
void delivery_destroy(struct delivery *delivery);

sensorhal_status delivery_add_queue(struct delivery *delivery, size_t capacity,
                                    sensorhal_error *error);

/* Passes on the latest samples of these points. */
void delivery_publish(struct delivery *delivery, sensorhal_device *device,
                      const sensorhal_point *points, size_t count);

bool delivery_take(struct delivery *delivery, sensorhal_device **device, sensorhal_sample *sample);
uint64_t delivery_dropped(struct delivery *delivery);

#endif
