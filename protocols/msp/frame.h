/*
 * Meriam Serial Protocol frames, without I/O. A frame is a header of 12 bytes, the data and, with
 * extended addressing, six bytes of route. Numbers are little-endian.
 */
#ifndef PROTOCOLS_MSP_FRAME_H
#define PROTOCOLS_MSP_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MSP_HEADER_SIZE = 12,
    MSP_LEAD_SIZE = 3, /* This much of a header gives the size of the frame. */
    MSP_ROUTE_SIZE = 6,
    MSP_DATA_MAX = 255,
    MSP_FRAME_MAX = MSP_HEADER_SIZE + MSP_DATA_MAX + MSP_ROUTE_SIZE,
    MSP_SUPPRESS_RESPONSE = 0x80, /* In a command's `status`. */
};

/* A frame's first byte. */
enum msp_kind {
    MSP_COMMAND = 0x80,
    MSP_RESPONSE = 0x40,
};

struct msp_node {
    uint8_t network;
    uint8_t bridge;
    uint8_t module;
};

struct msp_frame {
    enum msp_kind kind;
    uint8_t source; /* This and the next are the two ends of the present hop. */
    uint8_t destination;
    uint8_t command[3];
    uint8_t status; /* A response's general status, or a command's attributes. */
    bool extended;  /* Whether `from` and `to` are there. */
    struct msp_node from;
    struct msp_node to;
    const uint8_t *data; /* After decoding, it points into the bytes. */
    uint8_t data_size;
};

/* Writes the frame to `out`. Returns its size, or 0 if `capacity` is too small. */
size_t msp_encode(const struct msp_frame *frame, uint8_t *out, size_t capacity);

/*
 * Finds the first good frame in `bytes`. If there is one, it ends at `*used`. If not, the first
 * `*used` bytes can be part of none: drop them, and call again when more have come.
 */
bool msp_decode(const uint8_t *bytes, size_t size, struct msp_frame *frame, size_t *used);

/* Return how many bytes follow a header, the other end of its hop, and its first command byte. */
size_t msp_body_size(const uint8_t *header);
uint8_t msp_destination(const uint8_t *header);
uint8_t msp_main_command(const uint8_t *header);

uint16_t msp_get_u16(const uint8_t *bytes);
float msp_get_float(const uint8_t *bytes);
void msp_put_u16(uint8_t *out, uint16_t value);
void msp_put_float(uint8_t *out, float value);

#endif
