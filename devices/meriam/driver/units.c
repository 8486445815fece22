/* From the unit that an instrument is set to, to the unit of the point. */
#include "devices/meriam/driver/units.h"

#include "devices/meriam/driver/measure.h"
#include "devices/meriam/driver/meriam.h"
#include "lib/base/text.h"

#include <math.h>

/* A pound-force on a square inch, from the exact definitions of both. */
#define KPA_PER_PSI (0.45359237 * 9.80665 / (0.0254 * 0.0254) / 1000)

enum { UNIT_MILLIAMPS = 0, UNIT_VOLTS = 1, UNIT_KPA = 25, UNIT_USER_1 = 32, UNIT_USER_2 = 33 };

static const struct meriam_conversion unknown = {.known = false};
static const struct meriam_conversion unchanged = {true, .scale = 1};
static const struct meriam_conversion assumed_celsius = {true, .scale = 1, .assumed = true};

/* °F, °C, K and °R. */
static const struct meriam_conversion temperatures[] = {
    {true, .scale = 5.0 / 9, .offset = -32 * 5.0 / 9},
    {true, .scale = 1},
    {true, .scale = 1, .offset = -273.15},
    {true, .scale = 5.0 / 9, .offset = -273.15},
};

/* In a user's unit an instrument reports psi, and leaves the converting to the host. */
static bool is_users(const struct msp_unit *unit)
{
    return unit->index == UNIT_USER_1 || unit->index == UNIT_USER_2;
}

/* The instrument's own factor is used, since tables differ on the density of water. */
static struct meriam_conversion from_pressure(const struct msp_unit *unit)
{
    if (unit->index == UNIT_KPA)
        return unchanged;
    if (is_users(unit))
        return (struct meriam_conversion){true, .scale = KPA_PER_PSI};
    if (unit->index > UNIT_USER_2 || !isnormal(unit->per_psi) || unit->per_psi < 0)
        return unknown;
    return (struct meriam_conversion){true, .scale = KPA_PER_PSI / unit->per_psi};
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

const char *meriam_assumed_unit(enum quantity quantity, uint8_t index)
{
    static const char *const scales[COUNT_OF(temperatures)] = {"F", "C", "K", "R"};

    switch (quantity) {
    case QUANTITY_PRESSURE:
        return index == UNIT_KPA                              ? "kPa"
               : index == UNIT_USER_1 || index == UNIT_USER_2 ? "User"
                                                              : NULL;
    case QUANTITY_TEMPERATURE:
        return index < COUNT_OF(scales) ? scales[index] : NULL;
    case QUANTITY_VOLTS:
    case QUANTITY_MILLIAMPS:
        return index == UNIT_VOLTS ? "V" : index == UNIT_MILLIAMPS ? "mA" : NULL;
    }
    return NULL;
}

const char *meriam_reading_unit(enum quantity quantity, const struct msp_unit *unit)
{
    return quantity == QUANTITY_PRESSURE && is_users(unit) ? "PSI" : unit->name;
}

sensorhal_status meriam_unit(struct turn *turn, enum msp_unit_mode mode,
                             const struct meriam_channel *channel, uint8_t index,
                             struct msp_unit *unit)
{
    const sensorhal_status status = msp_units(turn, mode, channel->bit, index, unit);

    if (status != SENSORHAL_OK)
        return status;
    if (meriam_quality(unit->status) == SENSORHAL_BAD)
        return msp_refusal(turn, unit->status);
    /* For an index that it lacks it names another unit, and the guide promises no status. */
    if (mode != MSP_UNIT_GET && unit->index != index)
        return msp_refusal(turn, MSP_NO_SUCH_UNIT);
    return SENSORHAL_OK;
}

/* The guide's example, 32.1 inside a communication module, is likelier in °C than in °F. */
sensorhal_status meriam_read_conversion(struct turn *turn, const struct meriam_model *model,
                                        int number, struct meriam_conversion *conversion)
{
    const struct meriam_channel *const channel = &model->channels[number];
    struct msp_unit unit;
    const sensorhal_status status = meriam_unit(turn, MSP_UNIT_GET, channel, 0, &unit);

    if (status == SENSORHAL_OK)
        *conversion = meriam_convert(channel->quantity, &unit);
    else if (turn_refused(turn, status))
        *conversion = meriam_is_bridge(model) && status == SENSORHAL_E_UNSUPPORTED ? assumed_celsius
                                                                                   : unknown;
    else
        return status;
    return SENSORHAL_OK;
}
