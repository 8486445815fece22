/* Making a bus, and what users can ask of it. */
#include "lib/bus/bus.h"

#include "lib/base/clock.h"
#include "lib/base/sync.h"
#include "lib/bus/connection.h"
#include "lib/transport/lookup.h"
#include "lib/transport/port.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/random.h>
#include <unistd.h>

static sensorhal_status take_rates(sensorhal_bus *bus, const struct bus_setup *setup,
                                   sensorhal_error *error)
{
    const uint32_t written = bus->port.baud;

    if (written != 0 && setup->baud != 0 && written != setup->baud)
        return FAIL(error, SENSORHAL_E_INVALID, "the port says %u baud and \"baud\" says %u",
                    (unsigned)written, (unsigned)setup->baud);
    if (setup->baud != 0 && bus->port.transport->can)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "a CAN port has no \"baud\"; put \",bitrate=\" and the rate after the port");
    bus->baud_given = written != 0 || setup->baud != 0;
    bus->base_baud = written != 0 ? written : setup->baud != 0 ? setup->baud : DEFAULT_BAUD;
    bus->fast_baud = setup->fast_baud == bus->base_baud ? 0 : setup->fast_baud;
    bus->port.baud = bus->base_baud;
    bus->port.rs485 = setup->rs485;
    if (setup->fast_baud != 0 && !bus->port.transport->set_baud)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"fast_baud\" needs a serial port on this machine, or rfc2217://");
    if (setup->rs485 && bus->port.transport != &serial_transport)
        return FAIL(error, SENSORHAL_E_INVALID, "\"rs485\" needs a serial port on this machine");
    if (bus->fast_baud != 0 && bus->fast_baud < bus->base_baud)
        return FAIL(error, SENSORHAL_E_INVALID, "a \"fast_baud\" of %u is below the line's %u",
                    (unsigned)bus->fast_baud, (unsigned)bus->base_baud);
    if (bus->fast_baud != 0 && port_check_baud(bus->fast_baud, error) != SENSORHAL_OK)
        return SENSORHAL_E_INVALID;
    return port_check_baud(bus->base_baud, error);
}

/* A random start keeps the answer to an earlier program's request from passing for ours. */
static uint16_t first_request_number(void)
{
    uint16_t number;

    if (getrandom(&number, sizeof number, GRND_NONBLOCK) != (ssize_t)sizeof number)
        number = (uint16_t)(wall_ns() / 1000);
    return number;
}

static sensorhal_status set_up(sensorhal_bus *bus, const struct bus_setup *setup,
                               sensorhal_error *error)
{
    const char *const text = setup->port ? setup->port : "";
    sensorhal_status status = port_parse(text, &bus->port, error);

    if (status == SENSORHAL_OK)
        status = take_rates(bus, setup, error);
    if (status != SENSORHAL_OK) {
        error_prefix(error, "%.300s: ", *text ? text : "\"\"");
        return status;
    }
    bus->port_text = strdup(text);
    bus->name = strdup(setup->name ? setup->name : text);
    if (!bus->port_text || !bus->name)
        return FAIL_MEMORY(error);
    bus->cancellation.descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    bus->hang_up = epoll_create1(EPOLL_CLOEXEC);
    if (bus->cancellation.descriptor < 0 || bus->hang_up < 0)
        return FAIL(error, SENSORHAL_E_SYSTEM, "%s: %s", text, ERRNO_TEXT(errno));
    bus->borrows = setup->borrows;
    bus->request_number = first_request_number();
    sensorhal_bus_set_timeout(bus, setup->timeout_ms);
    return SENSORHAL_OK;
}

sensorhal_status bus_create(const struct bus_setup *setup, sensorhal_bus **bus,
                            sensorhal_error *error)
{
    sensorhal_bus *const made = calloc(1, sizeof *made);

    *bus = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    made->maker = getpid();
    made->cancellation.descriptor = made->hang_up = made->port.descriptor = -1;
    pthread_mutex_init(&made->lock, NULL);
    monotonic_cond_init(&made->handed_over);

    const sensorhal_status status = set_up(made, setup, error);
    if (status == SENSORHAL_OK)
        *bus = made;
    else
        sensorhal_bus_close(made);
    return status;
}

static sensorhal_status open_bus(const struct bus_setup *setup, sensorhal_bus **bus,
                                 sensorhal_error *error)
{
    struct turn turn;
    sensorhal_status status = bus_create(setup, bus, error);

    if (status != SENSORHAL_OK)
        return status;
    turn_init(&turn, *bus, PRIORITY_READ, error);
    status = turn_connect(&turn); /* Nobody else knows of the bus yet. */
    if (status != SENSORHAL_OK) {
        sensorhal_bus_close(*bus);
        *bus = NULL;
    }
    return status;
}

sensorhal_status sensorhal_bus_open(const char *port, sensorhal_bus **bus, sensorhal_error *error)
{
    return open_bus(&(struct bus_setup){.port = port}, bus, error);
}

sensorhal_status sensorhal_bus_open_shared(const char *port, sensorhal_bus **bus,
                                           sensorhal_error *error)
{
    return open_bus(&(struct bus_setup){.port = port, .borrows = true}, bus, error);
}

sensorhal_status sensorhal_bus_declare_shared(const char *port, sensorhal_bus **bus,
                                              sensorhal_error *error)
{
    return bus_create(&(struct bus_setup){.port = port, .borrows = true}, bus, error);
}

bool sensorhal_bus_lending_name(sensorhal_bus *bus, char *name)
{
    pthread_mutex_lock(&bus->lock);
    memcpy(name, bus->lent_name, sizeof bus->lent_name);
    pthread_mutex_unlock(&bus->lock);
    return name[0] != '\0';
}

bool bus_is_inherited(const sensorhal_bus *bus)
{
    return bus->maker != getpid();
}

void sensorhal_bus_close(sensorhal_bus *bus)
{
    if (!bus)
        return;
    if (bus->port.opener == getpid())
        bus_close_port(bus, false);
    else if (bus->port.descriptor >= 0)
        close(bus->port.descriptor);
    if (bus->cancellation.descriptor >= 0)
        close(bus->cancellation.descriptor);
    if (bus->hang_up >= 0)
        close(bus->hang_up);
    if (bus_is_inherited(bus))
        return;
    pthread_cond_destroy(&bus->handed_over);
    pthread_mutex_destroy(&bus->lock);
    lookup_abandon(bus->port.lookup);
    closing_abandon(&bus->port.closing);
    free(bus->port.memory);
    free(bus->port.target);
    free(bus->announcement);
    free(bus->port_text);
    free(bus->name);
    free(bus);
}

void bus_take(sensorhal_bus *bus, struct turn *turn)
{
    turn_init(turn, bus, PRIORITY_WRITE, NULL);
    turn->background = true;
    turn_take(turn);
}

void sensorhal_bus_disconnect(sensorhal_bus *bus)
{
    struct turn turn;

    bus_take(bus, &turn);
    bus_close_port(bus, false);
    turn_release(&turn);
}

void sensorhal_bus_set_trace(sensorhal_bus *bus, sensorhal_trace_fn trace, void *user)
{
    struct turn turn;

    bus_take(bus, &turn);
    bus->trace = trace;
    bus->trace_user = user;
    turn_release(&turn);
}

void sensorhal_bus_set_notice(sensorhal_bus *bus, sensorhal_notice_fn notice, void *user)
{
    struct turn turn;

    bus_take(bus, &turn);
    bus->notice = notice;
    bus->notice_user = user;
    turn_release(&turn);
}

const char *sensorhal_bus_name(const sensorhal_bus *bus)
{
    return bus->name;
}

const char *sensorhal_bus_port(const sensorhal_bus *bus)
{
    return bus->port_text;
}

uint32_t sensorhal_bus_baud(const sensorhal_bus *bus)
{
    return bus->port.transport->set_baud ? bus->base_baud : 0;
}

void sensorhal_bus_set_timeout(sensorhal_bus *bus, uint32_t timeout_ms)
{
    atomic_store(&bus->timeout_ms, timeout_ms != 0 ? timeout_ms : DEFAULT_TIMEOUT_MS);
}

void sensorhal_bus_cancel(sensorhal_bus *bus)
{
    cancellation_raise(&bus->cancellation);
}

void sensorhal_bus_get_counters(sensorhal_bus *bus, sensorhal_bus_counters *counters)
{
    pthread_mutex_lock(&bus->lock);
    *counters = bus->counters;
    pthread_mutex_unlock(&bus->lock);
}

void bus_count(sensorhal_bus *bus, const sensorhal_bus_counters *more)
{
    sensorhal_bus_counters *const sum = &bus->counters;

    pthread_mutex_lock(&bus->lock);
    sum->transactions += more->transactions;
    sum->answers += more->answers;
    sum->timeouts += more->timeouts;
    sum->retries += more->retries;
    sum->bytes_sent += more->bytes_sent;
    sum->bytes_received += more->bytes_received;
    sum->bytes_ignored += more->bytes_ignored;
    sum->busy_ns += more->busy_ns;
    sum->latency_ns += more->latency_ns;
    pthread_mutex_unlock(&bus->lock);
}
