/* Measurements as the instrument gives them, and commands that the caller puts together. */
#include "devices/meriam/driver/measure.h"
#include "devices/meriam/driver/units.h"
#include "devices/meriam/procedures/session.h"
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/device/session.h"

#include <math.h>
#include <string.h>

/* A channel that cannot name its unit gets a status that says why, and no value. */
static sensorhal_status begin_measurement(struct meriam_session *session, int number,
                                          sensorhal_msp_measurement *measurement)
{
    const struct meriam_channel *const channel = &session->state->model->channels[number];
    struct msp_unit unit;
    const sensorhal_status status =
        meriam_unit(&session->base.turn, MSP_UNIT_GET, channel, 0, &unit);

    *measurement = (sensorhal_msp_measurement){
        .value = NAN,
        .minimum = NAN,
        .maximum = NAN,
        .scaled = -1,
        .quality = SENSORHAL_BAD,
        .status = status == SENSORHAL_OK ? MSP_GOOD : session->base.turn.error->device_code,
        .channel = number,
    };
    if (status == SENSORHAL_OK)
        text_copy(measurement->unit, sizeof measurement->unit,
                  meriam_reading_unit(channel->quantity, &unit));
    return turn_refused(&session->base.turn, status) ? SENSORHAL_OK : status;
}

static void end_measurement(sensorhal_msp_mode mode, const struct msp_measurement *told,
                            sensorhal_msp_measurement *measurement)
{
    measurement->time_ns = wall_ns();
    if (measurement->status != MSP_GOOD)
        return;
    measurement->status = told->status;
    if (!isfinite(told->value) || meriam_quality(told->status) == SENSORHAL_BAD)
        return;
    measurement->quality = (int32_t)meriam_quality(told->status);
    measurement->value = told->value;
    measurement->minimum = told->minimum;
    measurement->maximum = told->maximum;
    measurement->scaled = mode == SENSORHAL_MSP_SCALED ? told->scaled : -1;
    measurement->accuracy_decimals = (int32_t)told->accurate_decimals;
    measurement->precision_decimals = (int32_t)told->precise_decimals;
}

sensorhal_status sensorhal_msp_measure(sensorhal_device *device, sensorhal_msp_mode mode,
                                       const int *channels, size_t count,
                                       sensorhal_msp_measurement *measurements,
                                       sensorhal_error *error)
{
    const bool resets = mode == SENSORHAL_MSP_RESET_PEAKS;
    struct harvest harvest = {0};
    struct meriam_session session;

    session_init(&session.base, device, resets ? PRIORITY_WRITE : PRIORITY_READ, error);
    if ((unsigned)mode > SENSORHAL_MSP_SCALED || count == 0)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_INVALID,
                         "a measurement needs a mode from 0 to 3, and a channel");

    sensorhal_status status = meriam_session_begin(&session, channels, count);
    if (status != SENSORHAL_OK)
        return status;
    memcpy(harvest.wanted, session.named, sizeof harvest.wanted);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        status = begin_measurement(&session, channels[i], &measurements[i]);
    if (status == SENSORHAL_OK)
        status = meriam_measure(&session.base.turn, session.state, mode, &harvest);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        end_measurement(mode, &harvest.measurements[channels[i]], &measurements[i]);
    return session_end(&session.base, status);
}

/* Without `answer` the response is suppressed. */
static sensorhal_status pass_on(sensorhal_device *device, const uint8_t *command,
                                const uint8_t *data, size_t size, uint8_t *answer,
                                size_t *answer_size, sensorhal_error *error)
{
    const bool changes = !sensorhal_msp_only_reads(command);
    struct msp_call call = {
        .command = {command[0], command[1], command[2]},
        .data = data,
        .data_size = (uint8_t)size,
        .answer_size = MSP_DATA_MAX,
        .effect = changes ? EFFECT_ONCE : EFFECT_NONE,
        .suppress_answer = !answer,
    };
    struct meriam_session session;

    session_init(&session.base, device, changes ? PRIORITY_WRITE : PRIORITY_READ, error);
    if (size > MSP_DATA_MAX)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_INVALID,
                         "a command has at most %d bytes of data", MSP_DATA_MAX);

    sensorhal_status status = meriam_session_begin(&session, NULL, 0);
    if (status != SENSORHAL_OK)
        return status;
    status = msp_call(&session.base.turn, &call);
    if (status == SENSORHAL_OK && answer) {
        memcpy(answer, call.answer, call.size);
        *answer_size = call.size;
    }
    /* It may have restarted, or have another unit. */
    if (changes)
        device_forget(device);
    return session_end(&session.base, status);
}

sensorhal_status sensorhal_msp_query(sensorhal_device *device, const uint8_t *command,
                                     const uint8_t *data, size_t size, uint8_t *answer,
                                     size_t *answer_size, sensorhal_error *error)
{
    *answer_size = 0;
    return pass_on(device, command, data, size, answer, answer_size, error);
}

sensorhal_status sensorhal_msp_send(sensorhal_device *device, const uint8_t *command,
                                    const uint8_t *data, size_t size, sensorhal_error *error)
{
    return pass_on(device, command, data, size, NULL, NULL, error);
}
