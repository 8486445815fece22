/* Zeroing channels, and restoring or switching their stored calibration. */
#include "devices/meriam/driver/measure.h"
#include "devices/meriam/procedures/session.h"
#include "protocols/msp/recal.h"

enum { NO_OUTCOME = -1 };

/* Makes one request, and sets the outcomes of the channels in it. Both go by `channels`. */
static sensorhal_status zero_together(struct meriam_session *session, const int *channels,
                                      size_t count, int32_t *outcomes)
{
    const struct meriam_channel *const all = session->state->model->channels;
    uint8_t told[MSP_CHANNELS_MAX];
    uint8_t bits = 0;

    for (size_t i = 0; i < count; i++)
        bits |= all[channels[i]].bit;

    const sensorhal_status status = msp_zero(&session->base.turn, bits, told);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        outcomes[i] = told[meriam_answer_place(bits, &all[channels[i]])];
    return status;
}

/* Unless the order of an answer is known, a refusal could be put down to the wrong channel. */
static sensorhal_status zero(struct meriam_session *session, const int *channels, size_t count,
                             int32_t *statuses)
{
    struct turn *const turn = &session->base.turn;
    const size_t step = session->state->ascending ? count : 1;
    int32_t outcomes[MERIAM_CHANNELS] = {NO_OUTCOME, NO_OUTCOME, NO_OUTCOME};
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i += step)
        status = zero_together(session, channels + i, step, outcomes + i);
    for (size_t i = 0; i < count; i++) {
        if (statuses)
            statuses[i] = outcomes[i];
        if (status == SENSORHAL_OK && outcomes[i] != MSP_GOOD)
            status = msp_refusal(turn, outcomes[i]);
    }
    for (size_t i = 0; i < count && count > 1 && status != SENSORHAL_OK; i++) {
        if (outcomes[i] != NO_OUTCOME)
            error_append(turn->error, "; %s was %s",
                         session->state->model->channels[channels[i]].name,
                         outcomes[i] == MSP_GOOD ? "zeroed" : "not zeroed");
    }
    return status;
}

sensorhal_status sensorhal_msp_zero(sensorhal_device *device, const int *channels, size_t count,
                                    int32_t *statuses, sensorhal_error *error)
{
    struct meriam_session session;

    for (size_t i = 0; i < count && statuses; i++)
        statuses[i] = NO_OUTCOME;
    session_init(&session.base, device, PRIORITY_WRITE, error);
    if (count == 0)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_INVALID, "name a channel to zero");

    const sensorhal_status status = meriam_session_begin(&session, channels, count);
    if (status != SENSORHAL_OK)
        return status;
    return session_end(&session.base, zero(&session, channels, count, statuses));
}

sensorhal_status sensorhal_msp_restore(sensorhal_device *device, int channel,
                                       sensorhal_msp_restore_form form, sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_WRITE, error);
    if ((unsigned)form > SENSORHAL_MSP_RESTORE_RECAL)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_INVALID,
                         "there is no form %d of restoring", (int)form);

    const sensorhal_status status = meriam_session_begin(&session, &channel, 1);
    if (status != SENSORHAL_OK)
        return status;
    return session_end(&session.base, msp_restore(&session.base.turn, session.channel->bit, form));
}

sensorhal_status sensorhal_msp_get_recal_state(sensorhal_device *device, int channel, bool *enabled,
                                               sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_READ, error);

    const sensorhal_status status = meriam_session_begin(&session, &channel, 1);
    if (status != SENSORHAL_OK)
        return status;
    return session_end(&session.base,
                       msp_get_recal_state(&session.base.turn, session.channel->bit, enabled));
}

sensorhal_status sensorhal_msp_set_recal_state(sensorhal_device *device, int channel, bool enabled,
                                               sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_WRITE, error);

    const sensorhal_status status = meriam_session_begin(&session, &channel, 1);
    if (status != SENSORHAL_OK)
        return status;
    return session_end(&session.base,
                       msp_set_recal_state(&session.base.turn, session.channel->bit, enabled));
}
