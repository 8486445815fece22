/* What holds for the device at an address, however many handles a program has opened for it. */
#ifndef LIB_DEVICE_PHYSICAL_H
#define LIB_DEVICE_PHYSICAL_H

#include "lib/model/driver.h"

/* A save or restart that we have set going. */
struct busy {
    sensorhal_action with; /* SENSORHAL_SAVE or SENSORHAL_RESET, or 0 while it is idle. */
    const void *handle;    /* That began it. Only to be compared. */
    int64_t since_ns;
    int64_t look_ns;         /* Before this, it may not have begun, and would seem to be done. */
    sensorhal_error outcome; /* Of the latest save that has ended. */
};

struct physical_device {
    /* Under the bus's lock. */
    const struct scheme *scheme;
    uint32_t address;
    unsigned handles;
    struct physical_device *next;

    /* Any thread's. */
    atomic_uint stops;                 /* A change is dropped if this grows while it waits. */
    atomic_uint stops_under_way;       /* A later change waits until there is none. */
    _Atomic int64_t stopped_ns;        /* When the latest was asked for, */
    _Atomic int64_t forwarded_stop_ns; /* and the latest that was another program's frame. */
    atomic_bool is_busy;               /* As of the last time that the bus's holder looked. */

    /* The bus holder's. */
    struct busy busy;
};

/* Returns NULL when out of memory. */
struct physical_device *physical_acquire(sensorhal_bus *bus, const struct scheme *scheme,
                                         uint32_t address);

/* NULL is ignored. */
void physical_release(sensorhal_bus *bus, struct physical_device *physical);

/* Ends the permits of all changes that have come before this moment. */
void physical_raise_barrier(sensorhal_bus *bus, struct physical_device *physical);

/* Returns whether a stop is under way for any device on the bus. */
bool physical_any_stopping(sensorhal_bus *bus);

#endif
