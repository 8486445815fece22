/* A field recalibration, which ends either stored whole or aborted. */
#include "protocols/msp/recal.h"

#include "devices/meriam/driver/units.h"
#include "devices/meriam/procedures/session.h"
#include "lib/base/text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum stage { UNDER_WAY, IN_DOUBT, ENDED };

struct sensorhal_msp_recal {
    sensorhal_device *device;
    int channel;
    enum stage stage;
    struct msp_recal steps;
    uint8_t first_point; /* The guide does not say whether points count from 0 or from 1. */
    int saved;           /* How many points, from the first and without a gap. */

    /* As they were at the start. */
    char serial[32];
    uint8_t unit_index;
    char unit[SENSORHAL_UNIT_SIZE];
    bool was_enabled;
};

/* A module of the same model in its place would do for reading, but must not get these steps. */
static sensorhal_status revisit(const sensorhal_msp_recal *recal, struct meriam_session *session)
{
    const sensorhal_status status = meriam_session_begin(session, &recal->channel, 1);

    if (status != SENSORHAL_OK || strcmp(session->state->summary.module_serial, recal->serial) == 0)
        return status;
    return session_end(&session->base,
                       TURN_FAIL(&session->base.turn, SENSORHAL_E_MISMATCH,
                                 "the recalibration began on serial %s, and this is %s",
                                 recal->serial, session->state->summary.module_serial));
}

static sensorhal_status begin_step(const sensorhal_msp_recal *recal, struct meriam_session *session,
                                   sensorhal_error *error)
{
    struct msp_unit unit;

    session_init(&session->base, recal->device, PRIORITY_WRITE, error);
    if (recal->stage != UNDER_WAY)
        return TURN_FAIL(&session->base.turn, SENSORHAL_E_INVALID, "%s",
                         recal->stage == ENDED ? "the recalibration has ended"
                                               : "the outcome of a step is unknown, so the "
                                                 "recalibration can only be aborted");

    sensorhal_status status = revisit(recal, session);
    if (status != SENSORHAL_OK)
        return status;
    status = meriam_unit(&session->base.turn, MSP_UNIT_GET, session->channel, 0, &unit);
    if (status == SENSORHAL_OK && unit.index != recal->unit_index)
        status = TURN_FAIL(&session->base.turn, SENSORHAL_E_REFUSED,
                           "the instrument's unit has changed from %s to %s during the "
                           "recalibration",
                           recal->unit, unit.name);
    return status == SENSORHAL_OK ? status : session_end(&session->base, status);
}

static sensorhal_status end_step(sensorhal_msp_recal *recal, struct meriam_session *session,
                                 sensorhal_status status)
{
    if (status == SENSORHAL_E_UNCONFIRMED)
        recal->stage = IN_DOUBT;
    return session_end(&session->base, status);
}

static bool is_out_of_sequence(const struct turn *turn, sensorhal_status status)
{
    return turn_refused(turn, status) && turn->error->device_code == SENSORHAL_MSP_OUT_OF_SEQUENCE;
}

/* An abort also carries a state, so the one to go back to is read first. */
static sensorhal_status start(sensorhal_msp_recal *recal, struct meriam_session *session)
{
    struct turn *const turn = &session->base.turn;
    struct msp_unit unit;
    sensorhal_status status = meriam_unit(turn, MSP_UNIT_GET, session->channel, 0, &unit);

    if (status == SENSORHAL_OK)
        status = msp_get_recal_state(turn, session->channel->bit, &recal->was_enabled);
    if (status != SENSORHAL_OK)
        return status;
    text_copy(recal->serial, sizeof recal->serial, session->state->summary.module_serial);
    text_copy(recal->unit, sizeof recal->unit,
              meriam_reading_unit(session->channel->quantity, &unit));
    recal->unit_index = unit.index;
    recal->steps.channel = session->channel->bit;
    status = msp_recal_start(turn, &recal->steps);
    if (is_out_of_sequence(turn, status))
        error_append(turn->error,
                     "; if an earlier recalibration was cut off, end it with \"sensorhal msp "
                     "recal-abort %s\"",
                     session->channel->name);
    recal->first_point = recal->steps.point != 0;
    recal->stage = status == SENSORHAL_OK ? UNDER_WAY : ENDED;
    return status;
}

static sensorhal_status check_procedure(struct turn *turn, int procedure)
{
    if (procedure < 0 || procedure > UINT8_MAX)
        return TURN_FAIL(turn, SENSORHAL_E_INVALID, "a recalibration's number is from 0 to 255");
    return SENSORHAL_OK;
}

sensorhal_status sensorhal_msp_recal_start(sensorhal_device *device, int channel,
                                           sensorhal_msp_recal_mode mode, int procedure,
                                           sensorhal_msp_recal **recal, sensorhal_error *error)
{
    struct meriam_session session;

    *recal = NULL;
    session_init(&session.base, device, PRIORITY_WRITE, error);
    if ((unsigned)mode > SENSORHAL_MSP_PERFORM)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_INVALID, "there is no mode %d", (int)mode);

    sensorhal_msp_recal *const made = malloc(sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    *made = (sensorhal_msp_recal){
        .device = device,
        .channel = channel,
        .stage = ENDED,
        .steps = {.procedure = (uint8_t)procedure, .perform = mode == SENSORHAL_MSP_PERFORM},
    };

    sensorhal_status status = check_procedure(&session.base.turn, procedure);
    if (status == SENSORHAL_OK)
        status = meriam_session_begin(&session, &channel, 1);
    if (status == SENSORHAL_OK)
        status = end_step(made, &session, start(made, &session));
    if (status == SENSORHAL_OK) {
        *recal = made;
        return SENSORHAL_OK;
    }
    if (made->stage == IN_DOUBT)
        error_append(error, sensorhal_msp_recal_abort(made, NULL) == SENSORHAL_OK
                                ? "; the recalibration has been aborted"
                                : "; the recalibration could not be aborted");
    free(made);
    return status;
}

void sensorhal_msp_recal_get_point(const sensorhal_msp_recal *recal, sensorhal_msp_point *point)
{
    const struct msp_recal *const steps = &recal->steps;

    *point = (sensorhal_msp_point){
        .apply = steps->apply,
        .minimum = steps->minimum,
        .maximum = steps->maximum,
        .max_error = steps->max_error,
        .number = steps->point - recal->first_point + 1,
        .count = steps->point_count,
    };
    text_copy(point->unit, sizeof point->unit, recal->unit);
}

sensorhal_status sensorhal_msp_recal_save(sensorhal_msp_recal *recal, double value,
                                          sensorhal_error *error)
{
    struct meriam_session session;
    sensorhal_status status = begin_step(recal, &session, error);

    if (status != SENSORHAL_OK)
        return status;
    if (fabs(value) <= FLT_MAX)
        status = msp_recal_save(&session.base.turn, &recal->steps, (float)value);
    else
        status = TURN_FAIL(&session.base.turn, SENSORHAL_E_RANGE, "no point can have the value %g",
                           value);
    if (status == SENSORHAL_OK && recal->steps.point - recal->first_point == recal->saved)
        recal->saved++;
    return end_step(recal, &session, status);
}

sensorhal_status sensorhal_msp_recal_next(sensorhal_msp_recal *recal, sensorhal_error *error)
{
    struct meriam_session session;
    const sensorhal_status status = begin_step(recal, &session, error);

    if (status != SENSORHAL_OK)
        return status;
    return end_step(recal, &session, msp_recal_next(&session.base.turn, &recal->steps));
}

/* The guide does not promise that an instrument refuses to store half a calibration. */
static sensorhal_status store(sensorhal_msp_recal *recal, struct turn *turn, bool enabled)
{
    if (recal->steps.perform && recal->saved < recal->steps.point_count)
        return TURN_FAIL(turn, SENSORHAL_E_REFUSED,
                         "the finish is out of sequence: point %d of %d has not been saved",
                         recal->saved + 1, recal->steps.point_count);
    return msp_recal_finish(turn, &recal->steps, true, enabled);
}

sensorhal_status sensorhal_msp_recal_finish(sensorhal_msp_recal *recal, sensorhal_msp_recal_use use,
                                            sensorhal_error *error)
{
    const bool enabled =
        use == SENSORHAL_MSP_AS_BEFORE ? recal->was_enabled : use == SENSORHAL_MSP_ENABLE;
    struct meriam_session session;
    sensorhal_status status = begin_step(recal, &session, error);

    if (status != SENSORHAL_OK)
        return status;
    if ((unsigned)use <= SENSORHAL_MSP_AS_BEFORE)
        status = store(recal, &session.base.turn, enabled);
    else
        status = TURN_FAIL(&session.base.turn, SENSORHAL_E_INVALID, "there is no use %d", (int)use);
    if (status == SENSORHAL_OK)
        recal->stage = ENDED;
    return end_step(recal, &session, status);
}

static sensorhal_status abort_once(sensorhal_msp_recal *recal, sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, recal->device, PRIORITY_WRITE, error);
    session.base.turn.background =
        true; /* A second Ctrl-C must not keep the abort from going out. */

    sensorhal_status status = revisit(recal, &session);
    if (status != SENSORHAL_OK)
        return status;
    status = msp_recal_finish(&session.base.turn, &recal->steps, false, recal->was_enabled);
    if (status == SENSORHAL_OK || is_out_of_sequence(&session.base.turn, status)) {
        recal->stage = ENDED;
        status = SENSORHAL_OK;
    }
    return end_step(recal, &session, status);
}

sensorhal_status sensorhal_msp_recal_abort(sensorhal_msp_recal *recal, sensorhal_error *error)
{
    sensorhal_status status = recal->stage == ENDED ? SENSORHAL_OK : SENSORHAL_E_UNCONFIRMED;

    for (int tries = 0; tries < USUAL_TRIES && status == SENSORHAL_E_UNCONFIRMED; tries++)
        status = abort_once(recal, error);
    return status;
}

void sensorhal_msp_recal_close(sensorhal_msp_recal *recal)
{
    if (recal)
        sensorhal_msp_recal_abort(recal, NULL);
    free(recal);
}

/* An abort has to name the mode that was started, which nobody knows any more. */
static sensorhal_status abort_either_mode(struct turn *turn, struct msp_recal *steps, bool *found)
{
    bool enabled = false;
    sensorhal_status status = msp_get_recal_state(turn, steps->channel, &enabled);

    for (int perform = 1; perform >= 0 && status == SENSORHAL_OK && !*found; perform--) {
        steps->perform = perform;
        status = msp_recal_finish(turn, steps, false, enabled);
        *found = status == SENSORHAL_OK;
        status = is_out_of_sequence(turn, status) ? SENSORHAL_OK : status;
    }
    return status;
}

sensorhal_status sensorhal_msp_abort_leftover(sensorhal_device *device, int channel, int procedure,
                                              bool *found, sensorhal_error *error)
{
    struct meriam_session session;

    *found = false;
    session_init(&session.base, device, PRIORITY_WRITE, error);

    sensorhal_status status = check_procedure(&session.base.turn, procedure);
    if (status == SENSORHAL_OK)
        status = meriam_session_begin(&session, &channel, 1);
    if (status != SENSORHAL_OK)
        return status;

    struct msp_recal steps = {.channel = session.channel->bit, .procedure = (uint8_t)procedure};
    return session_end(&session.base, abort_either_mode(&session.base.turn, &steps, found));
}
