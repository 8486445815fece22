/* Reaching a rig's devices through the gateway on this machine that has their port. */
#include "lib/rig/detour.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/remote/status.h"
#include "lib/rig/rig.h"
#include "lib/transport/holder.h"
#include "lib/transport/port.h"
#include "lib/transport/tcp.h"

#include <limits.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Where the rig file says that its gateway listens. The number is 0 if the system picks it. */
struct gateway_address {
    char host[TCP_HOST_SIZE];
    uint32_t number;
};

static struct gateway_address find_gateway(const sensorhal_rig *rig)
{
    struct gateway_address gateway = {0};

    tcp_split(sensorhal_rig_setting(rig, "gateway", "listen"), gateway.host, &gateway.number);
    if (strcmp(gateway.host, "0.0.0.0") == 0)
        text_copy(gateway.host, sizeof gateway.host, "127.0.0.1");
    else if (strcmp(gateway.host, "::") == 0)
        text_copy(gateway.host, sizeof gateway.host, "::1");
    return gateway;
}

/* The port is not tried: that would move its control lines, or throw a server's client out. */
static bool seems_held(const struct port *port, const struct gateway_address *gateway)
{
    uint32_t number = port->transport->usual_number;
    char name[PATH_MAX];
    struct holder holder;

    if (port->transport == &modbus_transport)
        return false;
    if (number != 0)
        return tcp_split(port->target, name, &number) &&
               holder_listens_and_connects((uint16_t)gateway->number, (uint16_t)number);
    port_get_path(port, name);
    return holder_of_lock(name, &holder) && (holder.is_gateway || holder.name[0] == '\0');
}

/* A copy of another machine's rig file may name the same port, and that machine's gateway. */
static bool is_this_machine(const char *host)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *addresses;
    bool own = false;

    if (getaddrinfo(host, "0", &hints, &addresses) != 0)
        return false;
    for (const struct addrinfo *at = addresses; at && !own; at = at->ai_next) {
        const int descriptor = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);

        own = descriptor >= 0 && bind(descriptor, at->ai_addr, at->ai_addrlen) == 0;
        if (descriptor >= 0)
            close(descriptor);
    }
    freeaddrinfo(addresses);
    return own;
}

/* Each line has a connection of its own, so that a stop on one does not wait for another. */
static sensorhal_status find_detour(sensorhal_rig *rig, const sensorhal_bus *line,
                                    const struct gateway_address *gateway, sensorhal_bus **detour,
                                    sensorhal_error *error)
{
    const bool bracketed = strchr(gateway->host, ':') != NULL;
    char port[TCP_HOST_SIZE + 32];
    char text[1024];

    for (size_t i = 0; i < rig->bus_count; i++) {
        *detour = rig->buses[i];
        if (*detour != line && strcmp((*detour)->name, line->name) == 0)
            return SENSORHAL_OK;
    }
    if (rig->bus_count == RIG_BUSES_MAX)
        return FAIL(error, SENSORHAL_E_RIG, "it has too many buses");
    text_format(port, sizeof port, "modbus://%s%s%s:%u", bracketed ? "[" : "", gateway->host,
                bracketed ? "]" : "", (unsigned)gateway->number);

    const sensorhal_status status =
        bus_create(&(struct bus_setup){.name = line->name, .port = port}, detour, error);
    if (status != SENSORHAL_OK)
        return status;
    rig->buses[rig->bus_count++] = *detour;
    text_format(text, sizeof text,
                "the gateway has %.300s, so this goes through %s, under its rules", line->port_text,
                port);
    (*detour)->announcement = strdup(text);
    return (*detour)->announcement ? SENSORHAL_OK : FAIL_MEMORY(error);
}

static sensorhal_status check_origin(sensorhal_device *device, sensorhal_error *error)
{
    char origin[ORIGIN_SIZE];
    sensorhal_bus_counters counters;
    struct turn turn;

    /* A gateway that hangs is waited for once, and not for each device. */
    sensorhal_bus_get_counters(device->bus, &counters);
    if (counters.timeouts > 0 && counters.answers == 0)
        return FAIL(error, SENSORHAL_E_NO_ANSWER, "nothing answers at its \"listen\"");
    device_turn(device, &turn, PRIORITY_READ, error);

    sensorhal_status status = turn_take(&turn);
    if (status != SENSORHAL_OK)
        return status;
    status = turn_connect(&turn);
    if (status == SENSORHAL_OK)
        status = remote_read_origin(&turn, origin);
    turn_release(&turn);
    if (status != SENSORHAL_OK)
        error_append(error, "; check \"listen\", \"allow\" and \"unit\", and reload the gateway");
    else if (strcmp(origin, device->pinned_origin) != 0)
        return FAIL(error, SENSORHAL_E_MISMATCH,
                    "the gateway at its \"listen\" has %s under that \"unit\"; if the file has "
                    "changed, reload the gateway",
                    origin);
    return status;
}

static sensorhal_status check_settings(const struct section *section,
                                       const struct gateway_address *gateway,
                                       sensorhal_error *error)
{
    if (!section_entry(section, "unit"))
        return FAIL(error, SENSORHAL_E_RIG, "[device %s] has no \"unit\"", section->name);
    if (gateway->number == 0)
        return FAIL(error, SENSORHAL_E_RIG, "its \"listen\" leaves the port number to the system");
    if (!is_this_machine(gateway->host))
        return FAIL(error, SENSORHAL_E_RIG, "its \"listen\" is no address of this machine");
    return SENSORHAL_OK;
}

sensorhal_status rig_take_detour(sensorhal_rig *rig, const struct section *section,
                                 struct device_setup setup, sensorhal_device **device,
                                 sensorhal_error *error)
{
    const struct gateway_address gateway = find_gateway(rig);
    sensorhal_device *const direct = *device;
    sensorhal_device *relayed = NULL;
    sensorhal_bus *detour = NULL;
    sensorhal_error obstacle;
    char address[sizeof direct->identity.address];

    if (!seems_held(&direct->bus->port, &gateway))
        return SENSORHAL_OK;
    unit_scheme.format((uint32_t)setup.modbus_unit, address, sizeof address);
    setup.address = address;

    sensorhal_status status = check_settings(section, &gateway, &obstacle);
    if (status == SENSORHAL_OK)
        status = find_detour(rig, direct->bus, &gateway, &detour, &obstacle);
    if (status == SENSORHAL_OK)
        status = device_create(detour, &setup, &relayed, &obstacle);
    if (status == SENSORHAL_OK) {
        remote_format_origin(relayed->pinned_origin, direct->identity.address,
                             direct->bus->port_text);
        status = check_origin(relayed, &obstacle);
    }
    if (status == SENSORHAL_OK) {
        *device = relayed;
        sensorhal_device_close(direct);
        return SENSORHAL_OK;
    }
    sensorhal_device_close(relayed);
    error_prefix(&obstacle, "this rig file does not lead there: ");
    direct->advice_if_locked = strdup(obstacle.message);
    return direct->advice_if_locked ? SENSORHAL_OK : FAIL_MEMORY(error);
}
