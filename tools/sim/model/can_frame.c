/* A classic CAN frame: its text on a serial-line adapter, and its length on the bus. */
#include "tools/sim/model/can_frame.h"

#include <stdlib.h>
#include <string.h>

enum {
    BASE_ID_BITS = 11,
    EXTENSION_BITS = 18,
    CRC_BITS = 15,
    CRC_POLYNOMIAL = 0x4599,
    LONGEST_RUN = 5,
    UNSTUFFED_BITS = 13, /* Two delimiters, the acknowledgement, the end and the pause. */
};

/* Takes eight digits at most, in either case. */
static bool read_hex(const char *text, size_t digits, uint64_t *value)
{
    char copy[9] = "";

    *value = strtoull(memcpy(copy, text, digits), NULL, 16);
    return strspn(copy, "0123456789ABCDEFabcdef") == digits;
}

bool sim_can_read(const char *text, struct sim_can_frame *frame)
{
    const size_t length = strlen(text);
    uint64_t id;
    uint64_t size;

    *frame = (struct sim_can_frame){.extended = *text == 'T' || *text == 'R',
                                    .remote = *text == 'r' || *text == 'R'};

    const size_t digits = frame->extended ? 8 : 3;
    if (length < digits + 2 || !strchr("tTrR", *text) || !read_hex(text + 1, digits, &id) ||
        id >> (BASE_ID_BITS + (frame->extended ? EXTENSION_BITS : 0)) != 0 ||
        !read_hex(text + 1 + digits, 1, &size) || size > SIM_CAN_DATA_MAX ||
        length != digits + 2 + (frame->remote ? 0 : 2 * size))
        return false;
    frame->id = (uint32_t)id;
    frame->size = (uint8_t)size;
    for (size_t i = 0; i < size && !frame->remote; i++) {
        uint64_t byte;

        if (!read_hex(text + digits + 2 + 2 * i, 2, &byte))
            return false;
        frame->data[i] = (uint8_t)byte;
    }
    return true;
}

void sim_can_say(const struct sim_can_frame *frame, struct sim_reply *reply)
{
    sim_say(reply, "%c%0*X%u", "tTrR"[2 * frame->remote + frame->extended],
            frame -> extended ? 8 : 3, frame -> id, frame -> size);
    for (size_t i = 0; i < frame->size && !frame->remote; i++)
        sim_say(reply, "%02X", frame->data[i]);
}

bool sim_can_same(const struct sim_can_frame *a, const struct sim_can_frame *b)
{
    return sim_can_rank(a) == sim_can_rank(b) && a->size == b->size &&
           memcmp(a->data, b->data, a->size) == 0;
}

struct bit_stream {
    unsigned count;
    unsigned run;
    bool level;
    uint32_t crc;
};

static void send_bits(struct bit_stream *stream, uint32_t value, unsigned count)
{
    while (count-- > 0) {
        const bool bit = value >> count & 1;
        const bool feedback = bit != (stream->crc >> (CRC_BITS - 1) & 1);

        stream->crc = stream->crc << 1 ^ (feedback ? CRC_POLYNOMIAL : 0);
        stream->run = bit == stream->level ? stream->run + 1 : 1;
        stream->level = bit;
        stream->count++;
        if (stream->run == LONGEST_RUN) {
            stream->level = !bit;
            stream->run = 1;
            stream->count++;
        }
    }
}

unsigned sim_can_bits(const struct sim_can_frame *frame)
{
    struct bit_stream stream = {0};

    send_bits(&stream, 0, 1);
    send_bits(&stream, frame->extended ? frame->id >> EXTENSION_BITS : frame->id, BASE_ID_BITS);
    if (frame->extended) {
        send_bits(&stream, 3, 2);
        send_bits(&stream, frame->id, EXTENSION_BITS);
    }
    send_bits(&stream, frame->remote, 1);
    send_bits(&stream, 0, 2);
    send_bits(&stream, frame->size, 4);
    for (size_t i = 0; i < frame->size && !frame->remote; i++)
        send_bits(&stream, frame->data[i], 8);
    send_bits(&stream, stream.crc, CRC_BITS);
    return stream.count + UNSTUFFED_BITS;
}

uint64_t sim_can_rank(const struct sim_can_frame *frame)
{
    const uint64_t id = frame->extended ? frame->id : (uint64_t)frame->id << EXTENSION_BITS;

    return id << 2 | (uint64_t)frame->extended << 1 | frame->remote;
}

uint32_t sim_can_get(const struct sim_can_frame *frame, size_t offset, size_t size)
{
    uint32_t value = 0;

    while (size-- > 0)
        value = value << 8 | frame->data[offset + size];
    return value;
}

void sim_can_put(struct sim_can_frame *frame, size_t offset, size_t size, uint32_t value)
{
    for (size_t i = 0; i < size; i++)
        frame->data[offset + i] = (uint8_t)(value >> 8 * i);
}
