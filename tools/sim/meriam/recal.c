/* Zero and field recalibration of a simulated Meriam channel. */
#include "tools/sim/meriam/recal.h"

#include "protocols/msp/frame.h"
#include "tools/sim/meriam/channel.h"
#include "tools/sim/meriam/units.h"

#include <math.h>
#include <string.h>

/* As shares of the range. */
#define ZERO_LIMIT 0.05
#define SHIFT_LIMIT 0.1
#define ERROR_LIMIT 0.02

enum restore_form { RESTORE_BOTH, RESTORE_POINTS, RESTORE_RECAL };

/* A step's arguments. The last two differ between the steps. */
enum { NUMBER_AT, PERFORM_AT, POINT_AT, POINTS_AT, VALUE_AT };
enum { SAVE_AT = 2, SET_AT = 2, ENABLE_AT = 3 };

/* An answer has a status and a spare byte, then its arguments. */
enum { ECHO_AT = 2 };

static uint8_t refusal_of(const struct channel *channel)
{
    if (channel->refusal != GOOD)
        return (uint8_t)channel->refusal;
    return channel->quantity == TEMPERATURE ? NOT_FOR_CHANNEL : GOOD;
}

uint8_t channel_zero(const struct share *share)
{
    struct channel *const channel = share->channel;

    if (refusal_of(channel) != GOOD)
        return refusal_of(channel);
    if (!(fabs(channel->sensed) <= ZERO_LIMIT * channel->range))
        return TOO_FAR_FROM_ZERO;
    channel->zero += channel->reading;
    return GOOD;
}

uint8_t channel_restore(const struct share *share)
{
    struct channel *const channel = share->channel;
    struct calibration *const calibration = &channel->calibration;

    if (refusal_of(channel) != GOOD)
        return refusal_of(channel);
    if (share->third != RESTORE_RECAL)
        memset(calibration->shift, 0, sizeof calibration->shift);
    if (share->third != RESTORE_POINTS) {
        memset(calibration->correction, 0, sizeof calibration->correction);
        channel->zero = 0;
        channel->recal_enabled = false;
    }
    return GOOD;
}

/* Returns the factory's value for the present point, moved by a share of the range. */
static double factory_point(const struct channel *channel, double share)
{
    return channel->range * (channel->recal.point / (RECAL_POINTS - 1.0) + share);
}

static void put_point(const struct share *share)
{
    const struct channel *const channel = share->channel;
    const double shift = channel->recal.draft.shift[channel->recal.point];
    uint8_t *const out = share->out + ECHO_AT;

    out[POINT_AT] = channel->recal.point + 1;
    out[POINTS_AT] = RECAL_POINTS;
    msp_put_float(out + 4, channel_to_unit(channel, factory_point(channel, 0) + shift));
    msp_put_float(out + 8, channel_to_unit(channel, factory_point(channel, -SHIFT_LIMIT)));
    msp_put_float(out + 12, channel_to_unit(channel, factory_point(channel, SHIFT_LIMIT)));
    msp_put_float(out + 16, channel_to_unit(channel, ERROR_LIMIT * channel->range));
}

/* Checks that a step belongs to the recalibration that is under way. */
static uint8_t check_step(const struct share *share)
{
    const struct recal *const recal = &share->channel->recal;

    if (refusal_of(share->channel) != GOOD)
        return refusal_of(share->channel);
    if (recal->state == RECAL_IDLE || share->in[NUMBER_AT] != recal->number ||
        share->in[PERFORM_AT] != (recal->state == RECAL_PERFORMING))
        return OUT_OF_SEQUENCE;
    return GOOD;
}

static uint8_t check_point(const struct share *share)
{
    if (check_step(share) != GOOD)
        return check_step(share);
    if (share->in[POINT_AT] != share->channel->recal.point + 1 ||
        share->in[POINTS_AT] != RECAL_POINTS)
        return OUT_OF_SEQUENCE;
    return GOOD;
}

uint8_t channel_recal_start(const struct share *share)
{
    struct channel *const channel = share->channel;

    memcpy(share->out + ECHO_AT, share->in, 2);
    if (refusal_of(channel) != GOOD)
        return refusal_of(channel);
    if (share->in[PERFORM_AT] > 1)
        return BAD_ARGUMENT;
    if (channel->recal.state != RECAL_IDLE)
        return OUT_OF_SEQUENCE;
    channel->recal = (struct recal){
        .state = share->in[PERFORM_AT] ? RECAL_PERFORMING : RECAL_VIEWING,
        .number = share->in[NUMBER_AT],
        .draft = channel->calibration,
    };
    put_point(share);
    return GOOD;
}

static uint8_t save_point(struct channel *channel, float given)
{
    struct recal *const recal = &channel->recal;
    const double value = channel_from_unit(channel, given);
    const double missing = value - (channel->sensed - channel->zero);

    /* Compared as they are sent, so that a host may give a limit back. */
    if (!(given >= channel_to_unit(channel, factory_point(channel, -SHIFT_LIMIT)) &&
          given <= channel_to_unit(channel, factory_point(channel, SHIFT_LIMIT))))
        return POINT_OUT_OF_RANGE;
    if (recal->state == RECAL_VIEWING) {
        recal->draft.shift[recal->point] = value - factory_point(channel, 0);
        return GOOD;
    }
    if (!(fabs(missing) <= ERROR_LIMIT * channel->range))
        return POINT_IN_ERROR;
    recal->draft.sensed[recal->point] = channel->sensed;
    recal->draft.correction[recal->point] = missing;
    recal->point_saved = true;
    return GOOD;
}

uint8_t channel_recal_save(const struct share *share)
{
    uint8_t status = check_point(share);

    if (status == GOOD) {
        status = save_point(share->channel, msp_get_float(share->in + VALUE_AT));
        put_point(share);
    }

    /* A value that was refused is not echoed: the former one stays. */
    memcpy(share->out + ECHO_AT, share->in, status == GOOD ? VALUE_AT + 4 : VALUE_AT);
    return status;
}

uint8_t channel_recal_next(const struct share *share)
{
    struct recal *const recal = &share->channel->recal;

    memcpy(share->out + ECHO_AT, share->in, 4);
    if (check_point(share) != GOOD)
        return check_point(share);
    if (recal->point + 1 == RECAL_POINTS ||
        (recal->state == RECAL_PERFORMING && !recal->point_saved))
        return OUT_OF_SEQUENCE;
    recal->point++;
    recal->point_saved = false;
    put_point(share);
    return GOOD;
}

static uint8_t finish(const struct share *share)
{
    struct channel *const channel = share->channel;
    struct recal *const recal = &channel->recal;

    if (check_step(share) != GOOD)
        return check_step(share);
    if (share->in[SAVE_AT] > 1 || share->in[ENABLE_AT] > 1)
        return BAD_ARGUMENT;
    if (share->in[SAVE_AT]) {
        if (recal->state == RECAL_PERFORMING &&
            !(recal->point + 1 == RECAL_POINTS && recal->point_saved))
            return OUT_OF_SEQUENCE;
        channel->calibration = recal->draft;
        channel->recal_enabled = share->in[ENABLE_AT];
    }
    recal->state = RECAL_IDLE;
    return GOOD;
}

static uint8_t access_state(const struct share *share)
{
    if (refusal_of(share->channel) != GOOD)
        return refusal_of(share->channel);
    if (share->in[SET_AT] > 1 || (share->in[SET_AT] && share->in[ENABLE_AT] > 1))
        return BAD_ARGUMENT;
    if (share->in[SET_AT])
        share->channel->recal_enabled = share->in[ENABLE_AT];
    return GOOD;
}

static uint8_t answer_with_state(const struct share *share, uint8_t status)
{
    memcpy(share->out + ECHO_AT, share->in, ENABLE_AT);
    share->out[ECHO_AT + ENABLE_AT] = share->channel->recal_enabled;
    return status;
}

uint8_t channel_recal_finish(const struct share *share)
{
    return answer_with_state(share, finish(share));
}

uint8_t channel_recal_state(const struct share *share)
{
    return answer_with_state(share, access_state(share));
}
