/* Hosts, ports and networks as a rig file writes them. */
#include "lib/rig/network.h"

#include "lib/base/text.h"
#include "lib/rig/syntax.h"

#include <arpa/inet.h>
#include <string.h>

enum { IPV4_BITS = 32, IPV6_BITS = 128, MAPPED_BITS = IPV6_BITS - IPV4_BITS };

static bool consists_of(const char *text, const char *letters)
{
    return *text != '\0' && text[strspn(text, letters)] == '\0';
}

static bool scan_decimal(const char *text, uint32_t most, uint32_t *value)
{
    return consists_of(text, "0123456789") && text_scan_unsigned(text, most, value);
}

/* The address may have a zone, as in "fe80::1%eth0". */
static bool spell_ipv6(char *address, char *host)
{
    char *const zone = address + strcspn(address, "%");
    const bool zoned = *zone == '%';
    char text[INET6_ADDRSTRLEN];
    struct in6_addr bytes;

    *zone = '\0';
    if (inet_pton(AF_INET6, address, &bytes) != 1 || (zoned && zone[1] == '\0') ||
        (zoned && strlen(zone + 1) > INET6_ADDRSTRLEN))
        return false;
    text_format(host, HOST_SIZE, "[%s%s%s]", inet_ntop(AF_INET6, &bytes, text, sizeof text),
                zoned ? "%" : "", zoned ? zone + 1 : "");
    return true;
}

static bool spell_name(const char *name, char *host)
{
    struct in_addr bytes;

    text_copy(host, HOST_SIZE, name);
    syntax_lower(host);
    /* A resolver would take "10.1" and "010.0.0.1" for addresses that nobody meant. */
    if (consists_of(host, "0123456789.") || text_after(host, "0x"))
        return inet_pton(AF_INET, host, &bytes) == 1;
    return consists_of(host, "abcdefghijklmnopqrstuvwxyz0123456789.-_");
}

sensorhal_status endpoint_parse(const char *text, struct endpoint *endpoint, sensorhal_error *error)
{
    const bool bracketed = *text == '[';
    const size_t length = strcspn(text, bracketed ? "]" : ":");
    const char *const rest = text + length + (text[length] == ']');
    char host[HOST_SIZE];
    uint32_t port = 0;

    if (strstr(text, "://"))
        return FAIL(error, SENSORHAL_E_INVALID, "write \"%.64s\" as HOST:PORT, not as a URL", text);
    if (!bracketed && *rest != '\0' && strchr(rest + 1, ':'))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" has several colons; an IPv6 address goes in brackets, as in "
                    "[::1]:1502",
                    text);
    text_format(host, sizeof host, "%.*s", (int)length, text);
    if (length >= sizeof host || (bracketed && text[length] != ']') ||
        !(bracketed ? spell_ipv6(host + 1, endpoint->host) : spell_name(host, endpoint->host)))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" does not start with a host name or an address; write HOST:PORT, "
                    "such as 127.0.0.1:1502, or 0.0.0.0:1502 for every interface",
                    text);
    if (*rest != '\0' && (*rest != ':' || !scan_decimal(rest + 1, UINT16_MAX, &port)))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" must end in a colon and a port number up to 65535", text);
    endpoint->port = *rest != '\0' ? (int32_t)port : NO_PORT;
    return SENSORHAL_OK;
}

static uint32_t bits_of(const struct network *network)
{
    return network->family == AF_INET ? IPV4_BITS : IPV6_BITS;
}

static struct network masked(struct network network, uint32_t prefix)
{
    for (uint32_t bit = prefix; bit < IPV6_BITS; bit++)
        network.bytes[bit / 8] &= (uint8_t) ~(0x80U >> bit % 8);
    return network;
}

static void unmap(struct network *network)
{
    static const uint8_t mapped[MAPPED_BITS / 8] = {[10] = 0xFF, [11] = 0xFF};

    if (network->prefix < MAPPED_BITS || memcmp(network->bytes, mapped, sizeof mapped) != 0)
        return;

    struct network plain = {.family = AF_INET, .prefix = network->prefix - MAPPED_BITS};
    memcpy(plain.bytes, network->bytes + sizeof mapped, IPV4_BITS / 8);
    *network = plain;
}

sensorhal_status network_parse(const char *text, struct network *network, sensorhal_error *error)
{
    const size_t length = strcspn(text, "/");
    char address[NETWORK_TEXT_SIZE];

    text_format(address, sizeof address, "%.*s", (int)length, text);
    *network = (struct network){.family = strchr(address, ':') ? AF_INET6 : AF_INET};
    network->prefix = bits_of(network);
    if (length >= sizeof address || inet_pton(network->family, address, network->bytes) != 1)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" is not an address or a network, such as 192.0.2.10, 192.0.2.0/24 "
                    "or 2001:db8::/32",
                    text);
    if (text[length] == '/' && !scan_decimal(text + length + 1, bits_of(network), &network->prefix))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" needs a number of bits from 0 to %u after the slash", text,
                    (unsigned)bits_of(network));
    unmap(network);

    /* This is how interfaces are listed, and whoever copied it may have meant the one host. */
    const struct network whole = masked(*network, network->prefix);
    if (memcmp(whole.bytes, network->bytes, sizeof whole.bytes) != 0)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" could mean a host or a network; write %s or %s", text, address,
                    network_format(&whole, (char[NETWORK_TEXT_SIZE]){0}));
    return SENSORHAL_OK;
}

const char *network_format(const struct network *network, char *text)
{
    inet_ntop(network->family, network->bytes, text, NETWORK_TEXT_SIZE);
    if (network->prefix < bits_of(network))
        text_append(text, NETWORK_TEXT_SIZE, "/%u", (unsigned)network->prefix);
    return text;
}

bool network_contains(const struct network *network, const struct network *address)
{
    const struct network part = masked(*address, network->prefix);

    return address->family == network->family &&
           memcmp(part.bytes, network->bytes, sizeof part.bytes) == 0;
}
