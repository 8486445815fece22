/* A TCP connection, for the transports on top of one. */
#include "lib/transport/tcp.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/lookup.h"
#include "lib/transport/stream.h"

#include <errno.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

bool tcp_split(const char *target, char host[TCP_HOST_SIZE], uint32_t *number)
{
    const bool bracketed = target[0] == '[';
    const char *const start = target + bracketed;
    const size_t length = strcspn(start, bracketed ? "]" : ":/ ");
    const char *rest = start + length;

    if (length == 0 || length >= TCP_HOST_SIZE || (bracketed && *rest++ != ']'))
        return false;
    text_format(host, TCP_HOST_SIZE, "%.*s", (int)length, start);
    if (*rest == ':') {
        rest = text_scan_unsigned(rest + 1, UINT16_MAX, number);
        if (!rest || *number == 0)
            return false;
    }
    return *rest == '\0' || strcmp(rest, "/") == 0;
}

sensorhal_status tcp_check(const char *target, sensorhal_error *error)
{
    char host[TCP_HOST_SIZE];
    uint32_t number;

    if (!tcp_split(target, host, &number))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "write HOST:PORT or [IPv6]:PORT after the \"//\", with a port from 1 to 65535");
    return SENSORHAL_OK;
}

/* Returns 0 or an errno. */
static int finish_connecting(int descriptor, const struct deadline *deadline)
{
    int cause = 0;
    socklen_t size = sizeof cause;
    const sensorhal_status status = deadline_wait(deadline, descriptor, POLLOUT);

    if (status != SENSORHAL_OK)
        return status == SENSORHAL_E_CANCELLED ? ECANCELED : ETIMEDOUT;
    return getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 ? cause : errno;
}

/* Returns 0 or an errno. */
static int connect_to(struct port *port, const struct addrinfo *address,
                      const struct deadline *deadline)
{
    const int on = 1;
    int cause = 0;

    port->descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (port->descriptor < 0)
        return errno;
    setsockopt(port->descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(port->descriptor, address->ai_addr, address->ai_addrlen) != 0)
        cause = errno == EINPROGRESS ? finish_connecting(port->descriptor, deadline) : errno;
    if (cause != 0)
        close(port->descriptor);
    return cause;
}

sensorhal_status tcp_connect(struct port *port, uint16_t usual_number,
                             const struct deadline *deadline, sensorhal_error *error)
{
    struct addrinfo *addresses;
    struct deadline each = *deadline;
    const int64_t allowed_ns = deadline->at_ns - now_ns();
    char host[TCP_HOST_SIZE] = "";
    uint32_t number = usual_number;
    int cause = 0;

    tcp_split(port->target, host, &number);

    const sensorhal_status status =
        lookup_host(&port->lookup, host, (uint16_t)number, deadline, &addresses, error);
    if (status != SENSORHAL_OK)
        return status;
    /* Each address gets the whole time, or a slow name server would leave none for any. */
    for (const struct addrinfo *address = addresses; address; address = address->ai_next) {
        each.at_ns = now_ns() + allowed_ns;
        cause = connect_to(port, address, &each);
        if (cause == 0 || cause == ECANCELED)
            break;
    }
    freeaddrinfo(addresses);
    if (cause == ECANCELED)
        return FAIL(error, SENSORHAL_E_CANCELLED, "cancelled");
    if (cause != 0)
        return FAIL(error, SENSORHAL_E_PORT,
                    "cannot connect: %s; check the host and the port number, and that the server "
                    "runs",
                    ERRNO_TEXT(cause));
    return SENSORHAL_OK;
}

bool tcp_retract(struct port *port)
{
    int unacknowledged = 0;

    return ioctl(port->descriptor, SIOCOUTQ, &unacknowledged) == 0 && unacknowledged == 0;
}

/*
 * A plain close ends nothing while a child after fork() has the socket too. And the kernel would go
 * on sending for minutes, long after a write was given up. Connecting to nowhere resets it at once.
 */
static void hang_up(struct port *port)
{
    const struct sockaddr nowhere = {.sa_family = AF_UNSPEC};

    if (tcp_retract(port))
        shutdown(port->descriptor, SHUT_RDWR);
    else if (connect(port->descriptor, &nowhere, sizeof nowhere) != 0)
        setsockopt(port->descriptor, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1},
                   sizeof(struct linger));
}

void tcp_close(struct port *port)
{
    if (port->opener == getpid())
        hang_up(port);
    close(port->descriptor);
}

static ssize_t send_without_signal(int descriptor, const void *bytes, size_t size)
{
    return send(descriptor, bytes, size, MSG_NOSIGNAL);
}

sensorhal_status tcp_send(struct port *port, const uint8_t *bytes, size_t size,
                          const struct deadline *deadline, sensorhal_error *error)
{
    return stream_send(port, send_without_signal, bytes, size, deadline, error);
}
