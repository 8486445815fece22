/* MeCom frames, without I/O. */
#include "protocols/mecom/frame.h"

#include "lib/base/hex.h"
#include "protocols/crc16.h"

#include <string.h>

enum {
    ADDRESS_AT = 1,
    SEQUENCE_AT = 3,
    PAYLOAD_AT = 7,
    TRAILER_SIZE = 5,
};

bool mecom_get_hex(const char *text, size_t digits, uint64_t *value)
{
    uint64_t sum = 0;

    /* Capitals only: a small letter in a CRC is one flipped bit that would go unnoticed. */
    for (size_t i = 0; i < digits; i++) {
        if (text[i] >= '0' && text[i] <= '9')
            sum = sum << 4 | (uint64_t)(text[i] - '0');
        else if (text[i] >= 'A' && text[i] <= 'F')
            sum = sum << 4 | (uint64_t)(text[i] - 'A' + 10);
        else
            return false;
    }
    *value = sum;
    return true;
}

size_t mecom_encode(struct mecom_frame *frame, uint8_t *out, size_t capacity)
{
    const size_t payload_size = frame->kind == MECOM_ACK ? 0 : frame->payload_size;
    char *const text = (char *)out;

    if (payload_size > MECOM_PAYLOAD_MAX || payload_size + MECOM_OVERHEAD > capacity)
        return 0;
    text[0] = frame->kind == MECOM_REQUEST ? '#' : '!';
    hex_put(text + ADDRESS_AT, frame->address, 2);
    hex_put(text + SEQUENCE_AT, frame->sequence, 4);
    if (payload_size > 0)
        memcpy(text + PAYLOAD_AT, frame->payload, payload_size);
    if (frame->kind != MECOM_ACK)
        frame->crc = crc16(0, out, PAYLOAD_AT + payload_size);
    *hex_put(text + PAYLOAD_AT + payload_size, frame->crc, 4) = '\r';
    return payload_size + MECOM_OVERHEAD;
}

/* "!" starts an answer and "#" a request. Older hosts also use "$", "%" and "&". */
static bool is_mark(uint8_t byte)
{
    return byte == '!' || (byte >= '#' && byte <= '&');
}

/* Decodes bytes that run from a mark to a carriage return. */
static bool decode_whole(const uint8_t *bytes, size_t size, struct mecom_frame *frame)
{
    const char *const text = (const char *)bytes;
    uint64_t address;
    uint64_t sequence;
    uint64_t crc;

    if (size < MECOM_OVERHEAD || size > MECOM_FRAME_MAX ||
        !mecom_get_hex(text + ADDRESS_AT, 2, &address) ||
        !mecom_get_hex(text + SEQUENCE_AT, 4, &sequence) ||
        !mecom_get_hex(text + size - TRAILER_SIZE, 4, &crc))
        return false;

    const bool ack = text[0] == '!' && size == MECOM_OVERHEAD;
    if (!ack && crc != crc16(0, bytes, size - TRAILER_SIZE))
        return false;

    *frame = (struct mecom_frame){
        .kind = text[0] != '!' ? MECOM_REQUEST
                : ack          ? MECOM_ACK
                               : MECOM_ANSWER,
        .address = (uint8_t)address,
        .sequence = (uint16_t)sequence,
        .crc = (uint16_t)crc,
        .payload = text + PAYLOAD_AT,
        .payload_size = size - MECOM_OVERHEAD,
    };
    return true;
}

bool mecom_decode(const uint8_t *bytes, size_t size, struct mecom_frame *frame, size_t *used)
{
    size_t start = 0;

    while (start < size) {
        const uint8_t *const end = memchr(bytes + start, '\r', size - start);
        if (!end)
            break;

        /* A mark may also stand in noise or inside a payload, so each one gets its chance. */
        for (*used = (size_t)(end - bytes) + 1; start < *used; start++) {
            if (is_mark(bytes[start]) && decode_whole(bytes + start, *used - start, frame))
                return true;
        }
    }
    while (start < size && (!is_mark(bytes[start]) || size - start >= MECOM_FRAME_MAX))
        start++;
    *used = start;
    return false;
}

bool mecom_is_error(const struct mecom_frame *frame, uint8_t *code)
{
    uint64_t value;

    if (frame->kind != MECOM_ANSWER || frame->payload_size != 3 || frame->payload[0] != '+' ||
        !mecom_get_hex(frame->payload + 1, 2, &value))
        return false;
    *code = (uint8_t)value;
    return true;
}
