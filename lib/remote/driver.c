/* The driver for any device behind a gateway: its changes, and what it tells of itself. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/remote/description.h"
#include "lib/remote/read.h"
#include "lib/remote/remote.h"
#include "lib/remote/status.h"

#include <float.h>
#include <math.h>

/* Longer than any family's device stays its old self after a reset. */
#define RESTART_NS MILLISECONDS(500)

static bool identify(struct greeting *greeting)
{
    (void)greeting;
    return true;
}

static sensorhal_status verify(struct turn *turn, void *state)
{
    struct remote_status seen;

    return remote_confirm(turn, state, &seen);
}

/* The count begins anew when the gateway itself does. */
static bool count_restarts(const void *previous, const void *opaque, uint32_t *count)
{
    const struct remote_state *const before = previous;
    const struct remote_state *const state = opaque;

    *count = before && state->restarts > before->restarts ? state->restarts - before->restarts : 0;
    return state->shows_restarts;
}

static double for_gateway(const struct remote_point *point, double value)
{
    return (value - point->offset) / point->scale;
}

static sensorhal_status check_write(struct turn *turn, void *opaque, const struct point *setpoint,
                                    double value, const struct range *limits)
{
    const struct remote_state *const state = opaque;
    const struct remote_point *const point = &state->points[setpoint->number];

    (void)limits;
    if (!point->served)
        return TURN_FAIL(turn, SENSORHAL_E_NOT_FOUND,
                         "the gateway's rig file does not define %s as it is known here",
                         setpoint->name);
    if (setpoint->flags & SENSORHAL_POINT_READ_ONLY)
        return TURN_FAIL(turn, SENSORHAL_E_READ_ONLY, "%s " CAN_ONLY_BE_READ, setpoint->name);
    if (!point->writable)
        return TURN_FAIL(turn, SENSORHAL_E_READ_ONLY,
                         "%s is not listed under \"writable\" in the gateway's rig file",
                         setpoint->name);

    const double sent = for_gateway(point, value);
    if (fabs(sent) > FLT_MAX || (point->integer && remote_convert(point, (float)sent) != value))
        return TURN_FAIL(turn, SENSORHAL_E_RANGE,
                         "that number for %s has more digits than a gateway's 32-bit floats",
                         setpoint->name);
    return SENSORHAL_OK;
}

/*
 * To be called directly before a change. A gateway refuses a write that follows a read of the
 * revision alone if a reload has come between the two, since the value may then mean another.
 */
static sensorhal_status guard(struct turn *turn, const struct remote_state *state)
{
    uint16_t words[2];
    const sensorhal_status status = remote_fetch(
        turn, SENSORHAL_MAP_STATUS + SENSORHAL_STATUS_REVISION, COUNT_OF(words), words);

    if (status == SENSORHAL_OK && remote_u32(words, state->order) != state->revision)
        return TURN_FAIL(turn, SENSORHAL_E_BUSY,
                         "not sent, because the gateway's description of it has just changed");
    return status;
}

static unsigned block_of(int channel)
{
    return SENSORHAL_MAP_BLOCKS + SENSORHAL_MAP_BLOCK_SIZE * (unsigned)channel;
}

static sensorhal_status write_setpoint(struct turn *turn, void *opaque, sensorhal_point number,
                                       double value)
{
    const struct remote_state *const state = opaque;
    const unsigned offset = SENSORHAL_BLOCK_SETPOINTS + 2 * (unsigned)SENSORHAL_SLOT_OF(number);
    const sensorhal_status status = guard(turn, state);
    uint16_t words[2];

    if (status != SENSORHAL_OK)
        return status;
    remote_put_float(words, (float)for_gateway(&state->points[number], value), state->order);
    return remote_store(turn, block_of(SENSORHAL_CHANNEL_OF(number)) + offset, COUNT_OF(words),
                        words);
}

/*
 * A gateway takes an action that soon follows the same for one that a PLC holds, unless a 0 lies
 * between. One of the first release refuses the 0, and what is not allowed is told of the action.
 */
static sensorhal_status clear_action(struct turn *turn, int channel)
{
    const sensorhal_status status =
        remote_store(turn, block_of(channel) + SENSORHAL_BLOCK_ACTION, 1, &(uint16_t){0});

    return status == SENSORHAL_E_NOT_FOUND || status == SENSORHAL_E_RANGE ||
                   status == SENSORHAL_E_READ_ONLY
               ? SENSORHAL_OK
               : status;
}

static sensorhal_status act(struct turn *turn, void *opaque, int channel, sensorhal_action action)
{
    struct remote_state *const state = opaque;
    const uint16_t word = (uint16_t)action;
    sensorhal_status status = action == SENSORHAL_STOP ? SENSORHAL_OK : clear_action(turn, channel);

    if (status == SENSORHAL_OK && action != SENSORHAL_STOP)
        status = guard(turn, state);
    if (status == SENSORHAL_OK)
        status = remote_store(turn, block_of(channel) + SENSORHAL_BLOCK_ACTION, 1, &word);
    if (status == SENSORHAL_OK && action == SENSORHAL_RESET)
        state->back_ns = now_ns() + RESTART_NS;
    return status;
}

/* A device without an error number tells of its troubles through its readings. */
static sensorhal_status tell_of_qualities(struct turn *turn, struct remote_state *state, char *text,
                                          size_t size)
{
    sensorhal_point points[SENSORHAL_CHANNELS];
    struct reading readings[SENSORHAL_CHANNELS];

    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++)
        points[channel] = SENSORHAL_MEASUREMENT(channel, 0);

    const sensorhal_status status = remote_read(turn, state, points, COUNT_OF(points), readings);
    for (int channel = 0; channel < SENSORHAL_CHANNELS && status == SENSORHAL_OK; channel++) {
        const sensorhal_quality quality = readings[channel].quality;

        if (quality != SENSORHAL_GOOD && quality != SENSORHAL_ABSENT)
            text_append(text, size, "%s%s: the reading is %s", *text ? "; " : "",
                        state->channel_names[channel], sensorhal_quality_name(quality));
    }
    return status;
}

/* The map has the error's number, but not the device's words for it. */
static sensorhal_status read_fault(struct turn *turn, void *opaque, char *text, size_t size)
{
    const struct remote_state *const state = opaque;
    const sensorhal_point point = SENSORHAL_MEASUREMENT(BOARD_CHANNEL, terms[BOARD_ERROR].place);
    struct reading error;

    if (!state->points[point].served)
        return tell_of_qualities(turn, opaque, text, size);

    const sensorhal_status status = remote_read(turn, opaque, &point, 1, &error);
    if (status == SENSORHAL_OK && error.quality != SENSORHAL_GOOD)
        text_format(text, size, "unknown: board.error is %s at the gateway",
                    sensorhal_quality_name(error.quality));
    else if (status == SENSORHAL_OK && error.value != 0)
        text_format(text, size, "error %.0f: see the device's manual", error.value);
    return status;
}

static sensorhal_status read_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                                     void *user)
{
    const struct remote_state *const state = opaque;
    uint16_t names[SENSORHAL_MAP_NAMES_SIZE];
    char text[2 * SENSORHAL_NAMES_TEXT_SIZE];
    sensorhal_identity identity;
    struct remote_status seen;
    sensorhal_status status = remote_fetch(turn, SENSORHAL_MAP_NAMES, COUNT_OF(names), names);

    if (status == SENSORHAL_OK)
        status = remote_read_identity(turn, &identity);
    if (status == SENSORHAL_OK)
        status = remote_confirm(turn, state, &seen);
    if (status != SENSORHAL_OK)
        return status;
    remote_text(text, sizeof text, names + SENSORHAL_NAMES_DEVICE);
    detail("gateway.device", text, user);
    remote_text(text, sizeof text, names + SENSORHAL_NAMES_BUS);
    detail("gateway.bus", text, user);
    detail("gateway.address", identity.address, user);
    text_format(text, sizeof text, "%ums", (unsigned)seen.poll_ms);
    detail("gateway.poll", text, user);
    detail("gateway.writable", *state->writable ? state->writable : "nothing", user);
    return SENSORHAL_OK;
}

const struct driver remote_driver = {
    .name = "remote",
    .scheme = &unit_scheme,
    .models = (const char *const[]){NULL},
    .state_size = sizeof(struct remote_state),
    .restart_ns = RESTART_NS,
    .identify = identify,
    .describe = remote_describe,
    .open = remote_open,
    .verify = verify,
    .count_restarts = count_restarts,
    .read = remote_read,
    .check_write = check_write,
    .write = write_setpoint,
    .act = act,
    .fault = read_fault,
    .details = read_details,
};
