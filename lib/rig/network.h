/* Hosts, ports and networks as a rig file writes them. No name is ever looked up. */
#ifndef LIB_RIG_NETWORK_H
#define LIB_RIG_NETWORK_H

#include <sensorhal.h>

enum { HOST_SIZE = 256, NETWORK_TEXT_SIZE = 64, NO_PORT = -1 };

struct endpoint {
    char host[HOST_SIZE]; /* In one spelling, and in brackets if it is an IPv6 address. */
    int32_t port;         /* Or NO_PORT. */
};

/* Reads "host", "host:port", "[v6]" or "[v6]:port". Fails with SENSORHAL_E_INVALID. */
sensorhal_status endpoint_parse(const char *text, struct endpoint *endpoint,
                                sensorhal_error *error);

/* An IPv4 address in IPv6 dress, as a socket of both families reports it, counts as IPv4. */
struct network {
    int family;
    uint8_t bytes[16];
    uint32_t prefix; /* How many bits count. */
};

/* Reads an address, or a network such as "192.0.2.0/24". Fails with SENSORHAL_E_INVALID. */
sensorhal_status network_parse(const char *text, struct network *network, sensorhal_error *error);

/* Writes it into NETWORK_TEXT_SIZE bytes, and returns `text`. */
const char *network_format(const struct network *network, char *text);

bool network_contains(const struct network *network, const struct network *address);

#endif
