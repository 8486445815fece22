/* What holds for the device at an address, however many handles a program has opened for it. */
#include "lib/device/physical.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"

#include <stdlib.h>

/* Returns where it is in the bus's list, or else the list's end. Needs the lock. */
static struct physical_device **find(sensorhal_bus *bus, const struct scheme *scheme,
                                     uint32_t address)
{
    struct physical_device **place = &bus->devices;

    while (*place && ((*place)->scheme != scheme || (*place)->address != address))
        place = &(*place)->next;
    return place;
}

struct physical_device *physical_acquire(sensorhal_bus *bus, const struct scheme *scheme,
                                         uint32_t address)
{
    pthread_mutex_lock(&bus->lock);

    struct physical_device **const place = find(bus, scheme, address);
    struct physical_device *const physical = *place ? *place : calloc(1, sizeof *physical);
    if (physical) {
        physical->scheme = scheme;
        physical->address = address;
        physical->handles++;
        *place = physical;
    }
    pthread_mutex_unlock(&bus->lock);
    return physical;
}

void physical_release(sensorhal_bus *bus, struct physical_device *physical)
{
    if (!physical)
        return;
    pthread_mutex_lock(&bus->lock);
    if (--physical->handles == 0) {
        *find(bus, physical->scheme, physical->address) = physical->next;
        free(physical);
    }
    pthread_mutex_unlock(&bus->lock);
}

void physical_raise_barrier(sensorhal_bus *bus, struct physical_device *physical)
{
    atomic_store(&physical->stopped_ns, now_ns());
    atomic_fetch_add(&physical->stops, 1);
    atomic_fetch_add(&bus->stops, 1);
}

bool physical_any_stopping(sensorhal_bus *bus)
{
    bool any = false;

    pthread_mutex_lock(&bus->lock);
    for (const struct physical_device *each = bus->devices; each; each = each->next)
        any |= atomic_load(&each->stops_under_way) > 0;
    pthread_mutex_unlock(&bus->lock);
    return any;
}
