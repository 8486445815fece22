/* CAN ports as transports. The bus gets only what concerns its requests; the rest is noted here. */
#ifndef PROTOCOLS_CANOPEN_PORT_H
#define PROTOCOLS_CANOPEN_PORT_H

#include "protocols/canopen/network.h"

/* Returns what is known of a CAN port's bus, borrowed or not, or NULL when out of memory. */
struct canopen_network *canopen_network_of(struct port *port);

#endif
