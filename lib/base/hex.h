/* Writing hex digits. Reading them is each protocol's own, since they differ on small letters. */
#ifndef LIB_BASE_HEX_H
#define LIB_BASE_HEX_H

#include <stddef.h>
#include <stdint.h>

/* Writes the low `digits` hex digits of `value` in capitals, unterminated. Returns the end. */
static inline char *hex_put(char *out, uint64_t value, size_t digits)
{
    for (size_t i = digits; i > 0; i--, value >>= 4)
        out[i - 1] = "0123456789ABCDEF"[value & 0xF];
    return out + digits;
}

#endif
