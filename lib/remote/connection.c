/*
 * The transport for "modbus://". libmodbus makes and reads the frames. Connecting and waiting are
 * done here, since its own calls cannot be cancelled.
 */
#include "lib/remote/connection.h"

#include "lib/base/error.h"
#include "lib/transport/tcp.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>

static void close_connection(struct port *port)
{
    struct connection *const connection = port->state;

    if (connection)
        modbus_free(connection->modbus);
    free(connection);
    port->state = NULL;
    tcp_close(port);
}

static sensorhal_status hand_to_libmodbus(struct port *port, sensorhal_error *error)
{
    /* Its select() would write past the end of the set. */
    if (port->descriptor >= FD_SETSIZE)
        return FAIL(error, SENSORHAL_E_SYSTEM,
                    "libmodbus needs a descriptor below %d, and this program has none free",
                    FD_SETSIZE);

    struct connection *const connection = port->state = calloc(1, sizeof *connection);
    if (!connection)
        return FAIL_MEMORY(error);
    connection->modbus = modbus_new_tcp(NULL, 0);
    if (!connection->modbus)
        return FAIL_MEMORY(error);
    modbus_set_socket(connection->modbus, port->descriptor);
    return SENSORHAL_OK;
}

static sensorhal_status open_connection(struct port *port, const struct deadline *deadline,
                                        sensorhal_error *error)
{
    sensorhal_status status = tcp_connect(port, MODBUS_TCP_DEFAULT_PORT, deadline, error);

    if (status != SENSORHAL_OK)
        return status;
    status = hand_to_libmodbus(port, error);
    if (status != SENSORHAL_OK)
        close_connection(port);
    return status;
}

static sensorhal_status lost(int cause, sensorhal_error *error)
{
    if (cause == ETIMEDOUT || cause > MODBUS_ENOBASE)
        return FAIL(error, SENSORHAL_E_PORT,
                    "the server does not speak Modbus TCP; check the host and the port number");
    return FAIL(error, SENSORHAL_E_PORT, "the connection has ended (%s); check the gateway",
                ERRNO_TEXT(cause));
}

/* A request is a few bytes, so a socket without room for it is as good as dead. */
static sensorhal_status send_request(struct port *port, const uint8_t *bytes, size_t size,
                                     const struct deadline *deadline, sensorhal_error *error)
{
    struct connection *const connection = port->state;

    (void)deadline;
    if (modbus_send_raw_request(connection->modbus, bytes, (int)size) < 0)
        return lost(errno, error);
    connection->owed++;
    return SENSORHAL_OK;
}

/* libmodbus gives raw requests no transaction number, so late answers are told by counting. */
static sensorhal_status receive_answer(struct port *port, uint8_t *bytes, size_t capacity,
                                       size_t *size, const struct deadline *deadline,
                                       sensorhal_error *error)
{
    struct connection *const connection = port->state;
    const int unit_at = modbus_get_header_length(connection->modbus) - 1;
    uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
    int length;

    do {
        const sensorhal_status status = deadline_wait(deadline, port->descriptor, POLLIN);
        if (status != SENSORHAL_OK)
            return status;

        /* libmodbus goes by the function alone, and leaves the header's length unchecked. */
        length = modbus_receive_confirmation(connection->modbus, frame);
        if (length < 0)
            return lost(errno, error);
        if (connection->owed == 0 || length <= unit_at || (size_t)length > capacity ||
            MODBUS_GET_INT16_FROM_INT8(frame, unit_at - 2) != length - unit_at)
            return lost(EMBBADDATA, error);
    } while (--connection->owed > 0);

    *size = (size_t)(length - unit_at);
    memcpy(bytes, frame + unit_at, *size);
    return SENSORHAL_OK;
}

/* A gateway withdraws a waiting write when its connection ends. */
static bool cannot_retract(struct port *port)
{
    (void)port;
    return false;
}

const struct transport modbus_transport = {
    .prefix = "modbus://",
    .example = "modbus://HOST:502",
    .only_scheme = "unit",
    .may_stall = true,
    .check = tcp_check,
    .open = open_connection,
    .close = close_connection,
    .send = send_request,
    .receive = receive_answer,
    .retract = cannot_retract,
};
