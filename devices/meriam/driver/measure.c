/* Measuring several channels: in one request where the instrument takes that, else one by one. */
#include "devices/meriam/driver/measure.h"

#include "devices/meriam/driver/meriam.h"

#include <math.h>

enum {
    FAILED_GROUPS_MAX = 3,
    CLEARLY_NEARER = 4, /* A factor. */
};

sensorhal_quality meriam_quality(int32_t status)
{
    switch (status) {
    case MSP_GOOD:
        return SENSORHAL_GOOD;
    case MSP_CALIBRATION_EXPIRED:
    case MSP_SOFT_OVER_RANGE:
    case MSP_TEMPERATURE_SOFT_OVER_RANGE:
        return SENSORHAL_UNCERTAIN;
    default:
        return SENSORHAL_BAD;
    }
}

sensorhal_msp_mode meriam_polling_mode(const struct meriam_model *model)
{
    return meriam_is_bridge(model) ? SENSORHAL_MSP_PLAIN : SENSORHAL_MSP_PEAKS;
}

uint8_t meriam_channel_bits(const struct meriam_model *model, const bool *wanted)
{
    uint8_t bits = 0;

    for (int channel = 0; channel < MERIAM_CHANNELS; channel++)
        bits |= wanted[channel] ? model->channels[channel].bit : 0U;
    return bits;
}

size_t meriam_answer_place(uint8_t bits, const struct meriam_channel *channel)
{
    return msp_count_channels((uint8_t)(bits & (channel->bit - 1)));
}

/* Peaks stand still in all but a new extreme, so they tell even two vented sensors apart. */
static float distance(const struct msp_measurement *a, const struct msp_measurement *b)
{
    return fabsf(a->minimum - b->minimum) + fabsf(a->maximum - b->maximum);
}

/* It is not if another channel is as like it, or if a peak is NaN. */
static bool is_channel(const struct msp_measurement *part, const struct harvest *alone, int own)
{
    const float bound = CLEARLY_NEARER * distance(part, &alone->measurements[own]);

    for (int other = 0; other < MERIAM_CHANNELS; other++) {
        if (other != own && alone->wanted[other] &&
            !isgreater(distance(part, &alone->measurements[other]), bound))
            return false;
    }
    return true;
}

/* The guide names no order, and nothing in an answer says which part is which channel's. */
sensorhal_status meriam_check_order(struct turn *turn, struct meriam_state *state,
                                    const struct harvest *alone)
{
    const struct meriam_model *const model = state->model;
    const uint8_t bits = meriam_channel_bits(model, alone->wanted);
    struct msp_measurement group[MERIAM_CHANNELS];

    state->ascending = false;
    if (msp_count_channels(bits) < 2)
        return SENSORHAL_OK;

    const sensorhal_status status = msp_measure(turn, SENSORHAL_MSP_PEAKS, bits, group);
    if (status != SENSORHAL_OK)
        return status == SENSORHAL_E_PROTOCOL || turn_refused(turn, status) ? SENSORHAL_OK : status;
    state->ascending = true;
    for (int channel = 0; channel < MERIAM_CHANNELS; channel++) {
        if (alone->wanted[channel])
            state->ascending &= is_channel(
                &group[meriam_answer_place(bits, &model->channels[channel])], alone, channel);
    }
    return SENSORHAL_OK;
}

static sensorhal_status measure_singly(struct turn *turn, const struct meriam_model *model,
                                       sensorhal_msp_mode mode, struct harvest *harvest)
{
    bool changed = false;

    for (int channel = 0; channel < MERIAM_CHANNELS; channel++) {
        struct msp_measurement *const measurement = &harvest->measurements[channel];

        if (!harvest->wanted[channel])
            continue;

        const sensorhal_status status =
            msp_measure(turn, mode, model->channels[channel].bit, measurement);
        changed |= status == SENSORHAL_OK && mode == SENSORHAL_MSP_RESET_PEAKS;
        if (status == SENSORHAL_OK)
            continue;
        if (!turn_refused(turn, status))
            return changed && status != SENSORHAL_E_UNCONFIRMED ? turn_doubt(turn) : status;
        /* A status that would only cast doubt on a value cannot stand in for one. */
        const int32_t code = turn->error->device_code;
        *measurement = (struct msp_measurement){
            .status = meriam_quality(code) == SENSORHAL_BAD ? code : MSP_GENERAL_FAILURE};
    }
    return SENSORHAL_OK;
}

/* The guide only implies that one request may name several channels, so that may fail. */
sensorhal_status meriam_measure(struct turn *turn, struct meriam_state *state,
                                sensorhal_msp_mode mode, struct harvest *harvest)
{
    const struct meriam_model *const model = state->model;
    const uint8_t bits = meriam_channel_bits(model, harvest->wanted);
    const bool resets = mode == SENSORHAL_MSP_RESET_PEAKS;
    struct msp_measurement group[MERIAM_CHANNELS];

    if (msp_count_channels(bits) < 2 || !state->ascending ||
        state->failed_groups >= FAILED_GROUPS_MAX)
        return measure_singly(turn, model, mode, harvest);

    /* A reset cannot be made twice, so a request that only reads goes first and finds out. */
    sensorhal_status status = msp_measure(turn, resets ? SENSORHAL_MSP_PLAIN : mode, bits, group);
    if (status == SENSORHAL_E_PROTOCOL || turn_refused(turn, status)) {
        state->failed_groups++;
        return measure_singly(turn, model, mode, harvest);
    }
    if (status == SENSORHAL_OK && resets)
        status = msp_measure(turn, mode, bits, group);
    if (status != SENSORHAL_OK)
        return status;
    state->failed_groups = 0;
    for (int channel = 0; channel < MERIAM_CHANNELS; channel++) {
        if (harvest->wanted[channel])
            harvest->measurements[channel] =
                group[meriam_answer_place(bits, &model->channels[channel])];
    }
    return SENSORHAL_OK;
}
