/* What MSP's everyday commands and their answers contain. */
#include "protocols/msp/command.h"

#include "lib/base/text.h"

#include <math.h>
#include <string.h>

enum { SERIAL_SIZE = 12, REVISION_SIZE = 8, UNIT_NAME_SIZE = 7 };

size_t msp_count_channels(uint8_t channels)
{
    size_t count = 0;

    for (unsigned bit = MSP_CHANNEL_1; bit <= MSP_CHANNEL_TEMPERATURE; bit <<= 1)
        count += (channels & bit) != 0;
    return count;
}

/* An expired calibration takes nothing away from what a module says of itself. */
static sensorhal_status read_info(struct turn *turn, struct msp_call *call)
{
    const sensorhal_status status = msp_call_checked(turn, call);

    if (status != SENSORHAL_OK || call->answer[0] == MSP_GOOD ||
        call->answer[0] == MSP_CALIBRATION_EXPIRED)
        return status;
    return msp_refusal(turn, call->answer[0]);
}

sensorhal_status msp_read_summary(struct turn *turn, sensorhal_msp_summary *summary)
{
    struct msp_call call = {{MSP_INFO}, .answer_size = MSP_SUMMARY_SIZE};
    const sensorhal_status status = read_info(turn, &call);
    const uint8_t *const data = call.answer;

    memset(summary, 0, sizeof *summary);
    if (status != SENSORHAL_OK)
        return status;
    summary->running = data[1];
    text_from_device(summary->stack_serial, sizeof summary->stack_serial, data + 2, SERIAL_SIZE);
    text_from_device(summary->module_serial, sizeof summary->module_serial, data + 14, SERIAL_SIZE);
    summary->module_class = data[26];
    summary->module_type = data[27];
    summary->hardware_revision = data[28];
    summary->memory_map_revision = data[29];
    text_from_device(summary->firmware, sizeof summary->firmware, data + 30, REVISION_SIZE);
    summary->network_address = data[MSP_SUMMARY_NETWORK_AT];
    summary->bridge_address = data[39];
    summary->module_address = data[MSP_SUMMARY_MODULE_AT];
    return SENSORHAL_OK;
}

sensorhal_status msp_read_sensor(struct turn *turn, uint8_t channel, struct msp_sensor *sensor)
{
    struct msp_call call = {{MSP_INFO, 0, channel == MSP_CHANNEL_1 ? MSP_SENSOR_1 : MSP_SENSOR_2},
                            .answer_size = MSP_SENSOR_SIZE};
    const sensorhal_status status = read_info(turn, &call);
    const uint8_t *const data = call.answer;

    if (status != SENSORHAL_OK)
        return status;
    *sensor = (struct msp_sensor){
        .type = data[2],
        .native_unit = data[3],
        .sold_unit = data[4],
        .lower_limit = msp_get_float(data + 6),
        .upper_limit = msp_get_float(data + 10),
        .accuracy_type = data[14],
    };
    memcpy(sensor->accuracy_data, data + 16, sizeof sensor->accuracy_data);
    return SENSORHAL_OK;
}

struct msp_unit msp_decode_unit(const uint8_t *data)
{
    struct msp_unit unit = {
        .status = data[0],
        .index = data[1],
        .whole_digits = (int8_t)data[2],
        .accurate_decimals = (int8_t)data[3],
        .precise_decimals = (int8_t)data[4],
        .per_psi = msp_get_float(data + 14),
    };

    text_from_device(unit.name, sizeof unit.name, data + 6, UNIT_NAME_SIZE);
    return unit;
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
        .answer_size = (uint8_t)(count * MSP_UNIT_SIZE),
        .effect = mode == MSP_UNIT_SET ? EFFECT_REPEATABLE : EFFECT_NONE,
    };
    const sensorhal_status status = msp_call_checked(turn, &call);

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        units[i] = msp_decode_unit(call.answer + i * MSP_UNIT_SIZE);
    return status;
}

size_t msp_measurement_size(sensorhal_msp_mode mode)
{
    return mode == SENSORHAL_MSP_SCALED ? 18 : mode == SENSORHAL_MSP_PEAKS ? 16 : 8;
}

struct msp_measurement msp_decode_measurement(sensorhal_msp_mode mode, const uint8_t *data)
{
    const bool has_peaks = mode >= SENSORHAL_MSP_PEAKS;

    return (struct msp_measurement){
        .status = data[0],
        .accurate_decimals = (int8_t)data[1],
        .precise_decimals = (int8_t)data[2],
        .value = msp_get_float(data + 4),
        .minimum = has_peaks ? msp_get_float(data + 8) : NAN,
        .maximum = has_peaks ? msp_get_float(data + 12) : NAN,
        .scaled = mode == SENSORHAL_MSP_SCALED ? msp_get_u16(data + 16) : 0,
    };
}

sensorhal_status msp_measure(struct turn *turn, sensorhal_msp_mode mode, uint8_t channels,
                             struct msp_measurement *measurements)
{
    const size_t count = msp_count_channels(channels);
    const size_t size = msp_measurement_size(mode);
    struct msp_call call = {
        .command = {MSP_MEASURE, (uint8_t)(channels | mode)},
        .answer_size = (uint8_t)(count * size),
        /* A second reset would lose a peak that came after the first. */
        .effect = mode == SENSORHAL_MSP_RESET_PEAKS ? EFFECT_ONCE : EFFECT_NONE,
    };
    const sensorhal_status status = msp_call_checked(turn, &call);

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        measurements[i] = msp_decode_measurement(mode, call.answer + i * size);
    return status;
}

sensorhal_status msp_reset(struct turn *turn)
{
    struct msp_call call = {{MSP_RESET}, .effect = EFFECT_ONCE};

    return msp_call_checked(turn, &call);
}

bool sensorhal_msp_only_reads(const uint8_t *command)
{
    const int mode = command[1] & MSP_MODE_BITS;

    switch (command[0]) {
    case MSP_INFO:
        return command[1] == 0;
    case MSP_UNITS:
        return mode == MSP_UNIT_GET || mode == MSP_UNIT_LOOK_UP;
    case MSP_MEASURE:
        return mode <= SENSORHAL_MSP_SCALED && mode != SENSORHAL_MSP_RESET_PEAKS;
    default:
        return false;
    }
}
