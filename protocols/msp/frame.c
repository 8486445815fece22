/* Meriam Serial Protocol frames, without I/O. */
#include "protocols/msp/frame.h"

#include "protocols/crc16.h"
#include "protocols/float_bits.h"

#include <string.h>

enum {
    KIND_AT = 0,
    EXTENDED_AT = 1,
    LENGTH_AT = 2,
    SOURCE_AT = 3,
    DESTINATION_AT = 4,
    COMMAND_AT = 5,
    STATUS_AT = 8,
    COUNTER_AT = 9,
    CRC_AT = 10,
};

uint16_t msp_get_u16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

float msp_get_float(const uint8_t *bytes)
{
    return float_from_bits(msp_get_u16(bytes) | (uint32_t)msp_get_u16(bytes + 2) << 16);
}

void msp_put_u16(uint8_t *out, uint16_t value)
{
    out[0] = (uint8_t)value;
    out[1] = (uint8_t)(value >> 8);
}

void msp_put_float(uint8_t *out, float value)
{
    const uint32_t bits = float_to_bits(value);

    msp_put_u16(out, (uint16_t)bits);
    msp_put_u16(out + 2, (uint16_t)(bits >> 16));
}

size_t msp_body_size(const uint8_t *header)
{
    return header[LENGTH_AT] + (header[EXTENDED_AT] ? (size_t)MSP_ROUTE_SIZE : 0);
}

uint8_t msp_destination(const uint8_t *header)
{
    return header[DESTINATION_AT];
}

uint8_t msp_main_command(const uint8_t *header)
{
    return header[COMMAND_AT];
}

/* The CRC leaves out its own place. It covers the route, though the length byte does not. */
static uint16_t frame_crc(const uint8_t *bytes)
{
    return crc16(crc16(0, bytes, CRC_AT), bytes + MSP_HEADER_SIZE, msp_body_size(bytes));
}

size_t msp_encode(const struct msp_frame *frame, uint8_t *out, size_t capacity)
{
    const uint8_t route[MSP_ROUTE_SIZE] = {
        frame->from.network, frame->from.bridge, frame->from.module,
        frame->to.network,   frame->to.bridge,   frame->to.module,
    };
    const size_t route_at = (size_t)MSP_HEADER_SIZE + frame->data_size;
    const size_t size = route_at + (frame->extended ? sizeof route : 0);

    if (size > capacity)
        return 0;
    out[KIND_AT] = (uint8_t)frame->kind;
    out[EXTENDED_AT] = frame->extended;
    out[LENGTH_AT] = frame->data_size;
    out[SOURCE_AT] = frame->source;
    out[DESTINATION_AT] = frame->destination;
    memcpy(out + COMMAND_AT, frame->command, sizeof frame->command);
    out[STATUS_AT] = frame->status;
    out[COUNTER_AT] = 0;
    if (frame->data_size > 0)
        memcpy(out + MSP_HEADER_SIZE, frame->data, frame->data_size);
    if (frame->extended)
        memcpy(out + route_at, route, sizeof route);
    msp_put_u16(out + CRC_AT, frame_crc(out));
    return size;
}

static void unpack(const uint8_t *bytes, struct msp_frame *frame)
{
    *frame = (struct msp_frame){
        .kind = bytes[KIND_AT] == MSP_COMMAND ? MSP_COMMAND : MSP_RESPONSE,
        .source = bytes[SOURCE_AT],
        .destination = bytes[DESTINATION_AT],
        .status = bytes[STATUS_AT],
        .extended = bytes[EXTENDED_AT] != 0,
        .data = bytes + MSP_HEADER_SIZE,
        .data_size = bytes[LENGTH_AT],
    };
    memcpy(frame->command, bytes + COMMAND_AT, sizeof frame->command);
    if (frame->extended) {
        const uint8_t *const route = frame->data + frame->data_size;

        frame->from = (struct msp_node){route[0], route[1], route[2]};
        frame->to = (struct msp_node){route[3], route[4], route[5]};
    }
}

bool msp_decode(const uint8_t *bytes, size_t size, struct msp_frame *frame, size_t *used)
{
    *used = size;
    for (size_t start = 0; start < size; start++) {
        const uint8_t *const at = bytes + start;
        const size_t left = size - start;

        if ((at[KIND_AT] != MSP_COMMAND && at[KIND_AT] != MSP_RESPONSE) ||
            (left > EXTENDED_AT && at[EXTENDED_AT] > 1))
            continue;

        /* Noise can look like the start of a long frame. Keep it, but do not wait for it. */
        if (left < MSP_HEADER_SIZE || left < MSP_HEADER_SIZE + msp_body_size(at)) {
            if (start < *used)
                *used = start;
        } else if (msp_get_u16(at + CRC_AT) == frame_crc(at)) {
            unpack(at, frame);
            *used = start + MSP_HEADER_SIZE + msp_body_size(at);
            return true;
        }
    }
    return false;
}
