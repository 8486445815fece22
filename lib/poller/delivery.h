/* Where a poller's samples go: to the user's callback, and into a queue with a descriptor. */
#ifndef LIB_POLLER_DELIVERY_H
#define LIB_POLLER_DELIVERY_H

#include <pthread.h>
#include <sensorhal.h>

struct outlet {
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

void outlet_init(struct outlet *outlet);
void outlet_destroy(struct outlet *outlet);

sensorhal_status outlet_add_queue(struct outlet *outlet, size_t capacity, sensorhal_error *error);

/* Passes on the latest samples of these points. */
void outlet_publish(struct outlet *outlet, sensorhal_device *device, const sensorhal_point *points,
                    size_t count);

bool outlet_take(struct outlet *outlet, sensorhal_device **device, sensorhal_sample *sample);
uint64_t outlet_dropped(struct outlet *outlet);

#endif
