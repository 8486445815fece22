/* Other programs' MSP commands. */
#include "protocols/msp/forward.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "protocols/msp/command.h"

#include <string.h>

enum {
    BROADCAST = 0x00,
    USUAL_ANSWER_SIZE = 96,
};

static bool is_anyone(uint8_t address)
{
    return address == BROADCAST || address == MSP_WILDCARD;
}

static uint32_t address_of(const struct msp_frame *frame)
{
    return frame->extended ? msp_extended((struct msp_node){frame->destination, frame->to.bridge,
                                                            frame->to.module})
                           : msp_direct(frame->destination);
}

static const char *objection_to(const struct msp_frame *frame)
{
    if (frame->status & ~MSP_SUPPRESS_RESPONSE)
        return "it has attributes that the guide does not describe";
    if (frame->extended && frame->to.network != frame->destination &&
        frame->to.network != MSP_WILDCARD)
        return "its route leads beyond the first stack";
    return NULL;
}

/* No command that reads has more data than this, and more could hide another protocol's frame. */
static bool only_reads(const struct msp_frame *frame)
{
    return sensorhal_msp_only_reads(frame->command) && frame->data_size <= MSP_CHANNELS_MAX;
}

static void examine(const struct msp_frame *frame, size_t start, struct frame_facts *facts)
{
    *facts = (struct frame_facts){
        .start = start,
        .address = address_of(frame),
        .kind = only_reads(frame) ? SENSORHAL_FRAME_READ : SENSORHAL_FRAME_CHANGE,
        .objection = objection_to(frame),
        .is_answered = !(frame->status & MSP_SUPPRESS_RESPONSE),
        .all_answer =
            is_anyone(frame->destination) || (frame->extended && is_anyone(frame->to.module)),
        .wire_bytes = msp_call_bytes(address_of(frame), frame->data_size, USUAL_ANSWER_SIZE),
        .slow_ns = only_reads(frame) ? 0 : MILLISECONDS(MSP_STORING_MS),
    };
    if (facts->objection)
        facts->kind = SENSORHAL_FRAME_BARRED;
    text_format(facts->text, sizeof facts->text, "%02X %02X %02X", frame->command[0],
                frame->command[1], frame->command[2]);
    for (size_t i = 0; i < frame->data_size; i++)
        text_append(facts->text, sizeof facts->text, "%s%02X", i == 0 ? " " : "", frame->data[i]);
}

static bool find(const uint8_t *bytes, size_t size, size_t *used, struct frame_facts *facts)
{
    struct msp_frame frame;
    size_t end = 0;

    for (*used = 0; msp_decode(bytes + *used, size - *used, &frame, &end);) {
        *used += end;
        if (frame.kind == MSP_COMMAND) {
            examine(&frame, (size_t)(frame.data - bytes) - MSP_HEADER_SIZE, facts);
            return true;
        }
    }
    *used += end;
    return false;
}

static bool names(uint8_t asked, uint8_t own)
{
    return asked == own || is_anyone(asked);
}

/* A module may have two addresses, and what its communication module does affects it too. */
static bool reaches(uint32_t address, uint32_t device)
{
    struct msp_node asked;
    struct msp_node own;
    const bool asked_in_stack = msp_unpack_address(address, &asked);
    const bool is_in_stack = msp_unpack_address(device, &own);

    if (asked_in_stack && is_in_stack && !names(asked.network, own.network))
        return false;
    return names(asked.module, own.module) || (is_in_stack && asked.module == own.network);
}

/* Addresses the answer to the command's sender. */
static size_t encode_answer(const struct msp_frame *command, struct msp_frame frame,
                            uint8_t *answer)
{
    frame.destination = command->source;
    frame.to = command->from;
    return command->status & MSP_SUPPRESS_RESPONSE
               ? 0
               : msp_encode(&frame, answer, SENSORHAL_FRAME_SIZE);
}

static sensorhal_status forward(struct turn *turn, const uint8_t *request, size_t size,
                                uint8_t *answer, size_t *answer_size)
{
    struct msp_frame frame;

    msp_decode(request, size, &frame, &size);

    struct msp_call call = {
        .data = frame.data,
        .data_size = frame.data_size,
        .answer_size = USUAL_ANSWER_SIZE,
        .effect = only_reads(&frame) ? EFFECT_NONE : EFFECT_ONCE,
        .suppress_answer = frame.status & MSP_SUPPRESS_RESPONSE,
    };
    memcpy(call.command, frame.command, sizeof call.command);

    const sensorhal_status status = msp_call(turn, &call);
    *answer_size = call.frame.kind == MSP_RESPONSE ? encode_answer(&frame, call.frame, answer) : 0;
    return status;
}

static size_t refuse(const uint8_t *request, size_t size, sensorhal_status reason, uint8_t *answer)
{
    struct msp_frame frame;

    msp_decode(request, size, &frame, &size);

    struct msp_frame refusal = {
        .kind = MSP_RESPONSE,
        .source = frame.destination,
        .status = reason == SENSORHAL_E_UNSUPPORTED ? MSP_NO_SUCH_COMMAND : MSP_NOT_IN_THIS_MODE,
        .extended = frame.extended,
        .from = frame.to,
    };
    memcpy(refusal.command, frame.command, sizeof refusal.command);
    return encode_answer(&frame, refusal, answer);
}

const struct forwarder msp_forwarder = {find, reaches, forward, refuse};
