/* From the unit that an instrument is set to, to the unit of the point. */
#include "devices/meriam/meriam.h"
#include "lib/text.h"

#include <math.h>

/* A pound-force on a square inch, from the exact definitions of both. */
#define KPA_PER_PSI (0.45359237 * 9.80665 / (0.0254 * 0.0254) / 1000)

enum { UNIT_MILLIAMPS = 0, UNIT_VOLTS = 1, UNIT_KPA = 25, UNIT_USER_1 = 32, UNIT_USER_2 = 33 };

static const struct meriam_conversion unknown = {.known = false};
static const struct meriam_conversion unchanged = {true, 1, 0};

/* °F, °C, K and °R. */
static const struct meriam_conversion temperatures[] = {
    {true, 5.0 / 9, -32 * 5.0 / 9},
    {true, 1, 0},
    {true, 1, -273.15},
    {true, 5.0 / 9, -273.15},
};

/* The instrument's own factor is used, since tables differ on the density of water. */
static struct meriam_conversion from_pressure(const struct msp_unit *unit)
{
    if (unit->index == UNIT_KPA)
        return unchanged;
    /* In a user's unit it reports psi, and leaves the converting to the host. */
    if (unit->index == UNIT_USER_1 || unit->index == UNIT_USER_2)
        return (struct meriam_conversion){true, KPA_PER_PSI, 0};
    if (unit->index > UNIT_USER_2 || !isnormal(unit->per_psi) || unit->per_psi < 0)
        return unknown;
    return (struct meriam_conversion){true, KPA_PER_PSI / unit->per_psi, 0};
}

struct meriam_conversion meriam_convert(enum quantity quantity, const struct msp_unit *unit)
{
    if (meriam_quality(unit->status) == SENSORHAL_BAD)
        return unknown;
    switch (quantity) {
    case QUANTITY_PRESSURE:
        return from_pressure(unit);
    case QUANTITY_TEMPERATURE:
        return unit->index < COUNT_OF(temperatures) ? temperatures[unit->index] : unknown;
    case QUANTITY_VOLTS:
        return unit->index == UNIT_VOLTS ? unchanged : unknown;
    case QUANTITY_MILLIAMPS:
        return unit->index == UNIT_MILLIAMPS ? unchanged : unknown;
    }
    return unknown;
}
