/* MSP's commands on a bus. */
#include "protocols/msp/client.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "protocols/crc16.h"

#include <string.h>

enum {
    EXTENDED_BIT = 1 << 24,
    /* The host's addresses, as in the guide's one example. */
    HOST_HOP = 0x03,
    HOST_ROUTE = 0x80,
    /* General statuses from 1 to this say that the command was discarded. */
    LAST_DISCARDED = 0x03,
};

sensorhal_status msp_misfit(struct turn *turn, const struct msp_call *call, const char *words)
{
    const sensorhal_status status = TURN_FAIL(
        turn, SENSORHAL_E_PROTOCOL, "the answer to command 0x%02X %s", call->command[0], words);

    return call->effect == EFFECT_NONE ? status : turn_doubt(turn);
}

uint32_t msp_direct(uint8_t module)
{
    return module;
}

uint32_t msp_extended(struct msp_node node)
{
    return EXTENDED_BIT | (uint32_t)node.network << 16 | (uint32_t)node.bridge << 8 | node.module;
}

bool msp_unpack_address(uint32_t address, struct msp_node *node)
{
    *node = (struct msp_node){(uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address};
    return address & EXTENDED_BIT;
}

size_t msp_call_bytes(uint32_t address, size_t data_size, size_t answer_size)
{
    const size_t frame_size = MSP_HEADER_SIZE + (address & EXTENDED_BIT ? MSP_ROUTE_SIZE : 0);

    return 2 * frame_size + data_size + answer_size;
}

struct pairing {
    struct msp_frame request;
    struct msp_frame answer;
};

static bool names_a_sensor(const struct msp_frame *frame)
{
    return frame->command[2] == MSP_SENSOR_1 || frame->command[2] == MSP_SENSOR_2;
}

/*
 * An answer's third byte is an echo or a result. A sensor's reference is taken for an echo. Any
 * other byte leaves it to the size to keep a late summary and a sensor's description apart.
 */
static bool has_information(uint8_t reference, const struct msp_frame *frame)
{
    if (names_a_sensor(frame))
        return frame->command[2] == reference;
    if (reference == MSP_SUMMARY)
        return frame->data_size != MSP_SENSOR_SIZE;
    return frame->command[2] == reference || frame->data_size < MSP_SUMMARY_SIZE;
}

static bool echoes(const struct msp_frame *request, const struct msp_frame *frame)
{
    return memcmp(frame->command, request->command, 2) == 0 &&
           (request->command[0] != MSP_INFO || has_information(request->command[2], frame));
}

/*
 * The hop has shown which stack an answer is from. In the route a module may give its own network
 * address, which by default is the wildcard and not its stack's.
 */
static bool is_module(struct msp_node asked, struct msp_node sender)
{
    return sender.module == asked.module &&
           (sender.bridge == asked.bridge || asked.bridge == MSP_WILDCARD);
}

static bool answers(const struct msp_frame *request, const struct msp_frame *frame)
{
    return frame->kind == MSP_RESPONSE && frame->source == request->destination &&
           frame->destination == request->source && frame->extended == request->extended &&
           echoes(request, frame) && (!request->extended || is_module(request->to, frame->from));
}

static enum finding find_answer(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                                void *context)
{
    struct pairing *const pairing = context;

    if (!msp_decode(bytes, size, &pairing->answer, end)) {
        *start = *end;
        return FOUND_NOTHING;
    }
    *start = (size_t)(pairing->answer.data - bytes) - MSP_HEADER_SIZE;
    return answers(&pairing->request, &pairing->answer) ? FOUND_ANSWER : FOUND_OTHER_FRAME;
}

static struct msp_frame request_for(const struct turn *turn, const struct msp_call *call)
{
    struct msp_frame request = {
        .kind = MSP_COMMAND,
        .source = HOST_HOP,
        .status = call->suppress_answer ? MSP_SUPPRESS_RESPONSE : 0,
        .from = {HOST_HOP, HOST_ROUTE, HOST_ROUTE},
        .data = call->data,
        .data_size = call->data_size,
    };

    request.extended = msp_unpack_address(turn->address, &request.to);
    request.destination = request.extended ? request.to.network : request.to.module;
    memcpy(request.command, call->command, sizeof request.command);
    return request;
}

static bool asks_for_summary(const struct msp_call *call)
{
    return call->command[0] == MSP_INFO && call->command[1] == 0 && call->command[2] == MSP_SUMMARY;
}

/* The parts of an address that a request and its answer are sure to have in common. */
static uint32_t key_of(bool extended, uint8_t hop, struct msp_node node)
{
    return extended ? msp_extended((struct msp_node){hop, 0, node.module}) : hop;
}

/* With a result for its third byte, a summary is known by the sender's address in it. */
static bool is_summary(const struct msp_frame *frame)
{
    if (frame->kind != MSP_RESPONSE || frame->status != MSP_GOOD || frame->command[0] != MSP_INFO ||
        frame->command[1] != 0 || frame->data_size < MSP_SUMMARY_SIZE)
        return false;
    return frame->command[2] == MSP_SUMMARY ||
           frame->data[MSP_SUMMARY_NETWORK_AT] == frame->source ||
           frame->data[MSP_SUMMARY_MODULE_AT] ==
               (frame->extended ? frame->from.module : frame->source);
}

/*
 * Without sequence numbers, an answer may be an earlier request's. Only a summary is the same each
 * time that one module gives it, as far as the guide describes it.
 */
bool msp_overhear(const uint8_t *bytes, size_t size, size_t *used, struct overheard *answer)
{
    struct msp_frame frame;
    size_t end = 0;

    for (*used = 0; msp_decode(bytes + *used, size - *used, &frame, &end);) {
        *used += end;
        if (is_summary(&frame)) {
            *answer = (struct overheard){key_of(frame.extended, frame.source, frame.from),
                                         crc16(0, frame.data, MSP_SUMMARY_SIZE)};
            return true;
        }
    }
    *used += end;
    return false;
}

static bool stores(const struct msp_call *call)
{
    return call->effect != EFFECT_NONE &&
           (call->command[0] == MSP_UNITS || call->command[0] == MSP_RECALIBRATE);
}

static sensorhal_status send_call(struct turn *turn, struct msp_call *call)
{
    uint8_t bytes[MSP_FRAME_MAX];
    struct pairing pairing = {.request = request_for(turn, call)};
    const size_t size = msp_encode(&pairing.request, bytes, sizeof bytes);
    struct transaction transaction = {
        .request = bytes,
        .request_size = size,
        .answer_size = call->suppress_answer ? 0 : size - call->data_size + call->answer_size,
        .leeway_ns = stores(call) ? MILLISECONDS(MSP_STORING_MS) : 0,
        .pause_ns = MILLISECONDS(MSP_PAUSE_MS),
        .effect = call->effect,
        .find = call->suppress_answer ? NULL : find_answer,
        .context = &pairing,
        .overhear = asks_for_summary(call) ? msp_overhear : NULL,
        .key = key_of(pairing.request.extended, pairing.request.destination, pairing.request.to),
    };
    int64_t busy_since_ns = 0;

    do {
        /* Should this try get no answer, or be repeated, the bus notes the debt anew. */
        if (asks_for_summary(call))
            turn_clear_owed(turn);

        const sensorhal_status status = turn_transact(turn, &transaction);
        if (status != SENSORHAL_OK)
            return status;
    } while (pairing.answer.status != MSP_GOOD && pairing.answer.status <= LAST_DISCARDED &&
             turn_outwait_busy(turn, &busy_since_ns));

    call->answer = pairing.answer.data;
    call->size = pairing.answer.data_size;
    call->frame = pairing.answer;
    if (pairing.answer.status == MSP_GOOD)
        return SENSORHAL_OK;

    const sensorhal_status status =
        msp_refusal(turn, SENSORHAL_MSP_GENERAL + pairing.answer.status);
    if ((call->effect != EFFECT_NONE && pairing.answer.status == MSP_NOT_IN_THIS_MODE) ||
        (pairing.answer.status == MSP_NO_SUCH_COMMAND && turn->bus->port.remark[0] != '\0'))
        turn_hint_at_gateway(turn);
    return transaction.in_doubt ? turn_doubt(turn) : status;
}

sensorhal_status msp_call(struct turn *turn, struct msp_call *call)
{
    struct msp_call summary = {{MSP_INFO}, .answer_size = MSP_SUMMARY_SIZE};
    sensorhal_status status = turn_settle(turn, MILLISECONDS(MSP_PAUSE_MS));

    if (status == SENSORHAL_OK && turn_answer_owed(turn) && !asks_for_summary(call)) {
        status = send_call(turn, &summary);
        status = turn_refused(turn, status) ? SENSORHAL_OK : status;
    }
    return status == SENSORHAL_OK ? send_call(turn, call) : status;
}

bool msp_answer_fits(const struct msp_call *call)
{
    return call->command[0] == MSP_INFO ? call->size >= call->answer_size
                                        : call->size == call->answer_size;
}

sensorhal_status msp_call_checked(struct turn *turn, struct msp_call *call)
{
    const sensorhal_status status = msp_call(turn, call);
    char words[64];

    if (status != SENSORHAL_OK || msp_answer_fits(call))
        return status;
    /* An instrument that has only a failure to report may send its status and nothing more. */
    if (call->size == 1 && call->answer[0] != MSP_GOOD)
        return msp_refusal(turn, call->answer[0]);
    text_format(words, sizeof words, "has %u bytes, where %u were expected", call->size,
                call->answer_size);
    return msp_misfit(turn, call, words);
}
