/*
 * MeCom frames, without I/O. A frame is a line of text: a mark, two hex digits of address, four of
 * sequence number, the payload, four of CRC, and a carriage return.
 */
#ifndef PROTOCOLS_MECOM_FRAME_H
#define PROTOCOLS_MECOM_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MECOM_OVERHEAD = 12,
    /* The longest is a page of big data: about 256 elements of 16 digits, and its header. */
    MECOM_PAYLOAD_MAX = 4200,
    MECOM_FRAME_MAX = MECOM_PAYLOAD_MAX + MECOM_OVERHEAD,
    MECOM_ADDRESS_ANY = 0,      /* Every device obeys and answers. */
    MECOM_ADDRESS_SILENT = 255, /* Every device obeys, and none answers. */
};

enum mecom_kind {
    MECOM_REQUEST,
    MECOM_ANSWER, /* Data, or "+" and an error code. */
    MECOM_ACK,    /* No payload, and the request's CRC in place of its own. */
};

struct mecom_frame {
    enum mecom_kind kind;
    uint8_t address;
    uint16_t sequence;
    uint16_t crc;        /* Set by decoding and encoding. To encode an ACK, set it first. */
    const char *payload; /* Not terminated. After decoding, it points into the bytes. */
    size_t payload_size;
};

/* Writes the frame to `out`. Returns its size, or 0 if `capacity` is too small. */
size_t mecom_encode(struct mecom_frame *frame, uint8_t *out, size_t capacity);

/*
 * Finds the first good frame in `bytes`. If there is one, it ends at `*used`. If not, the first
 * `*used` bytes can be part of none: drop them, and call again when more have come.
 *
 * Nothing in an ACK vouches for it. It counts only if its `crc` is that of the request.
 */
bool mecom_decode(const uint8_t *bytes, size_t size, struct mecom_frame *frame, size_t *used);

/* Returns whether the frame is an error answer, and if so gives its code. */
bool mecom_is_error(const struct mecom_frame *frame, uint8_t *code);

/* Reads exactly `digits` hex digits, 16 at most. Returns false if one is something else. */
bool mecom_get_hex(const char *text, size_t digits, uint64_t *value);

#endif
