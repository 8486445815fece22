/* Opening, closing and setting the port of a bus. */
#ifndef LIB_BUS_CONNECTION_H
#define LIB_BUS_CONNECTION_H

#include "lib/bus/bus.h"

/* Closes the port. With `failed`, it counts as having gone. For the holder. */
void bus_close_port(sensorhal_bus *bus, bool failed);

/*
 * Opens the port unless it is open. Nothing else does, so that no transaction can reach a device on
 * a connection on which it was not identified.
 */
sensorhal_status turn_connect(struct turn *turn);

/* Returns the present rate, or 0 for a port whose rate is not set from here. */
uint32_t turn_baud(const struct turn *turn);

enum wiring turn_wiring(const struct turn *turn);

/* Changes the rate of an open port, if it differs. */
sensorhal_status turn_set_baud(struct turn *turn, uint32_t baud);

/* Returns how long that many bytes take on the line. */
int64_t turn_wire_ns(const struct turn *turn, size_t bytes);

#endif
