/* Comparing a Meriam module's answers with what the guide says, or only implies. */
#include "devices/meriam/driver/audit.h"

#include "lib/device/audit.h"

#include "devices/meriam/driver/measure.h"
#include "devices/meriam/driver/units.h"
#include "devices/meriam/procedures/session.h"
#include "lib/base/text.h"
#include "lib/base/unit.h"

#include <math.h>
#include <string.h>

/* Tables differ on the density of water by less than this. */
#define FACTOR_TOLERANCE 0.005

enum { ALL_CHANNELS = MSP_CHANNEL_1 | MSP_CHANNEL_2 | MSP_CHANNEL_TEMPERATURE };

struct asking {
    struct meriam_session session;
    sensorhal_audit *audit;
    struct msp_measurement alone[MERIAM_CHANNELS]; /* With its peaks. */
};

/* Records an answer. After a refusal `call->answer` is NULL, and that is no failure. */
static sensorhal_status ask(struct asking *asking, struct msp_call *call, const char *what)
{
    struct turn *const turn = &asking->session.base.turn;
    const sensorhal_status status = msp_call(turn, call);

    if (status != SENSORHAL_OK && !turn_refused(turn, status))
        return status;
    if (status != SENSORHAL_OK) {
        call->answer = NULL;
        call->size = 0;
    }
    audit_record(asking->audit, "%02X %02X %02X", call->command[0], call->command[1],
                 call->command[2]);
    for (size_t i = 0; i < call->data_size; i++)
        audit_record(asking->audit, " %02X", call->data[i]);
    audit_record(asking->audit, " = %02X",
                 status == SENSORHAL_OK ? 0U : (unsigned)turn->error->device_code);
    for (size_t i = 0; i < call->size; i++)
        audit_record(asking->audit, " %02X", call->answer[i]);
    audit_record(asking->audit, "  # %s\n", what);
    return SENSORHAL_OK;
}

static bool has_size(const struct asking *asking, const struct msp_call *call,
                     sensorhal_severity severity, const char *what)
{
    if (!call->answer)
        audit_find(asking->audit, severity, "it refuses the command for %s", what);
    else if (!msp_answer_fits(call))
        audit_find(asking->audit, severity, "its answer with %s has %u bytes, and we expect %u",
                   what, call->size, call->answer_size);
    return call->answer && msp_answer_fits(call);
}

static void check_unit(const struct asking *asking, const struct meriam_channel *channel,
                       uint8_t index, const struct msp_unit *unit)
{
    const char *const assumed = meriam_assumed_unit(channel->quantity, index);
    struct conversion ours;

    if (unit->index != index)
        audit_find(asking->audit, SENSORHAL_DANGER, "%s: asked for unit %u, it describes unit %u",
                   channel->name, index, unit->index);
    else if (assumed && !strcasestr(unit->name, assumed))
        audit_find(asking->audit, SENSORHAL_DANGER,
                   "%s: unit %u is called \"%s\", and we take it for %s", channel->name, index,
                   unit->name, assumed);
    else if (!assumed && !meriam_convert(channel->quantity, unit).known)
        audit_find(asking->audit, SENSORHAL_WARNING,
                   "%s: readings in unit %u, \"%s\", cannot be converted", channel->name, index,
                   unit->name);
    else if (!assumed && unit_conversion("psi", unit->name, &ours, NULL) == SENSORHAL_OK &&
             fabs(unit->per_psi - ours.scale) > FACTOR_TOLERANCE * ours.scale)
        audit_find(asking->audit, SENSORHAL_DANGER,
                   "%s: it has %g %s to the psi, and that should be %g", channel->name,
                   unit->per_psi, unit->name, ours.scale);
}

/* Sets `*more` if the module has described the unit. */
static sensorhal_status ask_unit(struct asking *asking, int number, enum msp_unit_mode mode,
                                 uint8_t index, bool *more)
{
    const struct meriam_channel *const channel = &asking->session.state->model->channels[number];
    struct msp_call call = {{MSP_UNITS, (uint8_t)(channel->bit | mode)},
                            &index,
                            1,
                            MSP_UNIT_SIZE,
                            .effect = EFFECT_NONE};
    char what[64];

    if (mode == MSP_UNIT_GET)
        text_format(what, sizeof what, "the present unit of %s", channel->name);
    else
        text_format(what, sizeof what, "unit %u of %s", index, channel->name);

    const sensorhal_status status = ask(asking, &call, what);
    *more = false;
    if (status != SENSORHAL_OK || !asking->session.state->sensors[number].present ||
        !has_size(asking, &call, SENSORHAL_WARNING, what))
        return status;

    const struct msp_unit unit = msp_decode_unit(call.answer);
    *more = meriam_quality(unit.status) != SENSORHAL_BAD;
    if (mode == MSP_UNIT_GET && !meriam_convert(channel->quantity, &unit).known)
        audit_find(asking->audit, SENSORHAL_WARNING,
                   "%s is in a unit that cannot be converted, so it reads as bad", channel->name);
    if (mode == MSP_UNIT_LOOK_UP && *more)
        check_unit(asking, channel, index, &unit);
    return SENSORHAL_OK;
}

static sensorhal_status ask_sensor(struct asking *asking, int number)
{
    const struct meriam_channel *const channel = &asking->session.state->model->channels[number];
    struct msp_call call = {{MSP_INFO, 0, (uint8_t)(channel->bit | 1)},
                            .answer_size = MSP_SENSOR_SIZE};
    char what[64];

    text_format(what, sizeof what, "the sensor of %s", channel->name);

    const sensorhal_status status = ask(asking, &call, what);
    if (status == SENSORHAL_OK && asking->session.state->sensors[number].present)
        has_size(asking, &call, SENSORHAL_WARNING, what);
    return status;
}

static bool has_same_peak(const struct msp_measurement *a, const struct msp_measurement *b)
{
    return a->minimum == b->minimum || a->maximum == b->maximum;
}

/* A channel is known by its peaks, which change only one at a time. */
static void check_order(const struct asking *asking, uint8_t bits, const uint8_t *answer)
{
    const struct meriam_channel *const channels = asking->session.state->model->channels;
    const size_t size = msp_measurement_size(SENSORHAL_MSP_PEAKS);
    /* If the opening has seen this too, each channel is asked for by itself. */
    const sensorhal_severity severity =
        asking->session.state->ascending ? SENSORHAL_DANGER : SENSORHAL_NOTE;

    for (int own = 0; own < MERIAM_CHANNELS; own++) {
        if (!(bits & channels[own].bit))
            continue;

        const struct msp_measurement part = msp_decode_measurement(
            SENSORHAL_MSP_PEAKS, answer + size * meriam_answer_place(bits, &channels[own]));
        for (int other = 0; other < MERIAM_CHANNELS; other++) {
            if (bits & channels[other].bit && !has_same_peak(&part, &asking->alone[own]) &&
                has_same_peak(&part, &asking->alone[other]))
                audit_find(asking->audit, severity,
                           "asked for several channels at once, it gives %s in the place of %s",
                           channels[other].name, channels[own].name);
        }
    }
}

static sensorhal_status ask_measurement(struct asking *asking, uint8_t bits,
                                        sensorhal_msp_mode mode)
{
    const struct meriam_state *const state = asking->session.state;
    const size_t count = msp_count_channels(bits);
    struct msp_call call = {{MSP_MEASURE, (uint8_t)(bits | mode)},
                            .answer_size = (uint8_t)(count * msp_measurement_size(mode))};
    char what[96];
    bool present = true;
    int last = 0;

    text_format(what, sizeof what, "measurement mode %d of", (int)mode);
    for (int number = 0; number < MERIAM_CHANNELS; number++) {
        if (!(bits & state->model->channels[number].bit))
            continue;
        text_append(what, sizeof what, " %s", state->model->channels[number].name);
        present &= state->sensors[number].present;
        last = number;
    }

    /* Polling uses the mode with the peaks, and falls back to one channel a request. */
    const sensorhal_status status = ask(asking, &call, what);
    if (status != SENSORHAL_OK || !present || (count > 1 && mode != SENSORHAL_MSP_PEAKS) ||
        !has_size(asking, &call, count > 1 ? SENSORHAL_NOTE : SENSORHAL_WARNING, what) ||
        mode != SENSORHAL_MSP_PEAKS)
        return status;
    if (count > 1)
        check_order(asking, bits, call.answer);
    else
        asking->alone[last] = msp_decode_measurement(mode, call.answer);
    return SENSORHAL_OK;
}

/* Single channels come first, so that the answers for several can be compared with theirs. */
static sensorhal_status ask_measurements(struct asking *asking)
{
    static const sensorhal_msp_mode modes[] = {SENSORHAL_MSP_PLAIN, SENSORHAL_MSP_PEAKS,
                                               SENSORHAL_MSP_SCALED};
    sensorhal_status status = SENSORHAL_OK;

    for (size_t count = 1; count <= MERIAM_CHANNELS; count++) {
        for (unsigned bits = MSP_CHANNEL_1; bits <= ALL_CHANNELS; bits += MSP_CHANNEL_1) {
            if (bits & ~(unsigned)ALL_CHANNELS || msp_count_channels((uint8_t)bits) != count)
                continue;
            for (size_t i = 0; i < COUNT_OF(modes) && status == SENSORHAL_OK; i++)
                status = ask_measurement(asking, (uint8_t)bits, modes[i]);
        }
    }
    return status;
}

static sensorhal_status ask_summary(struct asking *asking)
{
    const struct meriam_state *const state = asking->session.state;
    const sensorhal_msp_summary *const summary = &state->summary;

    if (summary->module_class != state->model->module_class ||
        summary->module_type != state->model->type)
        audit_find(asking->audit, SENSORHAL_WARNING,
                   "the guide lists no module of class %u and type %u, so it has no points",
                   summary->module_class, summary->module_type);
    if (summary->running == SENSORHAL_MSP_RUNNING_BOOT)
        audit_find(asking->audit, SENSORHAL_WARNING,
                   "it runs its boot code, which measures nothing");
    audit_record(asking->audit,
                 "# The command and its data = the general status and the answer's data.\n");
    return ask(asking, &(struct msp_call){{MSP_INFO}, .answer_size = MSP_SUMMARY_SIZE},
               "the summary");
}

/* The other devices of the line are polled between the units. After a failure the bus is not held.
 */
static sensorhal_status ask_channel(struct asking *asking, int number)
{
    bool more = false;
    sensorhal_status status = number == BOARD_CHANNEL ? SENSORHAL_OK : ask_sensor(asking, number);

    if (status == SENSORHAL_OK)
        status = ask_unit(asking, number, MSP_UNIT_GET, 0, &more);
    for (unsigned index = 0; status == SENSORHAL_OK && more && index < SENSORHAL_MSP_UNITS_MAX;
         index++) {
        status = meriam_session_yield(&asking->session);
        if (status != SENSORHAL_OK)
            return status;
        status = ask_unit(asking, number, MSP_UNIT_LOOK_UP, (uint8_t)index, &more);
    }
    return status == SENSORHAL_OK ? status : session_end(&asking->session.base, status);
}

static sensorhal_status ask_bridge(struct asking *asking)
{
    bool more = false;
    sensorhal_status status = SENSORHAL_OK;

    if (!asking->session.state->sensors[BOARD_CHANNEL].present)
        return status;
    status = ask_measurement(asking, MSP_CHANNEL_TEMPERATURE, SENSORHAL_MSP_PLAIN);
    return status == SENSORHAL_OK ? ask_unit(asking, BOARD_CHANNEL, MSP_UNIT_GET, 0, &more)
                                  : status;
}

sensorhal_status meriam_audit(sensorhal_device *device, sensorhal_audit *audit,
                              sensorhal_error *error)
{
    struct asking asking = {.audit = audit};

    session_init(&asking.session.base, device, PRIORITY_READ, error);

    sensorhal_status status = meriam_session_begin(&asking.session, NULL, 0);
    if (status != SENSORHAL_OK)
        return status;

    const struct meriam_model *const model = asking.session.state->model;
    const bool measures = model->channels[BOARD_CHANNEL].name && !meriam_is_bridge(model);
    status = ask_summary(&asking);
    if (status == SENSORHAL_OK && meriam_is_bridge(model))
        status = ask_bridge(&asking);
    if (status == SENSORHAL_OK && measures)
        status = ask_measurements(&asking);
    if (status != SENSORHAL_OK || !measures)
        return session_end(&asking.session.base, status);
    for (int number = 0; number < MERIAM_CHANNELS && status == SENSORHAL_OK; number++) {
        audit_progress(audit, (double)number / MERIAM_CHANNELS);
        status = ask_channel(&asking, number);
    }
    return status == SENSORHAL_OK ? session_end(&asking.session.base, status) : status;
}
