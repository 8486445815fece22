/* Turns a MeCom request into an answer, and handles the commands that are not about parameters. */
#include "tools/sim/mecom/commands.h"

#include "lib/base/hex.h"
#include "tools/sim/mecom/bootloader.h"
#include "tools/sim/mecom/call.h"
#include "tools/sim/mecom/lookup_table.h"
#include "tools/sim/mecom/parameter_commands.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/traits.h"

#include <stdio.h>
#include <string.h>

static enum refusal identify(struct call *call)
{
    /* Public clients send a channel after it. */
    if (call->left > 0)
        call_take(call, 2);
    if (!call_is_complete(call))
        return BAD_FORMAT;
    call->out += snprintf(call->out, IDENTITY_SIZE + 1, "%-20s", call->device->identity);
    return ACCEPTED;
}

static enum refusal reset(struct call *call)
{
    device_begin_reset(call->device);
    return ACCEPTED;
}

static enum refusal save(struct call *call)
{
    if (device_is_old_tec(call->device))
        return NO_SUCH_COMMAND;
    device_begin_save(call->device);
    return ACCEPTED;
}

static enum refusal stop(struct call *call)
{
    device_raise(call->device, ERROR_EMERGENCY_STOP);
    return ACCEPTED;
}

static enum refusal change_speed(struct call *call)
{
    const uint32_t baud = (uint32_t)call_take(call, 8);

    sim_say(&call->change, " %u", baud);
    if (!call_is_complete(call))
        return BAD_FORMAT;
    if (baud < 4800 || baud > 1000000)
        return OUT_OF_RANGE;
    call->device->base.baud = baud;
    return ACCEPTED;
}

static enum refusal set_address(struct call *call)
{
    struct mecom_device *const device = call->device;
    const uint64_t model = call_take(call, 8);
    const uint64_t serial = call_take(call, 8);
    const uint64_t option = call_take(call, 2);
    const uint8_t address = (uint8_t)call_take(call, 2);
    struct slot *slot;

    if (!call_is_complete(call))
        return BAD_FORMAT;
    if ((model != 0 && model != device->model) || (serial != 0 && serial != device->serial)) {
        call->silent = true;
        return ACCEPTED;
    }
    sim_say(&call->change, " %u", address);
    if (option != 0 || address == MECOM_ADDRESS_SILENT)
        return OUT_OF_RANGE;
    if (store_find(device, device->family->address_id, 1, &slot) != ACCEPTED)
        return PARAMETER_FAILURE;
    slot->bits = address;
    device_written(device, slot);
    return ACCEPTED;
}

/* The format of a settings dump is not published, so a line is accepted or refused unread. */
static enum refusal load_setting(struct call *call)
{
    const char *const refused = call->device->refused_setting;

    if (call->left == 0)
        return BAD_FORMAT;
    call_put(call, *refused && memmem(call->next, call->left, refused, strlen(refused)), 1);
    return ACCEPTED;
}

enum command_flag {
    GENERAL = 1 << 0, /* Every family has it. */
    BARE = 1 << 1,    /* It has no arguments. */
    CHANGE = 1 << 2,  /* It is recorded by its name, and what the handler adds. */
};

static const struct command {
    const char *name;
    enum refusal (*handle)(struct call *call);
    unsigned flags;
} commands[] = {
    {"?VX", call_read_values, GENERAL},
    {"?VR", call_read_value, GENERAL},
    {"VS", call_set_value, GENERAL},
    {"?VM", call_read_metadata, GENERAL},
    {"?VL", call_read_limits, GENERAL},
    {"?VB", call_read_big_data, GENERAL},
    {"VB", call_set_big_data, GENERAL | CHANGE},
    {"?IF", identify, GENERAL},
    {"RS", reset, GENERAL | BARE | CHANGE},
    {"SP", save, GENERAL | BARE | CHANGE},
    {"ES", stop, BARE | CHANGE},
    {"CS", change_speed, CHANGE},
    {"SA", set_address, CHANGE},
    {"?SD", load_setting, CHANGE},
    {"?BC", call_control_bootloader, 0},
    {"?BS", call_stream_firmware, CHANGE},
    {"?LT", call_load_table, 0},
};

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (sim_same(commands[i].name, name))
            return &commands[i];
    }
    return NULL;
}

bool sim_mecom_is_command(const char *name)
{
    return find_command(name) != NULL;
}

void sim_mecom_name(struct sim_request *request)
{
    const struct mecom_frame *const frame = &request->mecom;
    const size_t size = frame->payload_size > 0 && frame->payload[0] == '?' ? 3 : 2;

    memset(request->name, 0, sizeof request->name);
    if (frame->payload_size >= size)
        memcpy(request->name, frame->payload, size);
}

static enum refusal dispatch(struct call *call, const char *name)
{
    const struct mecom_device *const device = call->device;
    const struct command *const command = find_command(name);

    if (!command)
        return NO_SUCH_COMMAND;
    if (command->flags & CHANGE)
        sim_say(&call->change, "%s", name);
    if (sim_device_lacks(&device->base, name) ||
        !(command->flags & GENERAL || strstr(device->family->commands, name) ||
          (device->takes_emergency_stop && command->handle == stop)))
        return NO_SUCH_COMMAND;
    if (command->flags & BARE && call->left > 0)
        return BAD_FORMAT;
    return command->handle(call);
}

void device_serve(struct sim_device *base, const struct sim_request *request,
                  struct sim_answer *answer)
{
    char payload[MECOM_PAYLOAD_MAX];
    char change[SIM_CHANGE_SIZE];
    struct mecom_frame frame = request->mecom;
    struct call call = {
        .device = (struct mecom_device *)base,
        .next = frame.payload + strlen(request->name),
        .left = frame.payload_size - strlen(request->name),
        .out = payload,
        .change = {change, sizeof change, 0},
    };
    const uint8_t refusal =
        (uint8_t)(request->refusal ? request->refusal : dispatch(&call, request->name));

    if (call.change.used > 0 && !call.silent)
        sim_device_record(base, change, refusal != ACCEPTED);
    if (call.silent || frame.address == MECOM_ADDRESS_SILENT)
        return;
    if (refusal != ACCEPTED) {
        payload[0] = '+';
        call.out = hex_put(payload + 1, refusal, 2);
    }

    /* The address is the request's, even when that is 0, as in the vendor's captured frames. */
    frame.payload = payload;
    frame.payload_size = (size_t)(call.out - payload);
    frame.kind = frame.payload_size > 0 ? MECOM_ANSWER : MECOM_ACK;
    answer->size = mecom_encode(&frame, answer->bytes, sizeof answer->bytes);
}
