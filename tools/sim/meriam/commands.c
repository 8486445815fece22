/* Turns an MSP command into an answer. */
#include "tools/sim/meriam/commands.h"

#include "tools/sim/meriam/module.h"
#include "tools/sim/meriam/recal.h"
#include "tools/sim/meriam/replay.h"
#include "tools/sim/meriam/units.h"
#include "tools/sim/model/random.h"

#include <stdio.h>
#include <string.h>

enum first_byte { RESET = 0x00, INFO = 0x02, UNITS = 0x03, MEASURE = 0x04, RECAL = 0x06 };
enum reference { SUMMARY = 0x00, FIRST_SENSOR = 0x11, SECOND_SENSOR = 0x21 };
enum { SUMMARY_SIZE = 42, SENSOR_SIZE = 32, SPARE_CHANNEL = 2, RESTORE_FORMS = 3 };
enum running_code { BOOT_CODE = 0, FIRMWARE_CODE = 2 };

enum general_status {
    ACCEPTED = 0x00,
    BAD_FIRST = 0x10,
    BAD_SECOND = 0x11,
    BAD_THIRD = 0x12,
    FIRST_NOT_NOW = 0x13,
    THIRD_NOT_NOW = 0x15,
};

enum command_flag {
    CHANGE = 1 << 0,
    ALONE = 1 << 1, /* It takes one channel at a time. */
};

static const struct command {
    const char *name;
    uint8_t first;
    uint8_t mode;
    uint8_t in_size; /* This and the next are for each channel. */
    uint8_t out_size;
    unsigned flags;
    uint8_t (*handle)(const struct share *share);
} commands[] = {
    {"reset", RESET, 0, 0, 0, 0, NULL},
    {"info", INFO, 0, 0, 0, 0, NULL},
    {"get-unit", UNITS, 0, 1, 18, 0, channel_units},
    {"set-unit", UNITS, 1, 1, 18, CHANGE, channel_units},
    {"read-unit", UNITS, 2, 1, 18, 0, channel_units},
    {"measure", MEASURE, 0, 0, 8, 0, channel_measure},
    {"peaks", MEASURE, 1, 0, 8, CHANGE, channel_measure},
    {"measure", MEASURE, 2, 0, 16, 0, channel_measure},
    {"measure", MEASURE, 3, 0, 18, 0, channel_measure},
    {"zero", RECAL, 0, 0, 1, CHANGE, channel_zero},
    {"restore", RECAL, 1, 0, 1, CHANGE | ALONE, channel_restore},
    {"recal-start", RECAL, 3, 2, 22, CHANGE | ALONE, channel_recal_start},
    {"recal-save", RECAL, 4, 8, 22, CHANGE | ALONE, channel_recal_save},
    {"recal-next", RECAL, 5, 4, 22, CHANGE | ALONE, channel_recal_next},
    {"recal-finish", RECAL, 6, 4, 6, CHANGE | ALONE, channel_recal_finish},
    {"recal-state", RECAL, 7, 4, 6, CHANGE | ALONE, channel_recal_state},
};

struct call {
    struct module *module;
    const struct msp_frame *frame;
    const struct command *command;
    uint8_t out[MSP_DATA_MAX];
    uint8_t out_size;
};

static const struct command *find_command(uint8_t first, uint8_t second)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (commands[i].first == first && commands[i].mode == (second & 0x0F))
            return &commands[i];
    }
    return NULL;
}

bool sim_meriam_is_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (sim_same(commands[i].name, name))
            return true;
    }
    return false;
}

void sim_meriam_name(struct sim_request *request)
{
    const struct command *const command =
        find_command(request->msp.command[0], request->msp.command[1]);

    snprintf(request->name, sizeof request->name, "%s", command ? command->name : "");
}

static uint8_t own_network(const struct module *module)
{
    if (module->own_network != 0)
        return (uint8_t)module->own_network;
    return module->network != 0 ? module->network : SIM_MSP_WILDCARD;
}

static void put_summary(const struct module *module, uint8_t *out)
{
    static const uint8_t class_and_type[SIM_MODULE_TYPES][2] = {
        [SIM_EPI] = {0, 0}, [SIM_EVI] = {0, 1}, [SIM_COMM] = {1, 0}, [SIM_REPOSITORY] = {2, 0}};

    out[1] = module->boot ? BOOT_CODE : FIRMWARE_CODE;
    memcpy(out + 2, module->stack_serial, strnlen(module->stack_serial, SERIAL_SIZE));
    memcpy(out + 14, module->serial, strnlen(module->serial, SERIAL_SIZE));
    memcpy(out + 26, class_and_type[module->type], 2);
    out[28] = 1; /* The revisions of the hardware */
    out[29] = 1; /* and of the memory map. */
    memcpy(out + 30, module->firmware, strnlen(module->firmware, REVISION_SIZE));
    out[38] = own_network(module);
    out[39] = SIM_MSP_WILDCARD;
    out[40] = module->address;
}

/* The guide does not number the types of sensor and accuracy, so those stay 0. */
static void put_sensor(const struct module *module, size_t index, uint8_t *out)
{
    struct channel native = module->channels[index];

    if (!module_has_channel(module, index)) {
        out[0] = NO_SENSOR;
        return;
    }
    native.unit = native.quantity == VOLTAGE;
    out[3] = out[4] = (uint8_t)native.unit;
    msp_put_float(out + 6, channel_to_unit(&native, channel_bottom(&native)));
    msp_put_float(out + 10, channel_to_unit(&native, native.range));
}

/* Nothing is known of what later firmware adds, so here it differs from answer to answer. */
static uint8_t end_info(struct call *call, uint8_t size)
{
    struct module *const module = call->module;

    sim_random_fill(&module->base.random, call->out + size, module->info_extra);
    call->out_size = (uint8_t)(size + module->info_extra);
    return ACCEPTED;
}

static uint8_t identify(struct call *call)
{
    const uint8_t reference = call->frame->command[2];

    if (reference == SUMMARY) {
        put_summary(call->module, call->out);
        return end_info(call, SUMMARY_SIZE);
    }
    if (reference != FIRST_SENSOR && reference != SECOND_SENSOR)
        return BAD_THIRD;
    if (call->module->boot)
        return THIRD_NOT_NOW;
    put_sensor(call->module, reference == SECOND_SENSOR, call->out);
    return end_info(call, SENSOR_SIZE);
}

static uint8_t serve_module(struct call *call)
{
    uint8_t status = call->frame->command[1] != 0 ? BAD_SECOND : ACCEPTED;

    if (sim_device_lacks(&call->module->base, call->command->name))
        status = BAD_FIRST;
    if (call->command->first == INFO)
        return status == ACCEPTED ? identify(call) : status;
    sim_device_record(&call->module->base, "reset", status != ACCEPTED);
    if (status == ACCEPTED)
        module_restart(call->module);
    return status;
}

static uint8_t check_channels(const struct call *call, int count)
{
    const struct module *const module = call->module;
    const struct command *const command = call->command;

    if (module->sensors == 0 && !module->thermometer)
        return BAD_FIRST;
    if (module->boot)
        return FIRST_NOT_NOW;
    if (count == 0 || sim_device_lacks(&module->base, command->name) ||
        (count > 1 && command->flags & ALONE) ||
        (count > 1 && command->first == MEASURE && module->groups == GROUPS_NONE))
        return BAD_SECOND;
    if (command->handle == channel_restore && call->frame->command[2] >= RESTORE_FORMS)
        return BAD_THIRD;
    return ACCEPTED;
}

static void record(const struct call *call, const struct share *share, bool refused)
{
    const struct command *const command = call->command;
    const bool aborts = command->handle == channel_recal_finish && share->in[2] == 0;
    char text[SIM_CHANGE_SIZE];
    struct sim_reply change = {text, sizeof text, 0};

    if (!(command->flags & CHANGE) || (command->handle == channel_recal_state && share->in[2] == 0))
        return;
    sim_say(&change, "%s %s", aborts ? "recal-abort" : command->name,
            share->channel->name ? share->channel->name : "?");
    if (command->handle == channel_units)
        sim_say(&change, " %u", share->in[0]);
    else if (command->handle == channel_restore)
        sim_say(&change, " %u", share->third);
    else if (command->handle == channel_recal_state)
        sim_say(&change, " %u", share->in[3]);
    sim_device_record(&call->module->base, text, refused);
}

/* Adds one channel's group to the answer. Returns whether the channel did as it was told. */
static bool serve_channel(struct call *call, size_t index, const struct share *share, bool complete)
{
    call->out_size += call->command->out_size;
    if (!module_has_channel(call->module, index)) {
        share->out[0] = index == SPARE_CHANNEL ? NOT_FOR_CHANNEL : NO_SENSOR;
        return false;
    }
    share->out[0] = complete ? call->command->handle(share) : BAD_ARGUMENT;
    if (!complete || call->command->first != MEASURE)
        return share->out[0] == GOOD;
    call->module->base.counts.values++;
    return true;
}

static uint8_t serve_channels(struct call *call)
{
    const struct msp_frame *const frame = call->frame;
    const struct command *const command = call->command;
    const unsigned chosen = frame->command[1] >> 4;
    const int count = __builtin_popcount(chosen);
    const bool complete = frame->data_size == count * command->in_size;
    const uint8_t status = check_channels(call, count);
    uint8_t in[MSP_DATA_MAX] = {0};
    struct share share = {.mode = command->mode, .third = frame->command[2], .in = in};

    memcpy(in, frame->data, frame->data_size);
    for (size_t place = 0; place < MODULE_CHANNELS; place++) {
        const size_t i =
            call->module->groups == GROUPS_REVERSED ? MODULE_CHANNELS - 1 - place : place;

        if (!(chosen >> i & 1))
            continue;
        share.channel = &call->module->channels[i];
        share.out = call->out + call->out_size;
        record(call, &share, status != ACCEPTED || !serve_channel(call, i, &share, complete));
        share.in += command->in_size;
        if (command->first == MEASURE && call->module->groups == GROUPS_FIRST)
            break;
    }
    return status;
}

static uint8_t replay(struct call *call)
{
    const struct recorded_answer *const recorded = module_recorded(call->module, call->frame);

    if (!recorded)
        return FIRST_NOT_NOW;
    call->out_size = (uint8_t)(recorded->answer_size - 1);
    memcpy(call->out, recorded->answer + 1, call->out_size);
    return recorded->answer[0];
}

static uint8_t dispatch(struct call *call)
{
    if (call->module->recorded && call->frame->command[0] != RESET)
        return replay(call);
    if (!call->command)
        return find_command(call->frame->command[0], 0) ? BAD_SECOND : BAD_FIRST;
    return call->command->handle ? serve_channels(call) : serve_module(call);
}

void module_serve(struct sim_device *base, const struct sim_request *request,
                  struct sim_answer *answer)
{
    const struct msp_frame *const frame = &request->msp;
    struct call call = {
        .module = (struct module *)base,
        .frame = frame,
        .command = find_command(frame->command[0], frame->command[1]),
    };
    const uint8_t refusal = (uint8_t)(request->refusal ? request->refusal : call.module->status);
    const uint8_t status = refusal ? refusal : dispatch(&call);
    const uint32_t result = call.module->result;
    const struct msp_frame response = {
        .kind = MSP_RESPONSE,
        .source = frame->destination,
        .destination = frame->source,
        .command = {frame->command[0], frame->command[1],
                    result == ECHO_THIRD ? frame->command[2] : (uint8_t)result},
        .status = status,
        .extended = frame->extended,
        .from = {own_network(call.module), frame->to.bridge, frame->to.module},
        .to = frame->from,
        .data = call.out,
        .data_size = call.out_size,
    };

    if (!(frame->status & MSP_SUPPRESS_RESPONSE))
        answer->size = msp_encode(&response, answer->bytes, sizeof answer->bytes);
}
