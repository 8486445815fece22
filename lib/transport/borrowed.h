/* A port that another program on this machine has, and lends through a local socket. */
#ifndef LIB_TRANSPORT_BORROWED_H
#define LIB_TRANSPORT_BORROWED_H

#include "lib/transport/transport.h"

/* Gives the name of the socket through which this port is lent. Returns false if it never is. */
bool borrowed_name(const struct port *port, char name[SENSORHAL_LENT_NAME_SIZE]);

/* Opens the port through its lender if it has one, and else as usual. Sets `via`. */
sensorhal_status borrowed_open_any(struct port *port, const struct deadline *deadline,
                                   sensorhal_error *error);

#endif
