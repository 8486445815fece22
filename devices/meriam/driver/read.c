/*
 * Reading a Meriam module. A measurement names neither its unit nor its instrument, and asking for
 * both every time would take two thirds of the line. But it comes with the minimum and the maximum,
 * and those change only one at a time, unless the unit or the instrument has changed. So a reading
 * is held back until both have been checked, unless one of its peaks is as before. An instrument
 * may leave its peaks in the old unit, so the unit is also checked whenever the reading has moved.
 */
#include "devices/meriam/driver/read.h"

#include "devices/meriam/driver/measure.h"
#include "devices/meriam/driver/meriam.h"
#include "devices/meriam/driver/units.h"
#include "lib/base/clock.h"

#include <math.h>
#include <string.h>

/* Both are also checked this often, whatever the reading does. */
#define UNIT_CHECK_NS SECONDS(2)
#define IDENTITY_CHECK_NS SECONDS(5)

/* Less than lies between columns of water at 20 °C and at 60 °F, which is 0.08%. */
#define STEADY_SHARE 0.0005

enum { ROUNDS = 3, PEAK_MIN = 1, PEAK_MAX = 2 };

sensorhal_status meriam_verify(struct turn *turn, void *opaque)
{
    struct meriam_state *const state = opaque;
    sensorhal_msp_summary summary;
    const sensorhal_status status = msp_read_summary(turn, &summary);

    if (status != SENSORHAL_OK)
        return status;
    if (memcmp(&summary, &state->summary, sizeof summary) != 0)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the module has changed or been replaced");
    state->verified_ns = now_ns();
    return SENSORHAL_OK;
}

static bool has_value(const struct harvest *harvest, int channel)
{
    return harvest->wanted[channel] &&
           meriam_quality(harvest->measurements[channel].status) != SENSORHAL_BAD;
}

/* Zero is the same in every unit of pressure, so it proves nothing. */
static bool keeps_a_peak(const struct meriam_sensor *sensor, const struct msp_measurement *now)
{
    return (now->minimum == sensor->minimum && now->minimum != 0) ||
           (now->maximum == sensor->maximum && now->maximum != 0);
}

static bool is_steady(const struct msp_measurement *before, const struct msp_measurement *now)
{
    return now->precise_decimals == before->precise_decimals &&
           fabsf(now->value - before->value) <=
               STEADY_SHARE * fabsf(before->value) + pow(10, -now->accurate_decimals);
}

/* Sets `*changed` if the unit is not the one that it had before the measurement was taken. */
static sensorhal_status check_unit(struct turn *turn, struct meriam_state *state, int channel,
                                   bool *changed)
{
    struct meriam_sensor *const sensor = &state->sensors[channel];
    struct meriam_conversion now;
    const sensorhal_status status = meriam_read_conversion(turn, state->model, channel, &now);

    if (status != SENSORHAL_OK)
        return status;
    if (sensor->unit_read_ns == 0 || now.known != sensor->conversion.known ||
        now.scale != sensor->conversion.scale || now.offset != sensor->conversion.offset) {
        *changed = true;
        sensor->minimum = sensor->maximum = 0;
    }
    sensor->conversion = now;
    sensor->unit_read_ns = now_ns();
    return SENSORHAL_OK;
}

/* Sets `*again` if the measurements cannot be trusted, but new ones may be. */
static sensorhal_status confirm(struct turn *turn, struct meriam_state *state,
                                const struct harvest *harvest, bool *again)
{
    const int64_t now = now_ns();
    bool recognised = false;
    sensorhal_status status = SENSORHAL_OK;

    for (int channel = 0; channel < MERIAM_CHANNELS && status == SENSORHAL_OK; channel++) {
        struct meriam_sensor *const sensor = &state->sensors[channel];
        const struct msp_measurement *const measurement = &harvest->measurements[channel];

        if (!has_value(harvest, channel))
            continue;

        const bool kept = keeps_a_peak(sensor, measurement);
        recognised |= kept;
        if (kept && is_steady(&sensor->checked, measurement) && sensor->conversion.known &&
            now - sensor->unit_read_ns <= UNIT_CHECK_NS)
            continue;
        status = check_unit(turn, state, channel, again);
        if (status == SENSORHAL_OK)
            sensor->checked = *measurement;
    }
    if (status == SENSORHAL_OK && !*again &&
        (!recognised || now - state->verified_ns > IDENTITY_CHECK_NS))
        status = meriam_verify(turn, state);
    return status;
}

static struct reading interpret(const struct meriam_sensor *sensor,
                                const struct msp_measurement *measurement, int slot)
{
    const double value = slot == PEAK_MIN   ? measurement->minimum
                         : slot == PEAK_MAX ? measurement->maximum
                                            : measurement->value;
    const sensorhal_quality quality = meriam_quality(measurement->status);

    if (!sensor->conversion.known)
        return (struct reading){.quality = SENSORHAL_BAD};
    return (struct reading){
        .value = sensor->conversion.scale * value + sensor->conversion.offset,
        .resolution = sensor->conversion.scale * pow(10, -measurement->precise_decimals),
        .quality =
            quality == SENSORHAL_GOOD && sensor->conversion.assumed ? SENSORHAL_UNCERTAIN : quality,
    };
}

sensorhal_status meriam_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings)
{
    struct meriam_state *const state = opaque;
    struct harvest harvest = {0};
    bool again = true;
    /* This would be asked for in any case, to let a late answer pass. */
    sensorhal_status status = turn_answer_owed(turn) ? meriam_verify(turn, state) : SENSORHAL_OK;

    for (size_t i = 0; i < count; i++)
        harvest.wanted[SENSORHAL_CHANNEL_OF(points[i])] = true;
    /* A lazy module's unit has yet to be read. Learnt afterwards, it would spoil the measurement.
     */
    for (int channel = 0; channel < MERIAM_CHANNELS && status == SENSORHAL_OK; channel++) {
        if (harvest.wanted[channel] && state->sensors[channel].unit_read_ns == 0)
            status = check_unit(turn, state, channel, &again);
    }
    for (int round = 0; round < ROUNDS && again && status == SENSORHAL_OK; round++) {
        again = false;
        status = meriam_measure(turn, state, meriam_polling_mode(state->model), &harvest);
        if (status == SENSORHAL_OK)
            status = confirm(turn, state, &harvest, &again);
    }
    if (status != SENSORHAL_OK)
        return status;
    if (again)
        return TURN_FAIL(turn, SENSORHAL_E_BUSY, "the instrument's unit keeps changing");
    for (int channel = 0; channel < MERIAM_CHANNELS; channel++) {
        if (has_value(&harvest, channel)) {
            state->sensors[channel].minimum = harvest.measurements[channel].minimum;
            state->sensors[channel].maximum = harvest.measurements[channel].maximum;
        }
    }
    for (size_t i = 0; i < count; i++) {
        const int channel = SENSORHAL_CHANNEL_OF(points[i]);

        readings[i] = interpret(&state->sensors[channel], &harvest.measurements[channel],
                                SENSORHAL_SLOT_OF(points[i]));
    }
    return SENSORHAL_OK;
}

int64_t meriam_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns)
{
    bool wanted[SENSORHAL_CHANNELS] = {false};
    size_t answer_size = count == 0 ? MSP_SUMMARY_SIZE : 0;

    for (size_t i = 0; i < count; i++) {
        if (!wanted[SENSORHAL_CHANNEL_OF(points[i])])
            answer_size += msp_measurement_size(SENSORHAL_MSP_PEAKS);
        wanted[SENSORHAL_CHANNEL_OF(points[i])] = true;
    }
    return byte_ns * (int64_t)msp_call_bytes(address, 0, answer_size) + MILLISECONDS(MSP_PAUSE_MS);
}
