/* Opening, closing and setting the port of a bus. */
#include "lib/bus/connection.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"

#define CONNECT_NS SECONDS(2)
#define REOPEN_NS MILLISECONDS(400)
#define STALL_NS MILLISECONDS(1500)

static void show_connected(sensorhal_bus *bus, bool connected, bool failed)
{
    pthread_mutex_lock(&bus->lock);
    bus->counters.connected = connected;
    bus->counters.port_errors += failed;
    pthread_mutex_unlock(&bus->lock);
}

void bus_close_port(sensorhal_bus *bus, bool failed)
{
    if (bus->port.descriptor < 0)
        return;
    bus->port.transport->close(&bus->port);
    bus->port.descriptor = -1;
    show_connected(bus, false, failed);
}

static sensorhal_status open_port(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;
    const struct deadline deadline = turn_deadline(turn, now_ns() + CONNECT_NS);

    bus->port.baud = bus->base_baud;

    const sensorhal_status status = bus->port.transport->open(&bus->port, &deadline, turn->error);
    if (status != SENSORHAL_OK) {
        bus->port.descriptor = -1;
        error_prefix(turn->error, "%s: ", bus->port_text);
        bus->open_failure = *turn->error;
        bus->reopen_ns = status == SENSORHAL_E_CANCELLED ? 0 : now_ns() + REOPEN_NS;
        return status;
    }
    /* Another program may have had an answer a moment ago, and a server may send old data. */
    bus->last_byte_ns = now_ns();
    bus->unsettled = true;
    bus->settled = false;
    bus->unanswered_since_ns = NEVER;
    bus->reopen_ns = 0;
    bus->openings++;
    show_connected(bus, true, false);
    return SENSORHAL_OK;
}

sensorhal_status turn_connect(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;
    const int64_t now = now_ns();

    if (bus->port.transport->may_stall && bus->unanswered_since_ns < now - STALL_NS)
        bus_close_port(bus, false);
    if (bus->port.descriptor >= 0)
        return SENSORHAL_OK;
    /* One try serves all the devices of a line. A stop always gets its own. */
    if (turn->background && turn->priority != PRIORITY_STOP && now < bus->reopen_ns) {
        *turn->error = bus->open_failure;
        return (sensorhal_status)bus->open_failure.status;
    }
    return open_port(turn);
}

uint32_t turn_baud(const struct turn *turn)
{
    return turn->bus->port.transport->set_baud ? turn->bus->port.baud : 0;
}

enum wiring turn_wiring(const struct turn *turn)
{
    return turn->bus->port.transport->wiring;
}

sensorhal_status turn_set_baud(struct turn *turn, uint32_t baud)
{
    struct port *const port = &turn->bus->port;

    if (baud == port->baud)
        return SENSORHAL_OK;
    if (!port->transport->set_baud)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "this port's rate is not set from here");
    if (port->descriptor < 0)
        return TURN_FAIL(turn, SENSORHAL_E_PORT, "the port has gone");

    const sensorhal_status status = port->transport->set_baud(port, baud, turn->error);
    if (status == SENSORHAL_OK)
        port->baud = baud;
    else
        turn_blame(turn);
    /* The base rate worked when the port was opened, so now it is the port that does not. */
    if (status == SENSORHAL_E_PORT || (status != SENSORHAL_OK && baud == turn->bus->base_baud)) {
        bus_close_port(turn->bus, true);
        return error_restate(turn->error, SENSORHAL_E_PORT);
    }
    return status;
}

int64_t turn_wire_ns(const struct turn *turn, size_t bytes)
{
    return SECONDS(bytes * BITS_PER_BYTE) / turn->bus->port.baud;
}
