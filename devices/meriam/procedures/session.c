/* What every call of sensorhal/msp.h starts and ends with. */
#include "devices/meriam/procedures/session.h"

#include "lib/device/session.h"

#include <string.h>

void visit_init(struct visit *visit, sensorhal_device *device, enum priority priority,
                sensorhal_error *error)
{
    visit->device = device;
    device_turn(device, &visit->turn, priority, error);
}

static sensorhal_status name_channel(struct visit *visit, int number)
{
    const struct meriam_model *const model = visit->state->model;

    if (number < 0 || number >= MERIAM_CHANNELS || !model->channels[number].name)
        return TURN_FAIL(&visit->turn, SENSORHAL_E_NOT_FOUND,
                         "this %s has no channel %d that measures", model->name, number);

    const struct meriam_channel *const channel = &model->channels[number];
    if (!visit->state->sensors[number].present)
        return TURN_FAIL(&visit->turn, SENSORHAL_E_NOT_FOUND, "the sensor of %s is absent",
                         channel->name);
    if (visit->named[number])
        return TURN_FAIL(&visit->turn, SENSORHAL_E_INVALID, "%s is named twice", channel->name);
    visit->named[number] = true;
    visit->channel = visit->channel ? visit->channel : channel;
    return SENSORHAL_OK;
}

sensorhal_status visit_begin(struct visit *visit, const int *channels, size_t count)
{
    if (device_scheme(visit->device) != &msp_scheme)
        return TURN_FAIL(&visit->turn, SENSORHAL_E_UNSUPPORTED,
                         "this needs a Meriam instrument, at an address like %s",
                         msp_scheme.example);

    sensorhal_status status = device_begin(visit->device, &visit->turn);
    if (status != SENSORHAL_OK)
        return status;
    visit->state = device_state(visit->device);
    visit->channel = NULL;
    memset(visit->named, false, sizeof visit->named);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        status = name_channel(visit, channels[i]);
    return status == SENSORHAL_OK ? status : visit_end(visit, status);
}

sensorhal_status visit_yield(struct visit *visit)
{
    visit_end(visit, SENSORHAL_OK);

    const sensorhal_status status = device_resume(visit->device, &visit->turn);
    if (status == SENSORHAL_OK)
        visit->state = device_state(visit->device);
    return status;
}

sensorhal_status visit_end(struct visit *visit, sensorhal_status status)
{
    return device_end(visit->device, &visit->turn, status);
}
