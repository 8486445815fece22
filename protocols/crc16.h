/* CRC-16/XMODEM, which both protocols use: polynomial 0x1021, start 0, not reflected. */
#ifndef PROTOCOLS_CRC16_H
#define PROTOCOLS_CRC16_H

#include <stddef.h>
#include <stdint.h>

/* Continues `crc`, which is 0 at the start, over `size` more bytes. */
static inline uint16_t crc16(uint16_t crc, const uint8_t *bytes, size_t size)
{
    /* With only three taps, a byte's eight steps fold into three shifts and need no table. */
    for (size_t i = 0; i < size; i++) {
        unsigned top = (unsigned)(crc >> 8) ^ bytes[i];

        top ^= top >> 4;
        crc = (uint16_t)((unsigned)crc << 8 ^ top << 12 ^ top << 5 ^ top);
    }
    return crc;
}

#endif
