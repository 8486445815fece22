/* MeCom's commands on a bus. */
#include "protocols/mecom/client.h"

#include "lib/base/hex.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "protocols/canopen/client.h"

#include <string.h>
#include <strings.h>

_Static_assert((int)MECOM_FRAME_MAX < (int)BUS_INPUT_SIZE, "the bus must hold the longest frame");

enum { ERROR_ANSWER_SIZE = 3 };

struct pairing {
    struct mecom_frame request;
    struct mecom_frame answer;
    const char *only_answer;
};

static bool answers(const struct mecom_frame *request, const struct mecom_frame *frame)
{
    /* The specification has a device give its own address, and the vendor's examples echo 0. */
    return frame->kind != MECOM_REQUEST && frame->sequence == request->sequence &&
           (frame->address == request->address || request->address == MECOM_ADDRESS_ANY) &&
           (frame->kind != MECOM_ACK || frame->crc == request->crc);
}

static bool is_wanted(const struct pairing *pairing)
{
    const char *const only = pairing->only_answer;

    return !only || (pairing->answer.payload_size == strlen(only) &&
                     memcmp(pairing->answer.payload, only, strlen(only)) == 0);
}

static enum finding find_answer(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                                void *context)
{
    struct pairing *const pairing = context;

    if (!mecom_decode(bytes, size, &pairing->answer, end)) {
        *start = *end;
        return FOUND_NOTHING;
    }
    *start = *end - MECOM_OVERHEAD - pairing->answer.payload_size;
    return answers(&pairing->request, &pairing->answer) && is_wanted(pairing) ? FOUND_ANSWER
                                                                              : FOUND_OTHER_FRAME;
}

/* An ACK says nothing, and nothing in it vouches for its sequence number. */
bool mecom_overhear(const uint8_t *bytes, size_t size, size_t *used, struct overheard *answer)
{
    struct mecom_frame frame;
    size_t end = 0;

    for (*used = 0; mecom_decode(bytes + *used, size - *used, &frame, &end);) {
        *used += end;
        if (frame.kind == MECOM_ANSWER) {
            *answer = (struct overheard){frame.sequence, frame.crc};
            return true;
        }
    }
    *used += end;
    return false;
}

/* It goes by the frame, so that it holds for a user's own commands too. */
static void note_set_going(struct turn *turn, const struct mecom_call *call)
{
    static const struct {
        const char *start;
        sensorhal_action action;
    } commands[] = {
        {"RS", SENSORHAL_RESET},
        {"VS006F", SENSORHAL_RESET},      /* Parameter 111. */
        {"?BC00000004", SENSORHAL_RESET}, /* The bootloader's ReBoot. */
        {"SP", SENSORHAL_SAVE},
    };

    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const size_t length = strlen(commands[i].start);

        if (call->payload_size >= length &&
            strncasecmp(call->payload, commands[i].start, length) == 0)
            turn->set_going = commands[i].action;
    }
}

static sensorhal_status refusal(struct turn *turn, uint8_t code)
{
    static const struct {
        sensorhal_status status;
        const char *words;
    } known[] = {
        [MECOM_NO_COMMAND] = {SENSORHAL_E_UNSUPPORTED, "has no such command"},
        [MECOM_BUSY] = {SENSORHAL_E_BUSY, "stayed busy"},
        [MECOM_COMMUNICATION_ERROR] = {SENSORHAL_E_REFUSED, "reports a communication error"},
        [MECOM_FORMAT_ERROR] = {SENSORHAL_E_REFUSED, "finds the request malformed"},
        [MECOM_NO_PARAMETER] = {SENSORHAL_E_NOT_FOUND, "has no such parameter"},
        [MECOM_READ_ONLY] = {SENSORHAL_E_READ_ONLY, "says that the parameter is read-only"},
        [MECOM_OUT_OF_RANGE] = {SENSORHAL_E_RANGE, "says that the value is out of range"},
        [MECOM_NO_INSTANCE] = {SENSORHAL_E_NOT_FOUND, "has no such instance of the parameter"},
        [MECOM_PARAMETER_FAILURE] = {SENSORHAL_E_REFUSED, "reports a failure on the parameter"},
    };
    const bool is_known = code < COUNT_OF(known) && known[code].words;
    const sensorhal_status status = is_known ? known[code].status : SENSORHAL_E_REFUSED;

    error_set(turn->error, status, "the device %s (MeCom error %u)",
              is_known ? known[code].words : "refused", code);
    turn_blame(turn);
    turn->error->device_code = code;
    return status;
}

/* To its caller, that is a device without the command. */
static sensorhal_status not_on_can(struct turn *turn, const char *command)
{
    (void)TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                    "CANopen has nothing like the command %.*s; use the device's serial port",
                    command[0] == '?' ? 3 : 2, command);
    turn->error->device_code = MECOM_NO_COMMAND;
    return SENSORHAL_E_UNSUPPORTED;
}

sensorhal_status mecom_call(struct turn *turn, struct mecom_call *call)
{
    const bool silent = turn->address == MECOM_ADDRESS_SILENT;
    const size_t longest =
        call->answer_size > ERROR_ANSWER_SIZE ? call->answer_size : ERROR_ANSWER_SIZE;
    uint8_t bytes[MECOM_FRAME_MAX];
    struct pairing pairing = {.request = {MECOM_REQUEST, (uint8_t)turn->address,
                                          .payload = call->payload,
                                          .payload_size = call->payload_size},
                              .only_answer = call->only_answer};
    struct transaction transaction = {
        .request = bytes,
        .answer_size = silent ? 0 : MECOM_OVERHEAD + longest,
        .effect = call->effect,
        .is_text = true,
        .find = silent ? NULL : find_answer,
        .context = &pairing,
        .overhear = silent ? NULL : mecom_overhear,
    };
    int64_t busy_since_ns = 0;
    uint8_t code = 0;
    bool refused;

    if (canopen_is_port(turn))
        return not_on_can(turn, call->payload);
    /* A retry keeps its number. After "busy" it gets a new one, or an echo of that could fit it. */
    do {
        transaction.key = pairing.request.sequence = turn_next_number(turn);
        transaction.request_size = mecom_encode(&pairing.request, bytes, sizeof bytes);
        if (transaction.request_size == 0)
            return TURN_FAIL(turn, SENSORHAL_E_INVALID, "the request is longer than %d characters",
                             MECOM_PAYLOAD_MAX);

        const sensorhal_status status = turn_transact(turn, &transaction);
        refused = status == SENSORHAL_OK && mecom_is_error(&pairing.answer, &code);
        if (transaction.in_doubt || (status == SENSORHAL_OK && !refused))
            note_set_going(turn, call);
        if (status != SENSORHAL_OK)
            return status;
    } while (refused && code == MECOM_BUSY && turn_outwait_busy(turn, &busy_since_ns));

    call->answer = pairing.answer.payload;
    call->size = pairing.answer.payload_size;
    if (!refused)
        return SENSORHAL_OK;

    const sensorhal_status status = refusal(turn, code);
    if ((call->effect != EFFECT_NONE || turn->bus->port.remark[0] != '\0') &&
        (code == MECOM_NO_COMMAND || code == MECOM_READ_ONLY || code == MECOM_COMMUNICATION_ERROR))
        turn_hint_at_gateway(turn);
    return transaction.in_doubt ? turn_doubt(turn) : status;
}

bool mecom_refused_with(const struct turn *turn, sensorhal_status status, enum mecom_error code)
{
    return turn_refused(turn, status) && turn->error->device_code == (int32_t)code;
}

sensorhal_status mecom_malformed(struct turn *turn, const char *command)
{
    return TURN_FAIL(turn, SENSORHAL_E_PROTOCOL, "the answer to %.*s has the wrong length or form",
                     command[0] == '?' ? 3 : 2, command);
}

sensorhal_status mecom_command(struct turn *turn, const char *payload, enum effect effect)
{
    struct mecom_call call = {payload, strlen(payload), .effect = effect};
    const sensorhal_status status = mecom_call(turn, &call);

    if (status != SENSORHAL_OK || call.size == 0)
        return status;
    mecom_malformed(turn, payload);
    return turn_doubt(turn);
}

sensorhal_status mecom_query(struct turn *turn, const char *payload, size_t size,
                             const char **answer)
{
    struct mecom_call call = {payload, strlen(payload), size, .effect = EFFECT_NONE};
    const sensorhal_status status = mecom_call(turn, &call);

    *answer = call.answer;
    return status != SENSORHAL_OK || call.size == size ? status : mecom_malformed(turn, payload);
}

/* It should have 20 characters, but a shorter one is no reason to turn a device away. */
sensorhal_status mecom_identify(struct turn *turn, char *text, size_t size)
{
    struct mecom_call call = {"?IF", 3, MECOM_IDENTIFICATION_SIZE, .effect = EFFECT_NONE};
    const sensorhal_status status = mecom_call(turn, &call);

    if (status == SENSORHAL_OK && call.size == 0)
        return mecom_malformed(turn, call.payload);
    if (status == SENSORHAL_OK)
        text_from_device(text, size, (const uint8_t *)call.answer, call.size);
    return status;
}

sensorhal_status mecom_reset(struct turn *turn)
{
    return mecom_command(turn, "RS", EFFECT_ONCE);
}

sensorhal_status mecom_save(struct turn *turn)
{
    return mecom_command(turn, "SP", EFFECT_ONCE);
}

sensorhal_status mecom_emergency_stop(struct turn *turn)
{
    return mecom_command(turn, "ES", EFFECT_REPEATABLE);
}

/* A second one would go out at a rate that the device may have left. */
sensorhal_status mecom_change_speed(struct turn *turn, uint32_t baud)
{
    char payload[] = "CS00000000";

    hex_put(payload + 2, baud, 8);
    return mecom_command(turn, payload, EFFECT_ONCE);
}

sensorhal_status mecom_assign_address(struct turn *turn, uint32_t type, uint32_t serial,
                                      uint8_t address)
{
    enum { FROM_ADDRESS_FIELD = 0 };
    char payload[] = "SAttttttttssssssssooaa";
    char *const out = hex_put(hex_put(payload + 2, type, 8), serial, 8);

    hex_put(hex_put(out, FROM_ADDRESS_FIELD, 2), address, 2);
    return mecom_command(turn, payload, EFFECT_REPEATABLE);
}
