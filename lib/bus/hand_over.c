/* Passing a line from one bus to the bus that replaces it. */
#include "lib/bus/hand_over.h"

#include "lib/bus/connection.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool bus_has_same_port(const sensorhal_bus *bus, const sensorhal_bus *other)
{
    return bus->port.transport == other->port.transport &&
           strcmp(bus->port.target, other->port.target) == 0;
}

/* A link such as those under /dev/serial may have been pointed at another adapter. */
static bool leads_elsewhere(const struct port *port)
{
    struct stat opened;
    struct stat named;

    return fstat(port->descriptor, &opened) == 0 && S_ISCHR(opened.st_mode) &&
           stat(port->target, &named) == 0 && named.st_rdev != opened.st_rdev;
}

bool bus_can_pass_port(const sensorhal_bus *bus, const sensorhal_bus *successor)
{
    return bus->port.descriptor >= 0 && bus->base_baud == successor->base_baud &&
           bus->port.rs485 == successor->port.rs485 && !leads_elsewhere(&bus->port);
}

void bus_pass_counters(sensorhal_bus *bus, sensorhal_bus *successor)
{
    pthread_mutex_lock(&bus->lock);
    pthread_mutex_lock(&successor->lock);
    successor->counters = bus->counters;
    memcpy(successor->lent_name, bus->lent_name, sizeof bus->lent_name);
    pthread_mutex_unlock(&successor->lock);
    pthread_mutex_unlock(&bus->lock);
}

/* A late answer to the old bus's request must be as harmless as it would have been there. */
static void pass_traffic(const sensorhal_bus *bus, sensorhal_bus *successor)
{
    successor->broadcast = bus->broadcast;
    successor->broadcast_ns = bus->broadcast_ns;
    successor->conflicts = bus->conflicts;
    successor->request_number = bus->request_number;
    successor->strays = bus->strays;
    successor->last_byte_ns = bus->last_byte_ns;
    successor->unanswered_since_ns = bus->unanswered_since_ns;
    successor->renewals = bus->renewals;
    successor->has_carried = bus->has_carried;
    successor->advice_given = bus->advice_given;
    successor->pause_ns = bus->pause_ns;
    successor->unsettled = bus->unsettled;
    successor->debtor_count = bus->debtor_count;
    memcpy(successor->debtors, bus->debtors, sizeof bus->debtors);
}

/* What the old bus has given up, such as opening its port, is not passed on, and so tried again. */
void bus_hand_over(sensorhal_bus *bus, sensorhal_bus *successor)
{
    if (bus_can_pass_port(bus, successor))
        bus_pass_port(bus, successor);
    else
        bus_close_port(bus, false);
    successor->port.closing = bus->port.closing;
    bus->port.closing = (struct closing){0};
    free(successor->port.memory);
    successor->port.memory = bus->port.memory;
    bus->port.memory = NULL;
    successor->openings = bus->openings;
    pass_traffic(bus, successor);
    bus_pass_counters(bus, successor);
}
