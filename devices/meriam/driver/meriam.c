/* The driver for Meriam's modules, after the MSP implementation guide. */
#include "devices/meriam/driver/meriam.h"

#include "devices/meriam/driver/audit.h"
#include "devices/meriam/driver/fault.h"
#include "devices/meriam/driver/identity.h"
#include "devices/meriam/driver/measure.h"
#include "devices/meriam/driver/read.h"
#include "devices/meriam/driver/units.h"
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "protocols/msp/recal.h"

#include <string.h>

#define BOARD                                                                     \
    {                                                                             \
        "board", MSP_CHANNEL_TEMPERATURE, QUANTITY_TEMPERATURE, BOARD_TEMPERATURE \
    }

/* A module says what kind it is, but not which product it was built into. */
static const struct meriam_model models[] = {
    {"EPI",
     "Pressure module of an M330 or M1500",
     SENSORHAL_MSP_CLASS_MEASUREMENT,
     0,
     {BOARD,
      {"p1", MSP_CHANNEL_1, QUANTITY_PRESSURE, PRESSURE_READING},
      {"p2", MSP_CHANNEL_2, QUANTITY_PRESSURE, PRESSURE_READING}}},
    {"EVI",
     "Volt and current module",
     SENSORHAL_MSP_CLASS_MEASUREMENT,
     1,
     {BOARD,
      {"volts", MSP_CHANNEL_1, QUANTITY_VOLTS, VOLTS_READING},
      {"loop", MSP_CHANNEL_2, QUANTITY_MILLIAMPS, LOOP_READING}}},
    {"COMM-SERIAL",
     "Communication module, RS-232 or RS-485",
     SENSORHAL_MSP_CLASS_COMMUNICATION,
     0,
     {BOARD}},
    {"COMM-USB", "Communication module, USB", SENSORHAL_MSP_CLASS_COMMUNICATION, 1, {BOARD}},
    {"REPOSITORY", "Repository module", SENSORHAL_MSP_CLASS_REPOSITORY, .type = 0},
    {"OTHER", "Module of a kind that the guide does not list", .type = 0},
};

enum { OTHER_MODEL = COUNT_OF(models) - 1 };

static const struct meriam_model *model_of(uint32_t type)
{
    size_t i = 0;

    while (i < OTHER_MODEL && ((uint32_t)models[i].module_class << 8 | models[i].type) != type)
        i++;
    return &models[i];
}

static void name_model(const struct meriam_model *model, sensorhal_identity *identity)
{
    text_copy(identity->vendor, sizeof identity->vendor, "Meriam");
    text_copy(identity->model, sizeof identity->model, model->name);
    text_copy(identity->description, sizeof identity->description, model->description);
}

static bool identify(struct greeting *greeting)
{
    sensorhal_identity *const identity = &greeting->identity;

    name_model(model_of(greeting->type), identity);
    if (greeting->firmware == SENSORHAL_MSP_RUNNING_BOOT)
        text_append(identity->description, sizeof identity->description, ", in its boot code");
    return true;
}

static void lay_out(const struct meriam_state *state, struct layout *layout)
{
    layout_add_channel(layout, BOARD_CHANNEL, "board");
    layout_add_action(layout, BOARD_CHANNEL, SENSORHAL_RESET);
    for (int number = 0; number < MERIAM_CHANNELS; number++) {
        const struct meriam_channel *const channel = &state->model->channels[number];

        if (!state->sensors[number].present)
            continue;
        layout_add_channel(layout, number, channel->name);
        layout_add_point(layout, number, &terms[channel->reading], NULL);
        if (number == BOARD_CHANNEL)
            continue;
        layout_add_point(layout, number, &terms[channel->reading + 1], NULL);
        layout_add_point(layout, number, &terms[channel->reading + 2], NULL);
        layout_add_action(layout, number, SENSORHAL_ZERO);
        layout_add_action(layout, number, SENSORHAL_RESET_PEAKS);
    }
}

static void lay_out_model(struct meriam_state *state, struct layout *layout)
{
    for (size_t i = 0; i < MERIAM_CHANNELS; i++)
        state->sensors[i].present = state->model->channels[i].name != NULL;
    lay_out(state, layout);
}

static bool describe(const char *name, sensorhal_identity *identity, void *opaque,
                     struct layout *layout)
{
    struct meriam_state *const state = opaque;
    const bool is_product = text_same(name, "M330") || text_same(name, "M1500");

    for (size_t i = 0; i < COUNT_OF(models) && !state->model; i++)
        state->model = is_product || text_same(name, models[i].name) ? &models[i] : NULL;
    if (!state->model)
        return false;
    name_model(state->model, identity);
    lay_out_model(state, layout);
    return true;
}

/*
 * Measures a channel into `alone`, where it is wanted if it is there. The first sensor is always
 * fitted, so trouble with it is a bad reading and not a lack. Boot code cannot tell of the others,
 * and the module is opened anew when it leaves that.
 */
static sensorhal_status find_sensor(struct turn *turn, const struct meriam_model *model, int number,
                                    bool booting, struct harvest *alone)
{
    struct msp_measurement *const measurement = &alone->measurements[number];
    bool *const present = &alone->wanted[number];
    const sensorhal_status status =
        msp_measure(turn, meriam_polling_mode(model), model->channels[number].bit, measurement);
    /* A communication module that makes nothing of the command can still be listed and reset. */
    const bool optional = meriam_is_bridge(model);
    const bool ignored = status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_PROTOCOL;

    if (status == SENSORHAL_OK)
        *present =
            measurement->status != MSP_NO_SENSOR && measurement->status != MSP_NOT_FOR_CHANNEL;
    else if (turn_refused(turn, status))
        *present = status != SENSORHAL_E_NOT_FOUND && status != SENSORHAL_E_UNSUPPORTED &&
                   !booting && !optional;
    else if (!optional || !ignored)
        return status;
    *present |= number == 1;
    return SENSORHAL_OK;
}

static sensorhal_status open_channels(struct turn *turn, struct meriam_state *state, bool booting)
{
    struct harvest alone = {0};
    sensorhal_status status = SENSORHAL_OK;

    for (int number = 0; number < MERIAM_CHANNELS && status == SENSORHAL_OK; number++) {
        struct meriam_sensor *const sensor = &state->sensors[number];

        if (state->model->channels[number].name)
            status = find_sensor(turn, state->model, number, booting, &alone);
        sensor->present = alone.wanted[number];
        if (status != SENSORHAL_OK || !sensor->present)
            continue;
        status = meriam_read_conversion(turn, state->model, number, &sensor->conversion);
        sensor->unit_read_ns = now_ns();
    }
    return status == SENSORHAL_OK ? meriam_check_order(turn, state, &alone) : status;
}

static sensorhal_status open_module(struct turn *turn, const struct opening *opening)
{
    const struct greeting *const greeting = opening->greeting;
    struct meriam_state *const state = opening->state;
    const sensorhal_msp_summary *const summary = &state->summary;

    state->model = model_of(greeting->type);

    sensorhal_status status =
        open_channels(turn, state, greeting->firmware == SENSORHAL_MSP_RUNNING_BOOT);
    if (status == SENSORHAL_OK)
        status = msp_read_summary(turn, &state->summary);
    if (status != SENSORHAL_OK)
        return status;
    if (((uint32_t)summary->module_class << 8 | summary->module_type) != greeting->type ||
        summary->running != greeting->firmware ||
        strcmp(summary->module_serial, greeting->identity.serial) != 0)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the module changed while it was opened");
    state->verified_ns = now_ns();
    lay_out(state, opening->layout);
    return SENSORHAL_OK;
}

/* A sensor that is not fitted reads badly. Boot code and bridges may not answer a read at all. */
static sensorhal_status presume(struct turn *turn, const struct opening *opening)
{
    const struct greeting *const greeting = opening->greeting;
    struct meriam_state *const state = opening->state;

    state->model = model_of(greeting->type);
    if (greeting->firmware == SENSORHAL_MSP_RUNNING_BOOT || meriam_is_bridge(state->model))
        return open_module(turn, opening);
    memcpy(&state->summary, greeting->rest, sizeof state->summary);
    lay_out_model(state, opening->layout);
    layout_presume(opening->layout, PRESENCE_LIKELY);
    return SENSORHAL_OK;
}

static sensorhal_status reset_peaks(struct turn *turn, uint8_t bit)
{
    struct msp_measurement measurement = {0};
    const sensorhal_status status = msp_measure(turn, SENSORHAL_MSP_RESET_PEAKS, bit, &measurement);

    if (status == SENSORHAL_OK && meriam_quality(measurement.status) == SENSORHAL_BAD)
        return msp_refusal(turn, measurement.status);
    return status;
}

static sensorhal_status zero(struct turn *turn, uint8_t bit)
{
    uint8_t outcome = MSP_GOOD;
    const sensorhal_status status = msp_zero(turn, bit, &outcome);

    return status == SENSORHAL_OK && outcome != MSP_GOOD ? msp_refusal(turn, outcome) : status;
}

static sensorhal_status act(struct turn *turn, void *opaque, int channel, sensorhal_action action)
{
    const struct meriam_state *const state = opaque;
    const uint8_t bit = state->model->channels[channel].bit;

    if (action == SENSORHAL_RESET)
        return msp_reset(turn);
    return action == SENSORHAL_ZERO ? zero(turn, bit) : reset_peaks(turn, bit);
}

const struct driver meriam_driver = {
    .name = "meriam",
    .scheme = &msp_scheme,
    .models = (const char *const[]){"EPI", "EVI", "M330", "M1500", NULL},
    .state_size = sizeof(struct meriam_state),
    .restart_ns = MILLISECONDS(200),
    .identify = identify,
    .describe = describe,
    .open = open_module,
    .presume = presume,
    .verify = meriam_verify,
    .read = meriam_read,
    .cost = meriam_cost,
    .act = act,
    .fault = meriam_fault,
    .details = meriam_details,
    .audit = meriam_audit,
};
