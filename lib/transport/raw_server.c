/* "tcp://": a serial server that passes bytes on as they are, or a device's own Ethernet port. */
#include "lib/base/error.h"
#include "lib/transport/parting.h"
#include "lib/transport/stream.h"
#include "lib/transport/tcp.h"
#include "lib/transport/telnet.h"

#include <stdlib.h>

enum { USUAL_PORT = 50000 };

struct raw_server {
    bool has_spoken;
    struct parting parting;
};

static sensorhal_status raw_open(struct port *port, const struct deadline *deadline,
                                 sensorhal_error *error)
{
    port->state = calloc(1, sizeof(struct raw_server));
    if (!port->state)
        return FAIL_MEMORY(error);

    const sensorhal_status status = tcp_connect(port, USUAL_PORT, deadline, error);
    if (status != SENSORHAL_OK)
        free(port->state);
    return status;
}

static void raw_close(struct port *port)
{
    free(port->state);
    tcp_close(port);
}

/* MeCom has no byte FF and works through a telnet server, so one is not refused. */
static sensorhal_status raw_receive(struct port *port, uint8_t *bytes, size_t capacity,
                                    size_t *size, const struct deadline *deadline,
                                    sensorhal_error *error)
{
    struct raw_server *const server = port->state;
    const sensorhal_status status = stream_receive(port, bytes, capacity, size, deadline, error);

    if (status != SENSORHAL_OK)
        return status == SENSORHAL_E_PORT ? parting_explain(&server->parting, error) : status;
    if (!server->has_spoken && telnet_is_opening(bytes, *size))
        port->advice = "the server speaks telnet, which changes every byte FF; write rfc2217:// in "
                       "place of tcp://, or set the server to raw mode";
    server->has_spoken = true;
    parting_hear(&server->parting, bytes, *size);
    return SENSORHAL_OK;
}

const struct transport tcp_transport = {
    .prefix = "tcp://",
    .example = "tcp://HOST:50000",
    .may_stall = true,
    .may_queue = true,
    .check = tcp_check,
    .usual_number = USUAL_PORT,
    .open = raw_open,
    .close = raw_close,
    .send = tcp_send,
    .receive = raw_receive,
    .retract = tcp_retract,
};
