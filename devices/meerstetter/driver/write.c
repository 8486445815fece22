/* Changing a Meerstetter device: setpoints, reset, save and the watchdog. */
#include "devices/meerstetter/driver/write.h"

#include "devices/meerstetter/driver/family.h"

#include "devices/meerstetter/driver/fault.h"
#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/driver/read.h"
#include "devices/meerstetter/driver/stop.h"
#include "lib/base/text.h"

#include <math.h>

/* The error numbers are not in the protocol documents. Public clients list these for the flash. */
enum { FLASH_SAVED = 0, FIRST_FLASH_ERROR = 20, LAST_FLASH_ERROR = 29 };

enum { EMERGENCY_STOP_ERROR = 11 };

/* An LDD-1321 has the enable of its TEC there. */
enum { ID_TEC_MODE = 2000 };

static sensorhal_status unusable(struct turn *turn, const struct mecom_slot *slot)
{
    return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                     "parameter %u:%u is missing on this device, or %s", slot->parameter.id,
                     slot->parameter.instance,
                     interface_facts(turn).lacks_commands ? "has no known CANopen object"
                                                          : "is no single number");
}

sensorhal_status mecom_limits(struct turn *turn, void *state, sensorhal_point point,
                              struct range *limits)
{
    const struct mecom_slot *const slot = &((const struct mecom_state *)state)->slots[point];
    struct mecom_meta meta;

    if (slot->kind == SLOT_UNUSABLE)
        return SENSORHAL_OK;

    const sensorhal_status status = interface_read_meta(turn, slot->parameter, &meta);
    if (status != SENSORHAL_OK)
        return turn_refused(turn, status) ? SENSORHAL_OK : status;
    if (meta.type != (enum mecom_type)slot->parameter.type)
        return TURN_FAIL(turn, SENSORHAL_E_PROTOCOL,
                         "parameter %u has another type on this device than its document gives",
                         slot->parameter.id);
    limits->minimum = fmax(limits->minimum, mecom_told_limits(&meta).minimum);
    limits->maximum = fmin(limits->maximum, mecom_told_limits(&meta).maximum);
    return SENSORHAL_OK;
}

/* The device is asked each time, since it may have been changed through another of its ports. */
static sensorhal_status holds_already(struct turn *turn, const struct mecom_slot *slot,
                                      uint64_t bits, bool *holds)
{
    uint64_t present = 0;
    const sensorhal_status status = interface_read(turn, slot->parameter, &present);

    *holds = status == SENSORHAL_OK &&
             (present == bits ||
              (slot->has_read_back && bits == slot->written && present == slot->read_back));
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

sensorhal_status mecom_write_point(struct turn *turn, void *opaque, sensorhal_point point,
                                   double value)
{
    struct mecom_state *const state = opaque;
    struct mecom_slot *const slot = &state->slots[point];
    const struct dictionary *const dictionary = interface_facts(turn).dictionary;
    /* A user point may be a trigger, which must not fire twice. */
    const enum effect effect =
        SENSORHAL_CHANNEL_OF(point) == SENSORHAL_USER_CHANNEL ? EFFECT_ONCE : EFFECT_REPEATABLE;
    sensorhal_status status = SENSORHAL_OK;
    double number;
    uint64_t bits;
    bool holds = false;

    if (slot->kind == SLOT_UNUSABLE)
        return unusable(turn, slot);
    if (!mecom_slot_number(slot, value, &number) ||
        !mecom_from_number(slot->parameter.type, number, &bits))
        return TURN_FAIL(turn, SENSORHAL_E_RANGE, "parameter %u cannot hold that value",
                         slot->parameter.id);
    if (dictionary && dictionary != state->family->dictionary)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH,
                         "not sent, because a node of another family answers at this address");
    if (turn->trust != TRUST_VERIFIED && slot->parameter.id == ID_TEC_MODE)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH,
                         "not sent, because two devices answer at this address, and on a TEC "
                         "controller it would choose a fixed current");
    /* Flash lasts for 100,000 writes, and a PLC sends the same value again with every scan. */
    if (state->autosaves && slot->parameter.id < ID_FIRST_VOLATILE && turn->trust == TRUST_VERIFIED)
        status = holds_already(turn, slot, bits, &holds);
    if (status != SENSORHAL_OK || holds)
        return status;
    status = interface_write(turn, slot->parameter, bits, effect);
    slot->written = (uint32_t)bits;
    slot->has_read_back = false;
    slot->awaits_read_back = status == SENSORHAL_OK && slot->parameter.type == MECOM_FLOAT32;
    return status;
}

static sensorhal_status save(struct turn *turn, struct mecom_state *state)
{
    int32_t disabled = 0;
    sensorhal_status status =
        interface_read_integer(turn, ID_ERROR_NUMBER, 1, &state->error_before_save);

    if (status != SENSORHAL_OK && !turn_refused(turn, status))
        return status;
    status = interface_save(turn);
    if (!state->autosaves || !mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        return status;
    /* Firmware without the command saves by itself, unless it has been told not to. */
    status = interface_read_integer(turn, ID_AUTOSAVE_DISABLED, 1, &disabled);
    if (turn_refused(turn, status))
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "the device has no command to save");
    if (status == SENSORHAL_OK && disabled != 0)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                         "this firmware has no command to save, and parameter 108 keeps it from "
                         "saving by itself; set that to 0");
    return status;
}

sensorhal_status mecom_act(struct turn *turn, void *state, int channel, sensorhal_action action)
{
    (void)channel;
    if (action == SENSORHAL_STOP)
        return mecom_stop(turn, state);
    return action == SENSORHAL_RESET ? interface_reset(turn) : save(turn, state);
}

sensorhal_status mecom_saved(struct turn *turn, void *opaque, bool *ended)
{
    const struct mecom_state *const state = opaque;
    int32_t flash = FLASH_SAVED;
    int32_t error = 0;
    char words[256];
    sensorhal_status status = interface_read_integer(turn, ID_FLASH_STATUS, 1, &flash);

    if (status == SENSORHAL_OK || mecom_lacks(turn, status))
        status = interface_read_integer(turn, ID_ERROR_NUMBER, 1, &error);
    if (status != SENSORHAL_OK && !mecom_lacks(turn, status))
        return status;
    *ended = flash == FLASH_SAVED;
    if ((error < FIRST_FLASH_ERROR || error > LAST_FLASH_ERROR) &&
        (!*ended || error == 0 || error == state->error_before_save ||
         error == EMERGENCY_STOP_ERROR))
        return *ended ? mecom_verify(turn, opaque) : SENSORHAL_OK;
    if (mecom_fault(turn, opaque, words, sizeof words) != SENSORHAL_OK)
        text_format(words, sizeof words, "error %d", (int)error);
    return TURN_FAIL(turn, SENSORHAL_E_REFUSED, "saving has failed with %s", words);
}

sensorhal_status mecom_set_watchdog(struct turn *turn, void *opaque, uint32_t watchdog_ms)
{
    struct mecom_state *const state = opaque;
    const struct mecom_parameter parameter = mecom_named(state->family, "watchdog", 1);
    uint64_t wanted = 0;
    uint64_t present = 0;
    sensorhal_status status = mecom_verify(turn, state);

    mecom_from_number(MECOM_FLOAT32, watchdog_ms / 1000.0, &wanted);
    if (status == SENSORHAL_OK)
        status = interface_read(turn, parameter, &present);
    if (status == SENSORHAL_OK && present != wanted) {
        status = interface_write(turn, parameter, wanted, EFFECT_REPEATABLE);
        if (status == SENSORHAL_OK)
            status = interface_read(turn, parameter, &present);
    }
    if (status != SENSORHAL_OK || state->guards[0].id == ID_STARTUP_VALUE)
        return status;
    if (state->read_guards > 0 && state->guards[state->read_guards - 1].id == parameter.id) {
        state->guard_values[state->read_guards - 1] = present;
        return SENSORHAL_OK;
    }
    /* A restart clears the watchdog, and without a start-up value only that would show it. */
    state->guards[state->guard_count] = state->guards[state->read_guards];
    state->guard_values[state->guard_count++] = state->guard_values[state->read_guards];
    state->guards[state->read_guards] = parameter;
    state->guard_values[state->read_guards++] = present;
    return SENSORHAL_OK;
}
