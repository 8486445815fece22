/* Listing, finding, getting and setting the unit that an instrument keeps for a channel. */
#include "devices/meriam/driver/units.h"
#include "devices/meriam/procedures/session.h"
#include "lib/base/text.h"
#include "lib/base/unit.h"

#include <stdlib.h>
#include <string.h>

static sensorhal_status ask(struct meriam_session *session, enum msp_unit_mode mode, uint8_t index,
                            sensorhal_msp_unit *unit)
{
    struct msp_unit told;
    const sensorhal_status status =
        meriam_unit(&session->base.turn, mode, session->channel, index, &told);

    if (status != SENSORHAL_OK)
        return status;
    *unit = (sensorhal_msp_unit){
        .factor = told.per_psi,
        .index = told.index,
        .whole_digits = told.whole_digits,
        .accuracy_decimals = told.accurate_decimals,
        .precision_decimals = told.precise_decimals,
    };
    text_copy(unit->name, sizeof unit->name, told.name);
    return SENSORHAL_OK;
}

sensorhal_status sensorhal_msp_get_unit(sensorhal_device *device, int channel,
                                        sensorhal_msp_unit *unit, sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_READ, error);

    const sensorhal_status status = meriam_session_begin(&session, &channel, 1);
    return status == SENSORHAL_OK ? session_end(&session.base, ask(&session, MSP_UNIT_GET, 0, unit))
                                  : status;
}

/* On a slow line this takes seconds, so the other devices are polled in between. */
static sensorhal_status list(struct meriam_session *session, int channel, sensorhal_msp_unit *units,
                             size_t capacity, size_t *count)
{
    sensorhal_status status = meriam_session_begin(session, &channel, 1);

    for (*count = 0; status == SENSORHAL_OK && *count < SENSORHAL_MSP_UNITS_MAX; ++*count) {
        sensorhal_msp_unit unit;

        status = ask(session, MSP_UNIT_LOOK_UP, (uint8_t)*count, &unit);
        if (turn_refused(&session->base.turn, status) &&
            session->base.turn.error->device_code == MSP_NO_SUCH_UNIT)
            return session_end(&session->base, SENSORHAL_OK);
        if (status != SENSORHAL_OK)
            return session_end(&session->base, status);
        if (*count < capacity)
            units[*count] = unit;
        status = meriam_session_yield(session);
    }
    return status == SENSORHAL_OK ? session_end(&session->base, status) : status;
}

sensorhal_status sensorhal_msp_list_units(sensorhal_device *device, int channel,
                                          sensorhal_msp_unit *units, size_t capacity, size_t *count,
                                          sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_READ, error);
    return list(&session, channel, units, capacity, count);
}

enum likeness { UNLIKE, SAME_UNIT, SAME_SPELLING };

/* Letter case is left to the table of units, which knows that "mPa" is not "MPa". */
static enum likeness compare(const char *name, const sensorhal_msp_unit *unit)
{
    struct conversion there;
    struct conversion back;
    uint32_t index;
    const char *const rest = text_scan_unsigned(name, UINT8_MAX, &index);

    if (strcmp(name, unit->name) == 0 || (rest && *rest == '\0' && (int32_t)index == unit->index))
        return SAME_SPELLING;
    if (unit_conversion(unit->name, "Pa", &there, NULL) != SENSORHAL_OK &&
        text_same(name, unit->name))
        return SAME_UNIT;
    if (unit_conversion(name, unit->name, &there, NULL) != SENSORHAL_OK ||
        unit_conversion(unit->name, name, &back, NULL) != SENSORHAL_OK)
        return UNLIKE;
    return strcmp(there.unit, back.unit) == 0 ? SAME_UNIT : UNLIKE;
}

static sensorhal_status choose(struct turn *turn, const char *name, const sensorhal_msp_unit *units,
                               size_t count, sensorhal_msp_unit *unit)
{
    enum likeness best = UNLIKE;

    for (size_t i = 0; i < count; i++) {
        const enum likeness likeness = compare(name, &units[i]);

        if (likeness > best) {
            best = likeness;
            *unit = units[i];
        }
    }
    if (best != UNLIKE)
        return SENSORHAL_OK;
    error_set(turn->error, SENSORHAL_E_NOT_FOUND, "the channel has no unit \"%.32s\"", name);
    for (size_t i = 0; i < count; i++)
        error_append(turn->error, i == 0 ? "; it has %s" : ", %s", units[i].name);
    turn_blame(turn);
    return SENSORHAL_E_NOT_FOUND;
}

sensorhal_status sensorhal_msp_find_unit(sensorhal_device *device, int channel, const char *name,
                                         sensorhal_msp_unit *unit, sensorhal_error *error)
{
    sensorhal_msp_unit *const units = calloc(SENSORHAL_MSP_UNITS_MAX, sizeof *units);
    struct meriam_session session;
    size_t count;

    if (!units)
        return FAIL_MEMORY(error);
    session_init(&session.base, device, PRIORITY_READ, error);

    sensorhal_status status = list(&session, channel, units, SENSORHAL_MSP_UNITS_MAX, &count);
    if (status == SENSORHAL_OK)
        status = choose(&session.base.turn, name, units, count, unit);
    free(units);
    return status;
}

sensorhal_status sensorhal_msp_set_unit(sensorhal_device *device, int channel, int index,
                                        sensorhal_error *error)
{
    struct meriam_session session;
    sensorhal_msp_unit unit;

    session_init(&session.base, device, PRIORITY_WRITE, error);
    if (index < 0 || index >= SENSORHAL_MSP_UNITS_MAX)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_RANGE, "there is no unit %d", index);

    const sensorhal_status status = meriam_session_begin(&session, &channel, 1);
    if (status != SENSORHAL_OK)
        return status;
    /* Whatever comes of it, the next reading must not be taken to be in the old unit. */
    session.state->sensors[channel].conversion.known = false;
    return session_end(&session.base, ask(&session, MSP_UNIT_SET, (uint8_t)index, &unit));
}
