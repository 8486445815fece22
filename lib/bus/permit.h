/*
 * Whether a change is still wanted. Each of its frames asks at the last moment, as it goes to the
 * port, so no queue on the way needs a rule of its own.
 */
#ifndef LIB_BUS_PERMIT_H
#define LIB_BUS_PERMIT_H

#include <sensorhal.h>
#include <stdatomic.h>

struct permit {
    int64_t since_ns;
    int64_t deadline_ns;
    const atomic_uint *stops; /* It ends when this count leaves its mark. May be NULL. */
    unsigned stops_mark;
    atomic_uint flags;
};

/* `stops` counts the stops that have been asked for. One from now on ends the permit. */
void permit_init(struct permit *permit, const atomic_uint *stops, int64_t deadline_ns);

/* Fails with SENSORHAL_E_CANCELLED or SENSORHAL_E_BUSY if the permit has ended. */
sensorhal_status permit_check(const struct permit *permit, sensorhal_error *error);

/* The same, for a frame that is sent if this succeeds. */
sensorhal_status permit_use(struct permit *permit, sensorhal_error *error);

/* Fails as for a permit that a stop has ended. */
sensorhal_status permit_overtaken(sensorhal_error *error);

bool permit_was_used(const struct permit *permit);

/* Ends the permit, from any thread. Returns whether that came before its first use. */
bool permit_withdraw(struct permit *permit);

#endif
