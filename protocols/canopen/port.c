/* CAN ports as transports. */
#include "protocols/canopen/port.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"

#include <stdlib.h>

/* Nobody swaps a node while a silent port is opened anew, but in a longer gap someone may. */
#define LONGEST_GAP_NS MILLISECONDS(200)

/* How long after its time a wait goes on through messages that have piled up. */
#define CATCHING_UP_NS MILLISECONDS(100)

#define GROUP_OF(function) (1U << ((function) >> 7))

struct canopen_network *canopen_network_of(struct port *port)
{
    if (!port->memory)
        port->memory = calloc(1, sizeof(struct canopen_network));
    return port->memory;
}

static sensorhal_status open_port(struct port *port, const struct deadline *deadline,
                                  sensorhal_error *error)
{
    const uint16_t groups = GROUP_OF(CANOPEN_EMERGENCY) | GROUP_OF(CANOPEN_SDO_ANSWER) |
                            GROUP_OF(CANOPEN_SDO_REQUEST) | GROUP_OF(CANOPEN_HEARTBEAT);
    struct canopen_network *const network = canopen_network_of(port);

    if (!network)
        return FAIL_MEMORY(error);
    if (network->closed_ns != 0 && now_ns() > network->closed_ns + LONGEST_GAP_NS)
        network_forget(network);
    network->booted = 0;
    return port->transport->can->open(port, groups, &network->bitrate, deadline, error);
}

static void close_port(struct port *port)
{
    ((struct canopen_network *)port->memory)->closed_ns = now_ns();
    port->transport->can->close(port);
}

static bool restore(struct port *port, char *what, size_t size)
{
    return port->transport->can->restore && port->transport->can->restore(port, what, size);
}

/* Nothing but an SDO request can be sent from here, so neither an NMT command nor a PDO. */
static sensorhal_status send_request(struct port *port, const uint8_t *bytes, size_t size,
                                     const struct deadline *deadline, sensorhal_error *error)
{
    struct canopen_network *const network = port->memory;
    struct can_message message;
    struct sdo request;

    if (!can_parse(bytes, size - 1, &message) ||
        canopen_function_of(&message) != CANOPEN_SDO_REQUEST || !sdo_decode(&message, &request))
        return FAIL(error, SENSORHAL_E_PORT, "a CAN port carries only SDO requests");

    const uint8_t id = canopen_node_of(&message);
    if (!network_note_sent(network, id, &request)) {
        network->booted = id;
        return SENSORHAL_OK;
    }
    return port->transport->can->send(port, &message, request.kind != SDO_UPLOAD, deadline, error);
}

static sensorhal_status receive_answer(struct port *port, uint8_t *bytes, size_t capacity,
                                       size_t *size, const struct deadline *deadline,
                                       sensorhal_error *error)
{
    struct canopen_network *const network = port->memory;
    struct can_message message = {CANOPEN_HEARTBEAT + network->booted, 1, {CANOPEN_BOOT_UP}};

    if (capacity < CAN_TEXT_MAX)
        return SENSORHAL_E_TIMEOUT;

    const int64_t end_ns = longer(deadline->at_ns, now_ns()) + CATCHING_UP_NS;
    for (bool wanted = network->booted != 0; !wanted;) {
        const sensorhal_status status =
            now_ns() > end_ns ? SENSORHAL_E_TIMEOUT
                              : port->transport->can->receive(port, &message, deadline, error);

        if (status != SENSORHAL_OK)
            return status;
        wanted = network_hear(network, &message);
    }
    network->booted = 0;
    *size = can_format(&message, bytes);
    return SENSORHAL_OK;
}

/* Closing the port would not help, and would hide from a stop that a change is still held. */
static bool retract(struct port *port)
{
    ((struct canopen_network *)port->memory)->holds_change = !port->transport->can->retract(port);
    return true;
}

static bool take_news(struct port *port, char *text, size_t size)
{
    struct canopen_network *const network = port->memory;
    char news[256];

    for (unsigned id = 1; id <= CANOPEN_NODE_MAX; id++) {
        if (emergencies_take_news(&network->nodes[id].emergencies, news, sizeof news)) {
            text_format(text, size, "canopen:%u %s", id, news);
            return true;
        }
    }
    return false;
}

#define CANOPEN_TRANSPORT                                                                 \
    .only_scheme = "canopen", .open = open_port, .close = close_port, .restore = restore, \
    .send = send_request, .receive = receive_answer, .retract = retract, .take_news = take_news

const struct transport can_transport = {
    .prefix = "can:",
    .example = "can:can0",
    .can = &socketcan_adapter,
    CANOPEN_TRANSPORT,
};

/* Opening it anew also ends a bus-off, of which many adapters say nothing. */
const struct transport slcan_transport = {
    .prefix = "slcan:",
    .example = "slcan:/dev/ttyACM0",
    .can = &slcan_adapter,
    .may_stall = true,
    CANOPEN_TRANSPORT,
};
