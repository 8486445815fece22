/* Bytes as printable text, for the user's trace function. */
#include "lib/bus/trace.h"

#include "lib/base/hex.h"
#include "lib/bus/bus.h"

/* Holds any usual frame. What is longer comes in several pieces. */
enum { PIECE_SIZE = 1024, LONGEST_BYTE = 4 };

static char *put_character(char *out, uint8_t byte)
{
    if (byte >= ' ' && byte <= '~' && byte != '\\') {
        *out++ = (char)byte;
        return out;
    }
    *out++ = '\\';
    *out++ = 'x';
    return hex_put(out, byte, 2);
}

void bus_trace(const sensorhal_bus *bus, sensorhal_trace_kind kind, const uint8_t *bytes,
               size_t size, bool as_text)
{
    if (!bus->trace)
        return;
    /* The end of a line of text goes without saying. */
    if (as_text && size > 1 && bytes[size - 1] == '\r')
        size--;
    for (size_t i = 0; i < size;) {
        char piece[PIECE_SIZE];
        char *out = piece;

        for (; i < size && out + LONGEST_BYTE < piece + sizeof piece; i++) {
            if (!as_text && out != piece)
                *out++ = ' ';
            out = as_text ? put_character(out, bytes[i]) : hex_put(out, bytes[i], 2);
        }
        *out = '\0';
        bus->trace(bus, kind, piece, bus->trace_user);
    }
}
