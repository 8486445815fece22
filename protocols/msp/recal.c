/* What MSP's commands for zero and field recalibration contain. */
#include "protocols/msp/recal.h"

#include <math.h>
#include <string.h>

enum step { ZERO = 0, RESTORE = 1, START = 3, SAVE = 4, NEXT = 5, FINISH = 6, STATE = 7 };

/* An answer has a status and a spare byte, and then begins as the request's data did. */
enum { ECHO_AT = 2, POINT_AT = 4, COUNT_AT = 5, APPLY_AT = 6, STATE_AT = 5 };
enum { POINT_ANSWER_SIZE = 22, STATE_ANSWER_SIZE = 6 };

static struct msp_call call_for(enum step step, uint8_t channels, const uint8_t *data, uint8_t size)
{
    return (struct msp_call){
        .command = {MSP_RECALIBRATE, (uint8_t)(channels | step)},
        .data = data,
        .data_size = size,
        .answer_size = step >= FINISH  ? STATE_ANSWER_SIZE
                       : step >= START ? POINT_ANSWER_SIZE
                                       : 1,
        .effect = EFFECT_ONCE,
    };
}

/* The first `echoed` bytes of the data must come back. */
static sensorhal_status take_step(struct turn *turn, struct msp_call *call, size_t echoed)
{
    const sensorhal_status status = msp_call_checked(turn, call);

    if (status != SENSORHAL_OK)
        return status;
    if (call->answer[0] != MSP_GOOD)
        return msp_refusal(turn, call->answer[0]);
    if (echoed > 0 && memcmp(call->answer + ECHO_AT, call->data, echoed) != 0)
        return msp_misfit(turn, call, "does not echo what was sent");
    return SENSORHAL_OK;
}

sensorhal_status msp_zero(struct turn *turn, uint8_t channels, uint8_t *statuses)
{
    struct msp_call call = call_for(ZERO, channels, NULL, 0);

    call.answer_size = (uint8_t)msp_count_channels(channels);

    const sensorhal_status status = msp_call_checked(turn, &call);
    if (status == SENSORHAL_OK)
        memcpy(statuses, call.answer, call.size);
    return status;
}

sensorhal_status msp_restore(struct turn *turn, uint8_t channel, sensorhal_msp_restore_form form)
{
    struct msp_call call = call_for(RESTORE, channel, NULL, 0);

    call.command[2] = (uint8_t)form;
    return take_step(turn, &call, 0);
}

sensorhal_status msp_get_recal_state(struct turn *turn, uint8_t channel, bool *enabled)
{
    const uint8_t data[4] = {0};
    struct msp_call call = call_for(STATE, channel, data, sizeof data);

    call.effect = EFFECT_NONE;

    const sensorhal_status status = take_step(turn, &call, sizeof data - 1);
    if (status != SENSORHAL_OK)
        return status;
    *enabled = call.answer[STATE_AT] != 0;
    return call.answer[STATE_AT] <= 1 ? SENSORHAL_OK : msp_misfit(turn, &call, "has no state");
}

sensorhal_status msp_set_recal_state(struct turn *turn, uint8_t channel, bool enabled)
{
    const uint8_t data[] = {0, 0, true, enabled};
    struct msp_call call = call_for(STATE, channel, data, sizeof data);

    return take_step(turn, &call, sizeof data);
}

static sensorhal_status take_point(struct turn *turn, const struct msp_call *call,
                                   struct msp_recal *recal)
{
    const uint8_t *const data = call->answer;
    struct msp_recal now = *recal;

    now.point = data[POINT_AT];
    now.point_count = data[COUNT_AT];
    now.apply = msp_get_float(data + APPLY_AT);
    now.minimum = msp_get_float(data + APPLY_AT + 4);
    now.maximum = msp_get_float(data + APPLY_AT + 8);
    now.max_error = msp_get_float(data + APPLY_AT + 12);
    if (now.point_count == 0 || now.point > now.point_count || !isfinite(now.apply) ||
        !(now.minimum <= now.maximum))
        return msp_misfit(turn, call, "gives a point that makes no sense");
    *recal = now;
    return SENSORHAL_OK;
}

sensorhal_status msp_recal_start(struct turn *turn, struct msp_recal *recal)
{
    const uint8_t data[] = {recal->procedure, recal->perform};
    struct msp_call call = call_for(START, recal->channel, data, sizeof data);
    const sensorhal_status status = take_step(turn, &call, sizeof data);

    return status == SENSORHAL_OK ? take_point(turn, &call, recal) : status;
}

sensorhal_status msp_recal_save(struct turn *turn, struct msp_recal *recal, float value)
{
    uint8_t data[8] = {recal->procedure, recal->perform, recal->point, recal->point_count};
    struct msp_call call = call_for(SAVE, recal->channel, data, sizeof data);

    msp_put_float(data + 4, value);

    const sensorhal_status status = take_step(turn, &call, 4);
    if (status != SENSORHAL_OK)
        return status;
    /* The value may have been to the sensor's own unit and back, which rounds it. */
    if (!(fabsf(msp_get_float(call.answer + APPLY_AT) - value) <= 1e-6F * fabsf(value)))
        return msp_misfit(turn, &call, "does not echo the value");
    return take_point(turn, &call, recal);
}

sensorhal_status msp_recal_next(struct turn *turn, struct msp_recal *recal)
{
    const uint8_t data[] = {recal->procedure, recal->perform, recal->point, recal->point_count};
    struct msp_call call = call_for(NEXT, recal->channel, data, sizeof data);
    const sensorhal_status status = take_step(turn, &call, 2);

    if (status != SENSORHAL_OK)
        return status;
    if (call.answer[POINT_AT] != recal->point + 1 || call.answer[COUNT_AT] != recal->point_count)
        return msp_misfit(turn, &call, "is not for the next point");
    return take_point(turn, &call, recal);
}

sensorhal_status msp_recal_finish(struct turn *turn, const struct msp_recal *recal, bool store,
                                  bool enabled)
{
    const uint8_t data[] = {recal->procedure, recal->perform, store, enabled};
    struct msp_call call = call_for(FINISH, recal->channel, data, sizeof data);

    /* The last byte comes back as the state that it now has, which an abort need not touch. */
    return take_step(turn, &call, store ? sizeof data : sizeof data - 1);
}
