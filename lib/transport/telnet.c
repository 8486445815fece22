/* Telnet (RFC 854), as far as a serial server needs it: a codec without I/O. */
#include "lib/transport/telnet.h"

static bool is_verb(uint8_t byte)
{
    return byte >= TELNET_WILL && byte <= TELNET_DONT;
}

static enum telnet_event take_command(struct telnet *telnet, uint8_t byte)
{
    telnet->state = IN_DATA;
    if (is_verb(byte)) {
        telnet->verb = (enum telnet_command)byte;
        telnet->state = AFTER_VERB;
    } else if (byte == TELNET_SB) {
        telnet->size = 0;
        telnet->state = IN_SUBNEGOTIATION;
    }
    return byte == TELNET_IAC ? TELNET_DATA : TELNET_NOTHING;
}

static enum telnet_event keep(struct telnet *telnet, uint8_t byte)
{
    telnet->state = IN_SUBNEGOTIATION;
    if (telnet->size < sizeof telnet->bytes)
        telnet->bytes[telnet->size++] = byte;
    return TELNET_NOTHING;
}

enum telnet_event telnet_decode(struct telnet *telnet, uint8_t byte)
{
    switch (telnet->state) {
    case IN_DATA:
        if (byte != TELNET_IAC)
            return TELNET_DATA;
        telnet->state = AFTER_IAC;
        break;
    case AFTER_IAC:
        return take_command(telnet, byte);
    case AFTER_VERB:
        telnet->state = IN_DATA;
        return TELNET_NEGOTIATION;
    case IN_SUBNEGOTIATION:
        if (byte != TELNET_IAC)
            return keep(telnet, byte);
        telnet->state = AFTER_INNER_IAC;
        break;
    case AFTER_INNER_IAC:
        if (byte == TELNET_IAC)
            return keep(telnet, byte);
        if (byte != TELNET_SE)
            return take_command(telnet, byte);
        telnet->state = IN_DATA;
        return TELNET_SUBNEGOTIATION;
    }
    return TELNET_NOTHING;
}

size_t telnet_escape(const uint8_t *bytes, size_t size, uint8_t *out)
{
    size_t used = 0;

    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == TELNET_IAC)
            out[used++] = TELNET_IAC;
        out[used++] = bytes[i];
    }
    return used;
}

bool telnet_is_opening(const uint8_t *bytes, size_t size)
{
    return size >= 3 && bytes[0] == TELNET_IAC && is_verb(bytes[1]);
}
