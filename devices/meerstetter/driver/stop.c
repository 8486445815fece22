/*
 * Stopping a Meerstetter device. "ES" harms none. One family's enable, though, is another's choice
 * of a fixed current, so all enables but the laser's wait until it is sure which device is there.
 */
#include "devices/meerstetter/driver/stop.h"

#include "devices/meerstetter/driver/family.h"
#include "lib/base/hex.h"

#include "devices/meerstetter/driver/holder.h"
#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/driver/profiles.h"
#include "devices/meerstetter/driver/read.h"
#include "lib/base/text.h"

#include <string.h>

/* The laser driver that is known to lack "ES". A TEC refuses that ID, or has a mere setting there.
 */
enum { LASER_DRIVER_TYPE = 1321 };
static const struct mecom_parameter laser_enable = {2100, 1, MECOM_INT32};

/* A refusal may be a passing one, such as a communication error. */
static bool worth_repeating(const struct turn *turn, sensorhal_status status, int tries)
{
    return status == SENSORHAL_E_REFUSED && turn_refused(turn, status) && tries < USUAL_TRIES;
}

static sensorhal_status emergency_stop(struct turn *turn)
{
    sensorhal_status status;
    int tries = 0;

    do
        status = mecom_emergency_stop(turn);
    while (worth_repeating(turn, status, ++tries));
    return status;
}

static sensorhal_status disable(struct turn *turn, struct mecom_parameter enable)
{
    sensorhal_status status;
    int tries = 0;

    do
        status = interface_write(turn, enable, ENABLE_OFF, EFFECT_REPEATABLE);
    while (worth_repeating(turn, status, ++tries));
    return status;
}

/* An enable whose values are only inferred is not written, not even by a stop. */
static bool has_enable(const struct mecom_family *family, const struct mecom_channel *channel)
{
    for (const struct mecom_row *row = channel->rows; row < channel->rows + channel->row_count;
         row++) {
        if (row->term == TEC_ENABLE || row->term == LASER_ENABLE)
            return !(catalog_any(family->tables, row->parameter)->flags & UNPROVEN);
    }
    return false;
}

static bool has_laser_enable(const struct mecom_family *family)
{
    for (size_t i = 0; i < family->channel_count; i++) {
        if (family->channels[i].number == LASER_CHANNEL)
            return has_enable(family, &family->channels[i]);
    }
    return false;
}

/* Asks all the devices at the address for their type, and waits for that of the laser driver. */
static bool hears_laser(struct turn *turn)
{
    const int64_t patience_ns = turn->first_patience_ns;
    char payload[] = "?VRiiiinn";
    char type[] = "tttttttt";
    struct mecom_call call = {payload, strlen(payload), strlen(type), .effect = EFFECT_NONE,
                              .only_answer = type};

    mecom_put_parameter(payload + 3, (struct mecom_parameter){ID_DEVICE_TYPE, 1, MECOM_INT32});
    hex_put(type, LASER_DRIVER_TYPE, strlen(type));
    turn->heard = false;
    turn->first_tries = 2;
    turn->first_patience_ns = SECONDS(1);

    const bool heard = mecom_call(turn, &call) == SENSORHAL_OK;
    turn->heard = true;
    turn->first_patience_ns = patience_ns;
    return heard;
}

/*
 * Whichever device is there may refuse its part, so neither outcome holds the other back. An
 * LDD-112x has its enable where others have a fixed current, in which 0 starts nothing.
 */
static sensorhal_status stop_in_doubt(struct turn *turn, const struct mecom_family *expected)
{
    struct mecom_parameter enable = {0};

    if (expected && has_laser_enable(expected)) {
        enable = mecom_named(expected, "laser_enable", 1);
        disable(turn, enable);
    }

    const sensorhal_status status = emergency_stop(turn);
    if (enable.id != laser_enable.id && turn->trust == TRUST_SHARED && hears_laser(turn))
        disable(turn, laser_enable);
    return status == SENSORHAL_OK ? status : error_restate(turn->error, SENSORHAL_E_UNCONFIRMED);
}

sensorhal_status mecom_stop_unknown(struct turn *turn)
{
    return stop_in_doubt(turn, NULL);
}

/* A PLC may send a stop with every scan, which would wear out a flash that saves each write. */
static sensorhal_status disable_laser(struct turn *turn, const struct mecom_state *state)
{
    const struct mecom_parameter enable = mecom_named(state->family, "laser_enable", 1);
    uint64_t bits = ENABLE_ON;

    if (state->autosaves && state->family->has_emergency_stop && state->refused_emergency_stop &&
        interface_read(turn, enable, &bits) == SENSORHAL_OK && bits == ENABLE_OFF)
        return SENSORHAL_OK;
    return disable(turn, enable);
}

/* What is refused here is left to mecom_finish_stop(). */
sensorhal_status mecom_stop(struct turn *turn, struct mecom_state *state)
{
    const struct mecom_family *const family = state->family;

    if (turn->trust != TRUST_VERIFIED)
        return stop_in_doubt(turn, family);

    sensorhal_status status =
        family->has_emergency_stop ? emergency_stop(turn) : SENSORHAL_E_UNSUPPORTED;
    state->refused_emergency_stop = status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED;
    if (status != SENSORHAL_OK && has_laser_enable(family))
        status = disable_laser(turn, state);
    return turn_refused(turn, status) || status == SENSORHAL_E_BUSY ? SENSORHAL_OK : status;
}

/* The device may have been opened anew since, so it is a refusal that is remembered. */
static bool took_emergency_stop(const struct turn *turn, const struct mecom_state *state)
{
    return state->family->has_emergency_stop && !state->refused_emergency_stop &&
           !interface_facts(turn).lacks_commands;
}

/* Gives whether the state is "error", in which all outputs are off. */
static sensorhal_status read_state(struct turn *turn, bool *in_error)
{
    int32_t state = 0;
    const sensorhal_status status = interface_read_integer(turn, ID_DEVICE_STATUS, 1, &state);

    *in_error = status == SENSORHAL_OK && state == STATE_ERROR;
    if (status == SENSORHAL_OK && state == STATE_RESETTING)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the device is about to restart");
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

/* The documents do not say how soon the state follows the acknowledgement. */
static sensorhal_status await_error_state(struct turn *turn, const struct mecom_state *state,
                                          bool *in_error)
{
    int64_t since_ns = 0;
    sensorhal_status status;

    do
        status = read_state(turn, in_error);
    while (status == SENSORHAL_OK && !*in_error && took_emergency_stop(turn, state) &&
           turn_outwait_busy(turn, &since_ns));
    return status;
}

/* The stop's earlier frames have taken time, and a refusal may have been another device's. */
static sensorhal_status check_family(struct turn *turn, const struct mecom_state *state)
{
    int32_t type = 0;
    const sensorhal_status status = interface_read_integer(turn, ID_DEVICE_TYPE, 1, &type);

    /* It may be known only by its model in the rig file. */
    if (mecom_lacks(turn, status) && state->family->is_partial)
        return SENSORHAL_OK;
    if (status == SENSORHAL_OK &&
        (state->family->has_type ? !state->family->has_type((uint32_t)type)
                                 : type == LASER_DRIVER_TYPE))
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the device has been replaced");
    return status;
}

/* With `look_first`, an enable that is off already is not written. */
static sensorhal_status see_off(struct turn *turn, const struct mecom_state *state,
                                struct mecom_parameter enable, bool look_first)
{
    uint64_t bits = ENABLE_ON;
    sensorhal_status status = look_first ? interface_read(turn, enable, &bits) : SENSORHAL_OK;

    if (mecom_lacks(turn, status) || (status == SENSORHAL_OK && bits == ENABLE_OFF))
        return status;
    if (status == SENSORHAL_OK || turn_refused(turn, status))
        status = check_family(turn, state);
    if (status == SENSORHAL_OK)
        status = disable(turn, enable);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED)
        return status;

    const bool acknowledged = status == SENSORHAL_OK;
    status = interface_read(turn, enable, &bits);
    if (turn_refused(turn, status))
        return turn_doubt(turn);
    if (status == SENSORHAL_OK && bits != ENABLE_OFF && !acknowledged)
        return TURN_FAIL(turn, SENSORHAL_E_UNCONFIRMED,
                         "the device has not acknowledged the stop, and is still enabled");
    if (status == SENSORHAL_OK && bits != ENABLE_OFF)
        return TURN_FAIL(turn, SENSORHAL_E_REFUSED,
                         "the device has switched its enable on again; a pin may drive it");
    return status;
}

/*
 * It goes by the family's channels, since a device may have more than it is taken to have. One
 * output that will not go off is no reason to leave the others on. A silence is: another device may
 * be there by its end.
 */
static sensorhal_status see_each_off(struct turn *turn, struct mecom_state *state)
{
    const struct mecom_family *const family = state->family;
    sensorhal_error first_failure = {SENSORHAL_OK};
    const sensorhal_status ended = mecom_end_profiles(turn, family, &first_failure);
    bool any = false;

    if (ended != SENSORHAL_OK)
        return ended;
    for (size_t i = 0; i < family->channel_count; i++) {
        const struct mecom_channel *const channel = &family->channels[i];
        const bool is_laser = channel->number == LASER_CHANNEL;
        const bool is_hidden =
            state->slots[SENSORHAL_SETPOINT(channel->number, SENSORHAL_SLOT_ENABLE)].kind ==
            SLOT_ABSENT;

        if (!has_enable(family, channel))
            continue;

        const sensorhal_status status = see_off(
            turn, state,
            mecom_named(family, is_laser ? "laser_enable" : "tec_enable", channel->instance),
            is_laser || is_hidden);
        const bool lacks = mecom_lacks(turn, status);
        /* A family has channels that a device lacks. If the first, it is another family. */
        if (lacks && any)
            continue;
        any = true;
        if (status != SENSORHAL_OK && first_failure.status == SENSORHAL_OK) {
            error_append(turn->error, " (switching %s off)", channel->name);
            first_failure = *turn->error;
        }
        if (lacks || status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_MISMATCH)
            break;
    }
    if (!any && took_emergency_stop(turn, state))
        return TURN_FAIL(turn, SENSORHAL_E_UNCONFIRMED,
                         "the device has acknowledged the emergency stop, but does not show it");
    if (!any)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                         "the device has no emergency stop, and what switches its outputs off is "
                         "not established");
    if (first_failure.status == SENSORHAL_OK)
        return check_family(turn, state);
    /* An output that will not go off may be that of a device which has just taken this one's place.
     */
    if (first_failure.status == SENSORHAL_E_REFUSED && state->guard_count > 0 &&
        mecom_verify(turn, state) == SENSORHAL_E_MISMATCH)
        return SENSORHAL_E_MISMATCH;
    *turn->error = first_failure;
    if (first_failure.status == SENSORHAL_E_REFUSED && first_failure.device_code == 0)
        mecom_name_pins(turn, state);
    return (sensorhal_status)first_failure.status;
}

sensorhal_status mecom_finish_stop(struct turn *turn, void *opaque)
{
    struct mecom_state *const state = opaque;
    bool in_error = false;
    const sensorhal_status status = await_error_state(turn, state, &in_error);

    if (status != SENSORHAL_OK || (in_error && took_emergency_stop(turn, state)))
        return status;
    return see_each_off(turn, state);
}
