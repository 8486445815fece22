/* MSP's commands on a bus. */
#include "protocols/msp/client.h"

#include "lib/clock.h"
#include "lib/text.h"

#include <string.h>

enum {
    EXTENDED_BIT = 1 << 24,
    /* The host's addresses, as in the guide's one example. */
    HOST_HOP = 0x03,
    HOST_ROUTE = 0x80,
    /* General statuses from 1 to this say that the command was discarded. */
    LAST_DISCARDED = 0x03,
};

struct wording {
    uint8_t status;
    sensorhal_status meaning;
    const char *words;
};

static const struct wording general_statuses[] = {
    {0x01, SENSORHAL_E_BUSY, "it stayed busy"},
    {0x02, SENSORHAL_E_BUSY, "it kept receiving the command with a bad CRC"},
    {0x03, SENSORHAL_E_BUSY, "it kept receiving only part of the command"},
    {0x10, SENSORHAL_E_UNSUPPORTED, "it has no such command"},
    {0x11, SENSORHAL_E_UNSUPPORTED, "it has no such form of the command, or no such channel"},
    {0x12, SENSORHAL_E_UNSUPPORTED, "it does not know the command's argument"},
    {0x13, SENSORHAL_E_REFUSED, "its present mode does not allow the command"},
    {0x14, SENSORHAL_E_REFUSED, "its present mode does not allow this form of the command"},
    {0x15, SENSORHAL_E_REFUSED, "its present mode does not allow the command's argument"},
    {0xF0, SENSORHAL_E_REFUSED, "it has failed its self-test at power-on"},
    {0, SENSORHAL_E_REFUSED, "the guide does not list the reason"},
};

static const struct wording individual_statuses[] = {
    {0x00, SENSORHAL_E_REFUSED, "good"},
    {0x01, SENSORHAL_E_RANGE, "the channel has no such unit"},
    {0x02, SENSORHAL_E_NOT_FOUND, "it keeps no such data"},
    {0x03, SENSORHAL_E_NOT_FOUND, "the sensor is absent or invalid"},
    {0x04, SENSORHAL_E_REFUSED, "it could not read or write its memory"},
    {0x05, SENSORHAL_E_UNSUPPORTED, "this channel cannot do that"},
    {0x06, SENSORHAL_E_REFUSED, "the command's data is invalid"},
    {0x0F, SENSORHAL_E_REFUSED, "it reports a general failure"},
    {0x14, SENSORHAL_E_REFUSED, "the calibration has expired"},
    {0x20, SENSORHAL_E_REFUSED, "the reading is a little over range"},
    {0x21, SENSORHAL_E_REFUSED, "the reading is far over range"},
    {0x22, SENSORHAL_E_REFUSED, "its temperature is a little over range"},
    {0x23, SENSORHAL_E_REFUSED, "its temperature is far over range"},
    {0x30, SENSORHAL_E_RANGE, "the value to simulate is too low"},
    {0x31, SENSORHAL_E_RANGE, "the value to simulate is too high"},
    {0x40, SENSORHAL_E_REFUSED, "field recalibration is not allowed"},
    {0x41, SENSORHAL_E_REFUSED, "the reading is too far from zero to be zeroed"},
    {0x42, SENSORHAL_E_RANGE, "the point is outside the range that is allowed for it"},
    {0x43, SENSORHAL_E_RANGE, "the reading is too far from the point that was applied"},
    {0x44, SENSORHAL_E_REFUSED, "its recalibration script has failed"},
    {0x45, SENSORHAL_E_REFUSED, "its store of recalibration points has failed"},
    {0x46, SENSORHAL_E_REFUSED, "the recalibration step is out of sequence"},
    {0, SENSORHAL_E_REFUSED, "the guide does not list the reason"},
};

/* The last row of a table is for every status that it lacks. */
static const struct wording *look_up(const struct wording *table, size_t count, uint8_t status)
{
    size_t i = 0;

    while (i + 1 < count && table[i].status != status)
        i++;
    return &table[i];
}

const char *msp_status_words(uint8_t status)
{
    return look_up(individual_statuses, COUNT_OF(individual_statuses), status)->words;
}

static sensorhal_status refuse(struct turn *turn, bool general, uint8_t status)
{
    const struct wording *const wording =
        general ? look_up(general_statuses, COUNT_OF(general_statuses), status)
                : look_up(individual_statuses, COUNT_OF(individual_statuses), status);

    error_set(turn->error, wording->meaning, "the instrument refused: %s (%s status 0x%02X)",
              wording->words, general ? "general" : "individual", status);
    turn_blame(turn);
    turn->error->device_code = (general ? MSP_GENERAL_CODE : 0) + status;
    return wording->meaning;
}

sensorhal_status msp_refusal(struct turn *turn, uint8_t status)
{
    return refuse(turn, false, status);
}

sensorhal_status msp_malformed(struct turn *turn, const struct msp_call *call)
{
    const sensorhal_status status =
        TURN_FAIL(turn, SENSORHAL_E_PROTOCOL,
                  "the answer to command 0x%02X does not fit it (%u bytes, where %u were expected)",
                  call->command[0], call->size, call->answer_size);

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

static bool answers(const struct msp_frame *request, const struct msp_frame *frame)
{
    return frame->kind == MSP_RESPONSE && frame->source == request->destination &&
           frame->destination == request->source && frame->extended == request->extended &&
           memcmp(frame->command, request->command, sizeof frame->command) == 0 &&
           (!request->extended ||
            (frame->from.network == request->to.network &&
             (frame->from.bridge == request->to.bridge || request->to.bridge == MSP_WILDCARD) &&
             frame->from.module == request->to.module));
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
    return call->command[0] == MSP_INFO && call->command[1] == 0 && call->command[2] == 0;
}

static sensorhal_status send_call(struct turn *turn, struct msp_call *call)
{
    uint8_t bytes[MSP_FRAME_MAX];
    struct pairing pairing = {.request = request_for(turn, call)};
    const size_t size = msp_encode(&pairing.request, bytes, sizeof bytes);
    struct exchange exchange = {
        .request = bytes,
        .request_size = size,
        .answer_size = call->suppress_answer ? 0 : size - call->data_size + call->answer_size,
        .pause_ns = MILLISECONDS(MSP_PAUSE_MS),
        .effect = call->effect,
        .find = call->suppress_answer ? NULL : find_answer,
        .context = &pairing,
    };
    int64_t busy_since_ns = 0;

    do {
        /* Should this try get no answer, or be repeated, the bus notes the debt anew. */
        if (asks_for_summary(call))
            turn_clear_owed(turn);

        const sensorhal_status status = turn_exchange(turn, &exchange);
        if (status != SENSORHAL_OK)
            return status;
    } while (pairing.answer.status != MSP_GOOD && pairing.answer.status <= LAST_DISCARDED &&
             turn_outwait_busy(turn, &busy_since_ns));

    call->answer = pairing.answer.data;
    call->size = pairing.answer.data_size;
    if (pairing.answer.status == MSP_GOOD)
        return SENSORHAL_OK;

    const sensorhal_status status = refuse(turn, true, pairing.answer.status);
    return exchange.in_doubt ? turn_doubt(turn) : status;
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
