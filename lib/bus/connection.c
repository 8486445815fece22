/* Opening, closing and setting the port of a bus. */
#include "lib/bus/connection.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/bus/notice.h"
#include "lib/transport/borrowed.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define CONNECT_NS SECONDS(2)
#define LETTING_GO_NS SECONDS(2)
#define REOPEN_NS MILLISECONDS(400)
#define SET_BAUD_NS MILLISECONDS(500)
#define STALL_NS MILLISECONDS(1500)

/* The name is taken now, since a link may lead to another port later. */
static void show_connected(sensorhal_bus *bus, bool connected, bool failed)
{
    char name[sizeof bus->lent_name] = "";

    if (connected && bus->port.via == bus->port.transport)
        borrowed_name(&bus->port, name);
    pthread_mutex_lock(&bus->lock);
    bus->counters.connected = connected;
    memcpy(bus->lent_name, name, sizeof name);
    bus->counters.port_errors += failed;
    pthread_mutex_unlock(&bus->lock);
}

/* This fails for a node that cannot be waited for, such as I2C's, which never hangs up. */
static void watch_for_hang_up(const sensorhal_bus *bus, bool on)
{
    const uint32_t events = EPOLLRDHUP | (bus->port.via->take_news ? EPOLLIN : 0U);

    if (bus->port.opener == getpid())
        epoll_ctl(bus->hang_up, on ? EPOLL_CTL_ADD : EPOLL_CTL_DEL, bus->port.descriptor,
                  &(struct epoll_event){.events = events});
}

static void release_port(sensorhal_bus *bus)
{
    watch_for_hang_up(bus, false);
    bus->port.via->close(&bus->port);
    bus->port.descriptor = -1;
}

void bus_pass_port(sensorhal_bus *bus, sensorhal_bus *successor)
{
    struct port *const from = &bus->port;
    struct port *const to = &successor->port;

    watch_for_hang_up(bus, false);
    to->via = from->via;
    to->descriptor = from->descriptor;
    to->state = from->state;
    to->baud = from->baud;
    to->opener = from->opener;
    to->fixed_baud = from->fixed_baud;
    to->advice = from->advice;
    to->node = from->node;
    from->descriptor = -1;
    from->state = NULL;
    watch_for_hang_up(successor, true);
}

bool bus_server_is_letting_go(const sensorhal_bus *bus)
{
    return now_ns() < bus->let_go_ns;
}

/* What comes back may be another adapter. */
static void note_absence(sensorhal_bus *bus)
{
    if (!bus_server_is_letting_go(bus))
        bus->fast_state = FAST_UNTRIED;
}

void bus_close_port(sensorhal_bus *bus, bool failed)
{
    if (bus->port.descriptor < 0)
        return;
    release_port(bus);
    bus->renewals = 0;
    if (failed)
        note_absence(bus);
    show_connected(bus, false, failed);
}

/* A port that has never carried an answer is told of by the calls that fail. A lender may go. */
sensorhal_status turn_lose_port(struct turn *turn)
{
    if (turn->bus->has_carried && turn->bus->port.via == turn->bus->port.transport)
        bus_notice(turn->bus, "%s", turn->error->message);
    turn_blame(turn);
    bus_close_port(turn->bus, true);
    return error_restate(turn->error, SENSORHAL_E_PORT);
}

/* The first reason is told with the devices that go offline for it. A later one would be missed. */
static void note_new_obstacle(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;
    const sensorhal_error cause = *turn->error;

    error_prefix(turn->error, "%s: ", bus->port_text);
    if (turn->background && bus->reopen_ns != 0 &&
        strcmp(turn->error->message, bus->open_failure.message) != 0)
        bus_notice(bus, "%s", cause.message);
}

/* With `same_line`, the devices that were identified on it stay so. */
static sensorhal_status open_port(struct turn *turn, bool same_line)
{
    sensorhal_bus *const bus = turn->bus;
    struct port *const port = &bus->port;
    const struct deadline deadline = turn_deadline(turn, now_ns() + CONNECT_NS);
    const dev_t node = port->node;

    port->baud = bus->base_baud;
    port->opener = getpid();
    port->fixed_baud = false;
    port->lender_left = false;
    port->comes_free = false;
    port->advice = NULL;
    port->via = port->transport;

    const sensorhal_status status = bus->borrows ? borrowed_open_any(port, &deadline, turn->error)
                                                 : port->via->open(port, &deadline, turn->error);
    if (status != SENSORHAL_OK) {
        port->descriptor = -1;
        note_new_obstacle(turn);
        bus->open_failure = *turn->error;
        bus->reopen_ns = status == SENSORHAL_E_CANCELLED ? 0 : now_ns() + REOPEN_NS;
        bus->renewals = 0;
        note_absence(bus);
        return status;
    }
    watch_for_hang_up(bus, true);
    /* Another program may have had an answer a moment ago, and a server may send old data. */
    bus->last_byte_ns = now_ns();
    bus->unsettled = true;
    bus->settled = false;
    bus->has_carried = false;
    bus->unanswered_since_ns = NEVER;
    bus->reopen_ns = 0;
    /* The rate of a borrowed port is its lender's business. */
    if (port->via != port->transport)
        bus->fast_state = FAST_GIVEN_UP;
    /* An answer to whoever had the port before may bear a number that we have used too. */
    if (!same_line)
        conflicts_forget_requests(&bus->conflicts);
    bus->openings += !same_line || node == 0 || node != port->node;
    show_connected(bus, true, false);
    return SENSORHAL_OK;
}

sensorhal_status turn_renew(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    if (bus->port.descriptor < 0 || !bus->port.via->may_stall)
        return SENSORHAL_OK;
    /* It is not shown as closed, so that a line that is only switched off raises no alarm. */
    release_port(bus);
    bus->renewals++;
    bus->let_go_ns = bus->port.node == 0 ? now_ns() + LETTING_GO_NS : 0;

    const sensorhal_status status = open_port(turn, true);
    if (status != SENSORHAL_OK)
        show_connected(bus, false, false);
    return status;
}

sensorhal_status turn_connect(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;
    const int64_t now = now_ns();

    if (bus->port.descriptor >= 0)
        return bus->unanswered_since_ns < now - STALL_NS ? turn_renew(turn) : SENSORHAL_OK;
    /* One try serves all the devices of a line. A stop always gets its own. */
    if (turn->background && turn->priority != PRIORITY_STOP && now < bus->reopen_ns) {
        *turn->error = bus->open_failure;
        return (sensorhal_status)bus->open_failure.status;
    }
    return open_port(turn, false);
}

bool turn_take_over(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    return bus->port.descriptor < 0 && bus->port.lender_left &&
           now_ns() - bus->last_byte_ns < STALL_NS && open_port(turn, false) == SENSORHAL_OK;
}

void turn_inspect_port(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;
    struct port *const port = &bus->port;
    char what[64];

    if (port->descriptor >= 0 && port->via->restore &&
        port->via->restore(port, what, sizeof what)) {
        bus_notice(bus, "another program has %s; that has been undone", what);
        bus->unsettled = true;
        bus->settled = false;
    }
}

/*
 * Only if the first renewal cures it, and at once, is that likelier than a device's return. A
 * device that was not asked during the silence shows no cure.
 */
void turn_note_answer(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    if (bus->renewals == 1 && bus->unanswered_since_ns == NEVER && turn->was_missed)
        bus_notice(bus, "answers have come back on opening the port anew, so the adapter or the "
                        "connection had probably hung");
    if (bus->announcement && bus->notice) {
        bus->notice(bus, bus->announcement, bus->notice_user);
        free(bus->announcement);
        bus->announcement = NULL;
    }
    if (bus->port.advice && bus->port.advice != bus->advice_given && bus->notice) {
        bus_notice(bus, "%s", bus->port.advice);
        bus->advice_given = bus->port.advice;
    }
    bus->renewals = 0;
    bus->unanswered_since_ns = NEVER;
    bus->let_go_ns = 0;
    bus->has_carried = true;
}

uint32_t turn_baud(const struct turn *turn)
{
    const struct port *const port = &turn->bus->port;

    return port->transport->set_baud && !port->fixed_baud ? port->baud : 0;
}

enum wiring turn_wiring(const struct turn *turn)
{
    return turn->bus->port.transport->wiring;
}

void bus_give_up_fast_baud(sensorhal_bus *bus, const char *reason)
{
    if (bus->fast_state != FAST_GIVEN_UP)
        bus_notice(bus,
                   "%s; the line stays at %u baud, and \"fast_baud\" is not tried again until "
                   "a reload or a new port",
                   reason, (unsigned)bus->base_baud);
    bus->fast_state = FAST_GIVEN_UP;
}

/* It cannot be cancelled, since the rate would then be unknown. */
static sensorhal_status set_baud(struct turn *turn, uint32_t baud)
{
    struct port *const port = &turn->bus->port;
    const struct deadline deadline = {.at_ns = now_ns() + SET_BAUD_NS + turn_timeout_ns(turn)};

    if (turn_baud(turn) == 0)
        return FAIL(turn->error, SENSORHAL_E_UNSUPPORTED, "this port's rate is not set from here");
    return port->via->set_baud(port, baud, &deadline, turn->error);
}

sensorhal_status turn_set_baud(struct turn *turn, uint32_t baud)
{
    sensorhal_bus *const bus = turn->bus;

    if (baud == bus->port.baud)
        return SENSORHAL_OK;
    if (bus->port.descriptor < 0)
        return TURN_FAIL(turn, SENSORHAL_E_PORT, "the port has gone");
    turn_inspect_port(turn); /* Afterwards nothing would show what another program has done. */

    const sensorhal_status status = set_baud(turn, baud);
    if (status == SENSORHAL_OK) {
        bus->port.baud = baud;
        return SENSORHAL_OK;
    }
    /* The base rate worked when the port was opened, so now it is the port that does not. */
    if (status == SENSORHAL_E_PORT || baud == bus->base_baud)
        return turn_lose_port(turn);
    if (baud == bus->fast_baud)
        bus_give_up_fast_baud(bus, turn->error->message);
    turn->error->device_code = 0;
    turn_blame(turn);
    return status;
}

int64_t turn_wire_ns(const struct turn *turn, size_t bytes)
{
    return SECONDS(bytes * BITS_PER_BYTE) / turn->bus->port.baud;
}
