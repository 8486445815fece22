/* TCP addresses as text, and sockets that listen on them. */
#include "tools/gateway/shared/endpoint.h"

#include "tools/gateway/shared/system.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

static bool is_port(const char *text)
{
    const size_t digits = strspn(text, "0123456789");

    return digits > 0 && digits <= 5 && text[digits] == '\0' &&
           strtol(text, NULL, 10) <= UINT16_MAX;
}

const char *endpoint_split(const char *text, char *host)
{
    const char *const colon = strrchr(text, ':');

    if (!colon || colon == text || !is_port(colon + 1))
        return NULL;

    const size_t brackets = text[0] == '[' && colon[-1] == ']' ? 1 : 0;
    const size_t length = (size_t)(colon - text) - 2 * brackets;
    if (length >= NI_MAXHOST || (!brackets && memchr(text, ':', length)))
        return NULL;
    memcpy(host, text + brackets, length);
    host[length] = '\0';
    return colon + 1;
}

sensorhal_status endpoint_resolve(const char *text, struct endpoint *endpoint,
                                  sensorhal_error *error)
{
    const struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *found;
    char host[NI_MAXHOST];
    const char *const port = endpoint_split(text, host);

    if (!port)
        return gateway_fail(error, SENSORHAL_E_INVALID,
                            "\"%s\" is not an address to listen on; write it like 127.0.0.1:1502 "
                            "or [::1]:1502",
                            text);

    const int failure = getaddrinfo(host, port, &hints, &found);
    if (failure != 0)
        return gateway_fail(error, SENSORHAL_E_PORT,
                            "cannot listen on %s: %s; try a numeric address of this machine", text,
                            gai_strerror(failure));

    /* Of a name with both kinds of address, such as "localhost", more clients reach IPv4. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    *endpoint = (struct endpoint){.size = chosen->ai_addrlen};
    memcpy(&endpoint->address, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return SENSORHAL_OK;
}

void endpoint_make_local(const char *name, struct endpoint *endpoint)
{
    struct sockaddr_un local = {.sun_family = AF_UNIX};

    snprintf(local.sun_path + 1, sizeof local.sun_path - 1, "%s", name);
    *endpoint = (struct endpoint){.size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 +
                                                      strlen(local.sun_path + 1))};
    memcpy(&endpoint->address, &local, sizeof local);
}

bool endpoint_equals(const struct endpoint *a, const struct endpoint *b)
{
    return a->size == b->size && memcmp(&a->address, &b->address, a->size) == 0;
}

void endpoint_get_name(const struct endpoint *endpoint, struct endpoint_name *name)
{
    const struct sockaddr_in *const v4 = (const void *)&endpoint->address;
    const struct sockaddr_in6 *const v6 = (const void *)&endpoint->address;

    if (endpoint->address.ss_family == AF_UNIX) {
        *name = (struct endpoint_name){"local", "a local socket", 0};
        return;
    }
    if (endpoint->address.ss_family == AF_INET)
        inet_ntop(AF_INET, &v4->sin_addr, name->host, sizeof name->host);
    else if (IN6_IS_ADDR_V4MAPPED(&v6->sin6_addr))
        inet_ntop(AF_INET, &v6->sin6_addr.s6_addr[12], name->host, sizeof name->host);
    else
        inet_ntop(AF_INET6, &v6->sin6_addr, name->host, sizeof name->host);
    name->port = ntohs(endpoint->address.ss_family == AF_INET ? v4->sin_port : v6->sin6_port);
    snprintf(name->text, sizeof name->text, strchr(name->host, ':') ? "[%s]:%u" : "%s:%u",
             name->host, (unsigned)name->port);
}

static const char *advice_for(int failure)
{
    switch (failure) {
    case EADDRINUSE:
        return "; stop the program that has it, or choose another port";
    case EACCES:
        return "; a port below 1024 needs CAP_NET_BIND_SERVICE, which the systemd unit grants";
    case EADDRNOTAVAIL:
        return "; choose an address of this machine, or 0.0.0.0 for all of them";
    default:
        return "";
    }
}

sensorhal_status endpoint_listen(const struct endpoint *endpoint, int *descriptor,
                                 struct endpoint *bound, sensorhal_error *error)
{
    const int family = endpoint->address.ss_family;
    const int fd = socket(
        family, (family == AF_UNIX ? SOCK_SEQPACKET : SOCK_STREAM) | SOCK_NONBLOCK | SOCK_CLOEXEC,
        0);
    struct endpoint got = {.size = sizeof got.address};
    struct endpoint_name name;

    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        (family != AF_INET6 ||
         setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int)) == 0) &&
        bind(fd, (const struct sockaddr *)&endpoint->address, endpoint->size) == 0 &&
        listen(fd, SOMAXCONN) == 0 &&
        getsockname(fd, (struct sockaddr *)&got.address, &got.size) == 0) {
        *descriptor = fd;
        *bound = got;
        return SENSORHAL_OK;
    }

    const int failure = errno;
    if (fd >= 0)
        close(fd);
    endpoint_get_name(endpoint, &name);
    gateway_fail(error, SENSORHAL_E_PORT, "cannot listen on %s: %s%s", name.text, strerror(failure),
                 advice_for(failure));
    return SENSORHAL_E_PORT;
}
