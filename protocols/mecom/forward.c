/* Other programs' MeCom requests. */
#include "protocols/mecom/forward.h"

#include "lib/base/clock.h"
#include "lib/base/hex.h"
#include "lib/base/text.h"
#include "protocols/mecom/client.h"

#include <string.h>
#include <strings.h>

_Static_assert((int)MECOM_FRAME_MAX <= (int)SENSORHAL_FRAME_SIZE, "any frame fits");

#define DOWNLOAD_NS SECONDS(1)

enum {
    MNEMONIC_SIZE = 3,
    NAME_SIZE = 6,
    VALUE_SIZE = 8,
    SHORT_ANSWER_SIZE = 64, /* No answer is longer, but for those to ?VX and ?VB. */
    PAGE_AT = MNEMONIC_SIZE + NAME_SIZE + 8,
    PAGE_DIGITS = 4,
    PAGE_MAX = 64, /* Elements. A whole page of 256 could take the line for most of a second. */
    TEXT_MAX = 32,
};

/* Not every command that starts with "?" only reads: ?BC, ?BS, ?SD and ?LT do not. */
static const struct {
    const char *mnemonic;
    size_t digits;
} readers[] = {
    {"?IF", 0},         {"?IF", 2},         {"?VR", NAME_SIZE},
    {"?VM", NAME_SIZE}, {"?VL", NAME_SIZE}, {"?VB", NAME_SIZE + 8 + PAGE_DIGITS},
};

static bool starts_with(const struct mecom_frame *frame, const char *start)
{
    return frame->payload_size >= strlen(start) &&
           strncasecmp(frame->payload, start, strlen(start)) == 0;
}

/* Returns how many values a ?VX asks for, or 0 for any other payload. */
static size_t count_bulk(const char *payload, size_t size)
{
    uint64_t count = 0;

    if (size < MNEMONIC_SIZE + 2 || memcmp(payload, "?VX", MNEMONIC_SIZE) != 0 ||
        !mecom_get_hex(payload + MNEMONIC_SIZE, 2, &count))
        return 0;
    return size == MNEMONIC_SIZE + 2 + count * NAME_SIZE ? (size_t)count : 0;
}

bool mecom_only_reads(const char *payload, size_t size)
{
    bool known = count_bulk(payload, size) > 0;
    uint64_t digit;

    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        known |= size == MNEMONIC_SIZE + readers[i].digits &&
                 memcmp(payload, readers[i].mnemonic, MNEMONIC_SIZE) == 0;
    }
    for (size_t i = MNEMONIC_SIZE; i < size && known; i++)
        known = mecom_get_hex(payload + i, 1, &digit);
    return known;
}

static bool is_page_request(const struct mecom_frame *frame)
{
    return starts_with(frame, "?VB") && mecom_only_reads(frame->payload, frame->payload_size);
}

static size_t page_of(const struct mecom_frame *frame)
{
    uint64_t wanted = 0;

    mecom_get_hex(frame->payload + PAGE_AT, PAGE_DIGITS, &wanted);
    return wanted < PAGE_MAX ? (size_t)wanted : PAGE_MAX;
}

static size_t usual_answer_size(const struct mecom_frame *frame)
{
    const size_t values =
        is_page_request(frame) ? page_of(frame) : count_bulk(frame->payload, frame->payload_size);

    return SHORT_ANSWER_SIZE + values * VALUE_SIZE;
}

static bool is_download(const struct mecom_frame *frame)
{
    return starts_with(frame, "?BS") || starts_with(frame, "?BC") || starts_with(frame, "?LT") ||
           starts_with(frame, "?SD");
}

/* A device takes a mark for the start of another frame, and that could be any command. */
static const char *objection_to(const struct mecom_frame *frame)
{
    for (size_t i = 0; i < frame->payload_size; i++) {
        const char each = frame->payload[i];

        if (each < ' ' || each > '~' || strchr("!#$%&", each))
            return "it has a character that cannot be in a frame";
    }
    if (frame->payload_size == 0)
        return "it has no command";
    return starts_with(frame, "CS") ? "it would move the device to another baud rate" : NULL;
}

static sensorhal_frame_kind kind_of(const struct mecom_frame *frame)
{
    if (objection_to(frame))
        return SENSORHAL_FRAME_BARRED;
    if (frame->payload_size == 2 && memcmp(frame->payload, "ES", 2) == 0)
        return SENSORHAL_FRAME_STOP;
    return mecom_only_reads(frame->payload, frame->payload_size) ? SENSORHAL_FRAME_READ
                                                                 : SENSORHAL_FRAME_CHANGE;
}

/* The packets of a download all get the same text, so that a log counts them. */
static void examine(const struct mecom_frame *frame, size_t end, struct frame_facts *facts)
{
    const bool is_packet = starts_with(frame, "?BS") || starts_with(frame, "?LT");
    const size_t most = is_packet ? MNEMONIC_SIZE : TEXT_MAX;

    *facts = (struct frame_facts){
        .start = end - MECOM_OVERHEAD - frame->payload_size,
        .address = frame->address,
        .kind = kind_of(frame),
        .objection = objection_to(frame),
        .is_answered = frame->address != MECOM_ADDRESS_SILENT,
        .all_answer = frame->address == MECOM_ADDRESS_ANY,
        .wire_bytes = 2 * (size_t)MECOM_OVERHEAD + frame->payload_size + usual_answer_size(frame),
        .slow_ns = is_download(frame) ? DOWNLOAD_NS : 0,
    };
    text_from_device(facts->text, sizeof facts->text, (const uint8_t *)frame->payload,
                     frame->payload_size < most ? frame->payload_size : most);
}

static bool find(const uint8_t *bytes, size_t size, size_t *used, struct frame_facts *facts)
{
    struct mecom_frame frame;
    size_t end = 0;

    for (*used = 0; mecom_decode(bytes + *used, size - *used, &frame, &end);) {
        *used += end;
        if (frame.kind == MECOM_REQUEST) {
            examine(&frame, *used, facts);
            return true;
        }
    }
    *used += end;
    return false;
}

static bool reaches(uint32_t address, uint32_t device)
{
    return address == device || address == MECOM_ADDRESS_ANY || address == MECOM_ADDRESS_SILENT ||
           device == MECOM_ADDRESS_ANY;
}

static size_t encode_answer(struct mecom_frame request, const char *payload, size_t size,
                            uint8_t *answer)
{
    request.kind = size == 0 ? MECOM_ACK : MECOM_ANSWER;
    request.payload = payload;
    request.payload_size = size;
    return request.address == MECOM_ADDRESS_SILENT
               ? 0
               : mecom_encode(&request, answer, SENSORHAL_FRAME_SIZE);
}

static sensorhal_status forward(struct turn *turn, const uint8_t *request, size_t size,
                                uint8_t *answer, size_t *answer_size)
{
    char shortened[PAGE_AT + PAGE_DIGITS];
    struct mecom_frame frame;

    mecom_decode(request, size, &frame, &size);

    struct mecom_call call = {frame.payload, frame.payload_size, usual_answer_size(&frame),
                              .effect = kind_of(&frame) == SENSORHAL_FRAME_READ ? EFFECT_NONE
                                                                                : EFFECT_ONCE};
    /* A device may always give less than was asked for, and then says that there is more. */
    if (is_page_request(&frame)) {
        call.payload = memcpy(shortened, frame.payload, PAGE_AT);
        hex_put(shortened + PAGE_AT, page_of(&frame), PAGE_DIGITS);
    }
    turn->least_timeout_ns = is_download(&frame) ? DOWNLOAD_NS : 0;

    const sensorhal_status status = mecom_call(turn, &call);
    *answer_size = turn->heard ? encode_answer(frame, call.answer, call.size, answer) : 0;
    return status;
}

static size_t refuse(const uint8_t *request, size_t size, sensorhal_status reason, uint8_t *answer)
{
    enum mecom_error code = MECOM_COMMUNICATION_ERROR;
    struct mecom_frame frame;
    char payload[] = "+00";

    mecom_decode(request, size, &frame, &size);
    if (reason == SENSORHAL_E_READ_ONLY && starts_with(&frame, "V"))
        code = MECOM_READ_ONLY;
    else if (reason == SENSORHAL_E_READ_ONLY || reason == SENSORHAL_E_UNSUPPORTED)
        code = MECOM_NO_COMMAND;
    hex_put(payload + 1, code, 2);
    return encode_answer(frame, payload, strlen(payload), answer);
}

const struct forwarder mecom_forwarder = {find, reaches, forward, refuse};
