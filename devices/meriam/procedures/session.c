/* What every call of sensorhal/msp.h starts and ends with. */
#include "devices/meriam/procedures/session.h"

#include "lib/device/session.h"

#include <string.h>

static sensorhal_status name_channel(struct meriam_session *session, int number)
{
    const struct meriam_model *const model = session->state->model;

    if (number < 0 || number >= MERIAM_CHANNELS || !model->channels[number].name)
        return TURN_FAIL(&session->base.turn, SENSORHAL_E_NOT_FOUND,
                         "this %s has no channel %d that measures", model->name, number);

    const struct meriam_channel *const channel = &model->channels[number];
    if (!session->state->sensors[number].present)
        return TURN_FAIL(&session->base.turn, SENSORHAL_E_NOT_FOUND, "the sensor of %s is absent",
                         channel->name);
    if (session->named[number])
        return TURN_FAIL(&session->base.turn, SENSORHAL_E_INVALID, "%s is named twice",
                         channel->name);
    session->named[number] = true;
    session->channel = session->channel ? session->channel : channel;
    return SENSORHAL_OK;
}

sensorhal_status meriam_session_begin(struct meriam_session *session, const int *channels,
                                      size_t count)
{
    if (device_scheme(session->base.device) != &msp_scheme)
        return TURN_FAIL(&session->base.turn, SENSORHAL_E_UNSUPPORTED,
                         "this needs a Meriam instrument, at an address like %s",
                         msp_scheme.example);

    sensorhal_status status = session_begin(&session->base);
    if (status != SENSORHAL_OK)
        return status;
    session->state = device_state(session->base.device);
    session->channel = NULL;
    memset(session->named, false, sizeof session->named);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        status = name_channel(session, channels[i]);
    return status == SENSORHAL_OK ? status : session_end(&session->base, status);
}

sensorhal_status meriam_session_yield(struct meriam_session *session)
{
    session_end(&session->base, SENSORHAL_OK);

    const sensorhal_status status = session_resume(&session->base);
    if (status == SENSORHAL_OK)
        session->state = device_state(session->base.device);
    return status;
}
