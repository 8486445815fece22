/* Passing a line from one bus to the bus that replaces it. */
#ifndef LIB_BUS_HAND_OVER_H
#define LIB_BUS_HAND_OVER_H

#include "lib/bus/bus.h"

/* Returns whether the two lead to one line, at whatever rate. */
bool bus_has_same_port(const sensorhal_bus *bus, const sensorhal_bus *other);

/* Returns whether the port is open, and is as `successor` would open it. Needs `bus`. */
bool bus_can_pass_port(const sensorhal_bus *bus, const sensorhal_bus *successor);

/* Needs neither bus. */
void bus_pass_counters(sensorhal_bus *bus, sensorhal_bus *successor);

/* Passes on what is known of the line, and the port or else closes it. Needs both buses. */
void bus_hand_over(sensorhal_bus *bus, sensorhal_bus *successor);

#endif
