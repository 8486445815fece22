/* The list of transports, and a port as users write it. */
#include "lib/transport/port.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/can.h"
#include "lib/transport/holder.h"
#include "lib/transport/transport.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAUD_MIN = 300, BAUD_MAX = 4000000 };

/* The first whose prefix fits is taken, so the serial port, which has none, comes last. */
static const struct transport *const transports[] = {
    &modbus_transport, &spi_transport,     &i2c_transport, &slcan_transport,
    &can_transport,    &rfc2217_transport, &tcp_transport, &serial_transport,
};

static bool has_options(const struct transport *transport)
{
    return transport->wiring != WIRING_LINE || transport->can;
}

void port_get_path(const struct port *port, char *path)
{
    const struct can_adapter *const can = port->transport->can;

    text_format(path, PATH_MAX, "%s%s", can ? can->folder : "", port->target);
    if (has_options(port->transport))
        path[strcspn(path, ", ")] = '\0';
}

/* On CAN, a byte is one of a message's text, and its time that of our share of the bus. */
int64_t port_byte_ns(const struct port *port, uint32_t baud)
{
    uint32_t bitrate = 0;

    if (!port->transport->can)
        return SECONDS(BITS_PER_BYTE) / baud;
    port->transport->can->parse(port->target, &bitrate, NULL);
    return SECONDS(CAN_MESSAGE_BITS * CAN_SHARE_DIVISOR) / CAN_TEXT_MAX /
           (bitrate != 0 ? bitrate : CAN_USUAL_BITRATE);
}

sensorhal_status port_check_baud(uint32_t baud, sensorhal_error *error)
{
    if (baud < BAUD_MIN || baud > BAUD_MAX)
        return FAIL(error, SENSORHAL_E_INVALID, "a baud rate is from %d to %d, such as 57600",
                    BAUD_MIN, BAUD_MAX);
    return SENSORHAL_OK;
}

/* A divider hits few rates exactly, and a receiver bears an error of a fortieth. */
sensorhal_status port_confirm_baud(uint32_t wanted, uint32_t taken, sensorhal_error *error)
{
    if ((wanted > taken ? wanted - taken : taken - wanted) <= wanted / 40)
        return SENSORHAL_OK;
    return FAIL(error, SENSORHAL_E_UNSUPPORTED,
                "the port does not have %u baud: asked for that, it runs at %u", (unsigned)wanted,
                (unsigned)taken);
}

static sensorhal_status name_holder(const char *path, sensorhal_error *error)
{
    struct holder holder;

    if (!holder_of_node(path, &holder))
        return FAIL(error, SENSORHAL_E_LOCKED, "the port is in use by another program");
    if (holder.process == getpid())
        return FAIL(
            error, SENSORHAL_E_LOCKED,
            "the port is in use by this very program; open all devices of a line on one bus");
    error_set(error, SENSORHAL_E_LOCKED, "the port is in use by \"%s\" (process %d)", holder.name,
              (int)holder.process);
    if (holder.lends)
        error_append(error, ", which shares it only with its own user's and root's commands, and "
                            "not with probe or serve");
    if (holder.is_gateway)
        error_append(error, "; a command reaches that gateway with -c and the gateway's rig file, "
                            "and a program through a modbus:// port");
    return SENSORHAL_E_LOCKED;
}

sensorhal_status port_cannot_open(const char *path, int cause, const char *group,
                                  sensorhal_error *error)
{
    if (cause == EBUSY || cause == EWOULDBLOCK)
        return name_holder(path, error);
    if (cause == EACCES)
        return FAIL(error, SENSORHAL_E_PORT,
                    "permission denied; add this user to the port's group, which is usually "
                    "\"%s\", and log in again",
                    group);
    return FAIL(error, SENSORHAL_E_PORT, "cannot open the port: %s", ERRNO_TEXT(cause));
}

static sensorhal_status not_a_port(sensorhal_error *error)
{
    error_set(error, SENSORHAL_E_INVALID, "not a kind of port; write");
    for (size_t i = COUNT_OF(transports); i-- > 0;)
        error_append(error, " %s%s", transports[i]->example, i > 1 ? "," : i == 1 ? " or" : "");
    return SENSORHAL_E_INVALID;
}

/* An "@" may also be part of a folder's name, as in /dev/serial/by-path/soc@0/port. */
static sensorhal_status cut_baud(struct port *port, sensorhal_error *error)
{
    char *const at = strrchr(port->target, '@');

    if (!at || strpbrk(at, "/-:"))
        return SENSORHAL_OK;

    const char *const rest = text_scan_unsigned(at + 1, UINT32_MAX, &port->baud);
    *at = '\0';
    return port_check_baud(rest && *rest == '\0' ? port->baud : 0, error);
}

sensorhal_status port_parse(const char *text, struct port *port, sensorhal_error *error)
{
    const char *target = NULL;

    *port = (struct port){.descriptor = -1};
    for (size_t i = 0; i < COUNT_OF(transports) && !target; i++) {
        port->transport = transports[i];
        target = text_after(text, port->transport->prefix);
    }
    if (!target || *target == '\0' || strstr(target, "://"))
        return not_a_port(error);
    port->target = strdup(target);
    if (!port->target)
        return FAIL_MEMORY(error);

    const sensorhal_status status = cut_baud(port, error);
    if (has_options(port->transport) && (port->baud != 0 || status != SENSORHAL_OK))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "this port has no baud rate; its options follow it after commas");
    if (port->transport->can)
        return port->transport->can->parse(port->target, &(uint32_t){0}, error);
    if (status != SENSORHAL_OK || !port->transport->check)
        return status;
    return port->transport->check(port->target, error);
}
