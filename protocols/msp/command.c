/* What MSP's everyday commands and their answers contain. */
#include "protocols/msp/command.h"

#include "lib/text.h"

#include <math.h>
#include <string.h>

enum { UNIT_SIZE = 18, SERIAL_SIZE = 12, REVISION_SIZE = 8, UNIT_NAME_SIZE = 7 };

size_t msp_count_channels(uint8_t channels)
{
    size_t count = 0;

    for (unsigned bit = MSP_CHANNEL_1; bit <= MSP_CHANNEL_TEMPERATURE; bit <<= 1)
        count += (channels & bit) != 0;
    return count;
}

/* An instrument that has only a failure to report may send its status and nothing more. */
static sensorhal_status call_exactly(struct turn *turn, struct msp_call *call)
{
    const sensorhal_status status = msp_call(turn, call);

    if (status != SENSORHAL_OK || call->size == call->answer_size)
        return status;
    if (call->size == 1 && call->answer[0] != MSP_GOOD)
        return msp_refusal(turn, call->answer[0]);
    return msp_malformed(turn, call);
}

sensorhal_status msp_read_summary(struct turn *turn, struct msp_summary *summary)
{
    struct msp_call call = {{MSP_INFO}, .answer_size = MSP_SUMMARY_SIZE};
    const sensorhal_status status = call_exactly(turn, &call);
    const uint8_t *const data = call.answer;

    memset(summary, 0, sizeof *summary);
    if (status != SENSORHAL_OK)
        return status;
    if (data[0] != MSP_GOOD && data[0] != MSP_CALIBRATION_EXPIRED)
        return msp_refusal(turn, data[0]);
    summary->running_code = data[1];
    text_from_device(summary->stack_serial, sizeof summary->stack_serial, data + 2, SERIAL_SIZE);
    text_from_device(summary->module_serial, sizeof summary->module_serial, data + 14, SERIAL_SIZE);
    summary->module_class = data[26];
    summary->type = data[27];
    summary->hardware_revision = data[28];
    summary->memory_map_revision = data[29];
    text_from_device(summary->firmware_revision, sizeof summary->firmware_revision, data + 30,
                     REVISION_SIZE);
    summary->node = (struct msp_node){data[38], data[39], data[40]};
    return SENSORHAL_OK;
}

sensorhal_status msp_units(struct turn *turn, enum msp_unit_mode mode, uint8_t channels,
                           uint8_t index, struct msp_unit *units)
{
    const size_t count = msp_count_channels(channels);
    const uint8_t indexes[MSP_CHANNELS_MAX] = {index, index, index, index};
    struct msp_call call = {
        .command = {MSP_UNITS, (uint8_t)(channels | mode)},
        .data = indexes,
        .data_size = (uint8_t)count,
        .answer_size = (uint8_t)(count * UNIT_SIZE),
        .effect = mode == MSP_UNIT_SET ? EFFECT_REPEATABLE : EFFECT_NONE,
    };
    const sensorhal_status status = call_exactly(turn, &call);

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        const uint8_t *const data = call.answer + i * UNIT_SIZE;

        units[i] = (struct msp_unit){
            .status = data[0],
            .index = data[1],
            .whole_digits = (int8_t)data[2],
            .accurate_decimals = (int8_t)data[3],
            .precise_decimals = (int8_t)data[4],
            .per_psi = msp_get_float(data + 14),
        };
        text_from_device(units[i].name, sizeof units[i].name, data + 6, UNIT_NAME_SIZE);
    }
    return status;
}

size_t msp_measurement_size(enum msp_measure_mode mode)
{
    return mode == MSP_MEASURE_SCALED ? 18 : mode == MSP_MEASURE_PEAKS ? 16 : 8;
}

sensorhal_status msp_measure(struct turn *turn, enum msp_measure_mode mode, uint8_t channels,
                             struct msp_measurement *measurements)
{
    const size_t count = msp_count_channels(channels);
    const size_t size = msp_measurement_size(mode);
    const bool has_peaks = mode >= MSP_MEASURE_PEAKS;
    struct msp_call call = {
        .command = {MSP_MEASURE, (uint8_t)(channels | mode)},
        .answer_size = (uint8_t)(count * size),
        /* A second reset would lose a peak that came after the first. */
        .effect = mode == MSP_MEASURE_RESET_PEAKS ? EFFECT_ONCE : EFFECT_NONE,
    };
    const sensorhal_status status = call_exactly(turn, &call);

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        const uint8_t *const data = call.answer + i * size;

        measurements[i] = (struct msp_measurement){
            .status = data[0],
            .accurate_decimals = (int8_t)data[1],
            .precise_decimals = (int8_t)data[2],
            .value = msp_get_float(data + 4),
            .minimum = has_peaks ? msp_get_float(data + 8) : NAN,
            .maximum = has_peaks ? msp_get_float(data + 12) : NAN,
            .scaled = mode == MSP_MEASURE_SCALED ? msp_get_u16(data + 16) : 0,
        };
    }
    return status;
}

sensorhal_status msp_zero(struct turn *turn, uint8_t channel)
{
    struct msp_call call = {{MSP_RECALIBRATE, channel}, .answer_size = 1, .effect = EFFECT_ONCE};
    const sensorhal_status status = call_exactly(turn, &call);

    if (status == SENSORHAL_OK && call.answer[0] != MSP_GOOD)
        return msp_refusal(turn, call.answer[0]);
    return status;
}

sensorhal_status msp_reset(struct turn *turn)
{
    struct msp_call call = {{MSP_RESET}, .effect = EFFECT_ONCE};

    return call_exactly(turn, &call);
}
