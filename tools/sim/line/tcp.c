/* A simulated serial server: one TCP client at a time, and a fixed rate on its serial side. */
#include "tools/sim/line/tcp.h"

#include "tools/sim/line/port.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { HOST_SIZE = 256, SERVICE_SIZE = 8, BACKLOG = 16 };

bool port_resolve(struct port *port, const char *text, struct sim_reply *reply)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    const char *const colon = strrchr(text, ':');
    char host[HOST_SIZE];
    char service[SERVICE_SIZE];
    struct addrinfo *found;
    uint32_t number;

    if (!colon || colon == text || colon - text >= HOST_SIZE ||
        !sim_read_whole(colon + 1, 0, UINT16_MAX, &number, reply))
        return SIM_FAIL(reply, "\"%s\" is not HOST:PORT, such as 127.0.0.1:50000", text);

    const int brackets = text[0] == '[' && colon[-1] == ']';
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * brackets, text + brackets);
    snprintf(service, sizeof service, "%u", (uint16_t)number);

    const int failure = getaddrinfo(host, service, &hints, &found);
    if (failure != 0)
        return SIM_FAIL(reply, "cannot find the host \"%s\": %s", host, gai_strerror(failure));
    memcpy(&port->address, found->ai_addr, found->ai_addrlen);
    port->address_size = found->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

static void write_name(const struct port *port, char name[PORT_NAME_SIZE])
{
    char host[HOST_SIZE] = "";
    char service[SERVICE_SIZE] = "";

    getnameinfo((const struct sockaddr *)&port->address, port->address_size, host, sizeof host,
                service, sizeof service, NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(name, PORT_NAME_SIZE, strchr(host, ':') ? "tcp://[%s]:%s" : "tcp://%s:%s", host,
             service);
}

static bool reserve(struct port *port)
{
    struct sockaddr *const address = (struct sockaddr *)&port->address;
    const int on = 1;

    port->anchor = socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return port->anchor >= 0 &&
           setsockopt(port->anchor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
           bind(port->anchor, address, port->address_size) == 0 &&
           getsockname(port->anchor, address, &port->address_size) == 0;
}

static bool plug(struct port *port, struct sim_reply *reply)
{
    const bool listening = (port->anchor >= 0 || reserve(port)) &&
                           listen(port->anchor, BACKLOG) == 0 && port_watch(port, port->anchor);
    const int failure = errno;
    char name[PORT_NAME_SIZE];

    write_name(port, name);
    if (!listening) {
        port_close(port, &port->anchor);
        return SIM_FAIL(reply, "cannot listen on %s: %s", name, SIM_ERRNO_TEXT(failure));
    }

    /* Other threads may be reading the name, which a second plugging never changes. */
    if (*port->name == '\0')
        memcpy(port->name, name, sizeof name);
    return true;
}

/* A socket that is bound but does not listen refuses clients, and keeps the number for later. */
static void unplug(struct port *port)
{
    port_close(port, &port->stream);
    shutdown(port->anchor, SHUT_RDWR);
    port_close(port, &port->anchor);
    if (!reserve(port))
        port_close(port, &port->anchor);
}

static void write_bytes(struct port *port, const uint8_t *bytes, size_t size)
{
    if (port->stream >= 0 && !port->stalled)
        send(port->stream, bytes, size, MSG_NOSIGNAL);
}

static bool welcome(struct port *port)
{
    const int client = accept4(port->anchor, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    const int on = 1;

    if (client < 0)
        return false;
    port_close(port, &port->stream);
    port->stream = client;
    port->stalled = false;
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (!port_watch(port, client))
        port_close(port, &port->stream);
    if (*port->greeting)
        write_bytes(port, (const uint8_t *)port->greeting, strlen(port->greeting));
    return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is that of all ports. */
static size_t read_bytes(struct port *port, uint8_t *bytes, size_t size, uint32_t *baud)
{
    (void)baud;

    /* What a client sent before it was replaced still counts. */
    do {
        if (port->stream < 0 || port->stalled)
            continue;

        const ssize_t count = recv(port->stream, bytes, size, 0);
        if (count > 0)
            return (size_t)count;
        if (count == 0 || errno != EAGAIN)
            port_close(port, &port->stream);
    } while (welcome(port));
    return 0;
}

const struct port_kind sim_tcp_port = {plug, unplug, read_bytes, write_bytes};
