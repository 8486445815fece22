/* Whether a change is still wanted. */
#include "lib/bus/permit.h"

#include "lib/base/clock.h"
#include "lib/base/error.h"

/* In one word, so that a use and a withdrawal agree on which came first. */
enum { USED = 1 << 0, WITHDRAWN = 1 << 1 };

void permit_init(struct permit *permit, const atomic_uint *stops, int64_t deadline_ns)
{
    permit->since_ns = now_ns();
    permit->deadline_ns = deadline_ns;
    permit->stops = stops;
    permit->stops_mark = stops ? atomic_load(stops) : 0;
    atomic_init(&permit->flags, 0);
}

static sensorhal_status check_flags(unsigned flags, sensorhal_error *error)
{
    if (flags & WITHDRAWN)
        return FAIL(error, SENSORHAL_E_CANCELLED, "given up, because it was withdrawn");
    return SENSORHAL_OK;
}

sensorhal_status permit_overtaken(sensorhal_error *error)
{
    return FAIL(error, SENSORHAL_E_CANCELLED, "given up, because a stop came first");
}

sensorhal_status permit_check(const struct permit *permit, sensorhal_error *error)
{
    if (permit->stops && atomic_load(permit->stops) != permit->stops_mark)
        return permit_overtaken(error);
    if (now_ns() > permit->deadline_ns)
        return FAIL(error, SENSORHAL_E_BUSY, "given up, because it had waited too long");
    return check_flags(atomic_load(&permit->flags), error);
}

sensorhal_status permit_use(struct permit *permit, sensorhal_error *error)
{
    const sensorhal_status status = permit_check(permit, error);

    return status == SENSORHAL_OK ? check_flags(atomic_fetch_or(&permit->flags, USED), error)
                                  : status;
}

bool permit_was_used(const struct permit *permit)
{
    return atomic_load(&permit->flags) & USED;
}

bool permit_withdraw(struct permit *permit)
{
    return !(atomic_fetch_or(&permit->flags, WITHDRAWN) & USED);
}
