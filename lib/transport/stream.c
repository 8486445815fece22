/* I/O on a non-blocking descriptor, shared by serial ports, pseudo-terminals and sockets. */
#include "lib/transport/stream.h"

#include "lib/base/clock.h"
#include "lib/base/error.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

static sensorhal_status gone(const char *cause, sensorhal_error *error)
{
    return FAIL(error, SENSORHAL_E_PORT, "the port has gone (%s)", cause);
}

sensorhal_status stream_send(struct port *port, stream_write_fn *put, const uint8_t *bytes,
                             size_t size, const struct deadline *deadline, sensorhal_error *error)
{
    while (size > 0) {
        const ssize_t sent = put(port->descriptor, bytes, size);

        if (sent > 0) {
            bytes += sent;
            size -= (size_t)sent;
        } else if (sent < 0 && errno != EAGAIN && errno != EINTR) {
            return gone(ERRNO_TEXT(errno), error);
        } else if (now_ns() > deadline->at_ns ||
                   deadline_wait(deadline, port->descriptor, POLLOUT) != SENSORHAL_OK) {
            return FAIL(error, SENSORHAL_E_PORT, "the port takes no more data");
        }
    }
    return SENSORHAL_OK;
}

sensorhal_status stream_receive(struct port *port, uint8_t *bytes, size_t capacity, size_t *size,
                                const struct deadline *deadline, sensorhal_error *error)
{
    do {
        const sensorhal_status status = deadline_wait(deadline, port->descriptor, POLLIN);
        if (status != SENSORHAL_OK)
            return status;

        const ssize_t received = read(port->descriptor, bytes, capacity);
        if (received > 0) {
            *size = (size_t)received;
            return SENSORHAL_OK;
        }
        if (received == 0)
            return gone("the other end hung up", error);
        if (errno != EAGAIN && errno != EINTR)
            return gone(ERRNO_TEXT(errno), error);
    } while (now_ns() < deadline->at_ns);
    return SENSORHAL_E_TIMEOUT;
}
