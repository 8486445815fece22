/* Telling a broken temperature sensor from a reading. */
#include "devices/meerstetter/driver/sensors.h"

#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/numbering.h"

#include <math.h>
#include <string.h>

/* A device may stay in error for days, and its sensors be set up anew meanwhile. */
#define RANGE_LASTS_NS SECONDS(10)

bool mecom_is_sensor(const struct mecom_state *state, sensorhal_point point)
{
    const int channel = SENSORHAL_CHANNEL_OF(point);

    return state->family->sensors && channel >= FIRST_TEC_CHANNEL && channel < LASER_CHANNEL &&
           (point == SENSORHAL_MEASUREMENT(channel, terms[TEC_TEMPERATURE].place) ||
            point == SENSORHAL_MEASUREMENT(channel, terms[TEC_SINK_TEMPERATURE].place));
}

/* Gives NaN for a parameter that the device refuses. */
static sensorhal_status read_number(struct turn *turn, const struct mecom_state *state,
                                    const char *name, uint8_t instance, double *number)
{
    const struct mecom_parameter parameter = mecom_named(state->family, name, instance);
    uint64_t bits = 0;
    const sensorhal_status status = interface_read(turn, parameter, &bits);

    *number = status == SENSORHAL_OK ? mecom_to_number(parameter.type, bits) : NAN;
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

/* The input's kind stays NULL if the temperature is not from a resistive sensor. */
static sensorhal_status find_input(struct turn *turn, const struct mecom_state *state,
                                   enum mecom_sensor sensor, uint8_t channel,
                                   struct mecom_input *input)
{
    const struct mecom_sensors *const sensors = state->family->sensors;
    sensorhal_status status = SENSORHAL_OK;
    double number = NAN;

    if (state->edition.firmware >= sensors->choice_since_firmware)
        status = read_number(turn, state, sensors->sources[sensor], channel, &number);
    if (isnan(number))
        *input = (struct mecom_input){sensors->fixed[sensor], channel};
    else if (number >= 0 && number < (double)sensors->input_count)
        *input = sensors->inputs[(size_t)number];
    for (size_t i = 0; status == SENSORHAL_OK && input->kind && input->kind->unless[i].parameter;
         i++) {
        status =
            read_number(turn, state, input->kind->unless[i].parameter, input->instance, &number);
        if (number == input->kind->unless[i].value)
            input->kind = NULL;
    }
    return status;
}

static sensorhal_status read_range(struct turn *turn, const struct mecom_state *state,
                                   enum mecom_sensor sensor, uint8_t channel, struct range *range)
{
    struct mecom_input input = {0};
    double ends[2] = {NAN, NAN};
    sensorhal_status status = find_input(turn, state, sensor, channel, &input);

    for (size_t i = 0; i < 2 && status == SENSORHAL_OK && input.kind; i++)
        status = read_number(turn, state, input.kind->ends[i], input.instance, &ends[i]);

    /* An NTC is hottest at its lowest resistance, and a Pt100 coldest. */
    if (isfinite(ends[0]) && isfinite(ends[1]) && ends[0] != ends[1])
        *range = (struct range){fmin(ends[0], ends[1]), fmax(ends[0], ends[1])};
    else
        *range = (struct range){-INFINITY, INFINITY};
    return status;
}

static sensorhal_status judge(struct turn *turn, struct mecom_state *state, sensorhal_point point,
                              struct reading *reading)
{
    const int channel = SENSORHAL_CHANNEL_OF(point);
    const enum mecom_sensor sensor =
        SENSORHAL_SLOT_OF(point) == terms[TEC_TEMPERATURE].place ? SENSOR_OBJECT : SENSOR_SINK;
    struct measuring_range *const known = &state->ranges[channel - FIRST_TEC_CHANNEL][sensor];

    if (known->read_ns == 0 || now_ns() - known->read_ns > RANGE_LASTS_NS) {
        const sensorhal_status status =
            read_range(turn, state, sensor, state->slots[point].parameter.instance, &known->range);

        known->read_ns = status == SENSORHAL_OK ? now_ns() : 0;
        if (status != SENSORHAL_OK)
            return status;
    }
    if (reading->value <= known->range.minimum || reading->value >= known->range.maximum)
        reading->quality = SENSORHAL_BAD;
    return SENSORHAL_OK;
}

sensorhal_status mecom_judge_sensors(struct turn *turn, struct mecom_state *state, bool in_error,
                                     const sensorhal_point *points, size_t count,
                                     struct reading *readings)
{
    sensorhal_status status = SENSORHAL_OK;

    if (!in_error)
        memset(state->ranges, 0, sizeof state->ranges);
    for (size_t i = 0; in_error && i < count && status == SENSORHAL_OK; i++) {
        if (mecom_is_sensor(state, points[i]) && readings[i].quality == SENSORHAL_GOOD)
            status = judge(turn, state, points[i], &readings[i]);
    }
    return status;
}
