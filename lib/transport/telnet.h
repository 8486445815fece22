/* Telnet (RFC 854), as far as a serial server needs it: a codec without I/O. */
#ifndef LIB_TRANSPORT_TELNET_H
#define LIB_TRANSPORT_TELNET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum telnet_command {
    TELNET_SE = 240,
    TELNET_SB = 250,
    TELNET_WILL = 251,
    TELNET_WONT = 252,
    TELNET_DO = 253,
    TELNET_DONT = 254,
    TELNET_IAC = 255,
};

enum telnet_event {
    TELNET_NOTHING,
    TELNET_DATA,           /* The byte that was given is data. */
    TELNET_NEGOTIATION,    /* It is the option that `verb` is about. */
    TELNET_SUBNEGOTIATION, /* It ends one, of which `bytes` has the start. */
};

/* Starts as all zeros. */
struct telnet {
    enum { IN_DATA, AFTER_IAC, AFTER_VERB, IN_SUBNEGOTIATION, AFTER_INNER_IAC } state;
    enum telnet_command verb;
    size_t size;
    uint8_t bytes[8];
};

enum telnet_event telnet_decode(struct telnet *telnet, uint8_t byte);

/* Doubles each IAC. `out` has room for twice `size`. Returns how much of that is used. */
size_t telnet_escape(const uint8_t *bytes, size_t size, uint8_t *out);

/* Returns whether a connection's first bytes are those of a telnet server. */
bool telnet_is_opening(const uint8_t *bytes, size_t size);

#endif
