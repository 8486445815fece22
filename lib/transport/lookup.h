/* Finding a host's addresses by a deadline, which getaddrinfo() does not have. */
#ifndef LIB_TRANSPORT_LOOKUP_H
#define LIB_TRANSPORT_LOOKUP_H

#include "lib/transport/deadline.h"

#include <netdb.h>

/* A question that a thread of its own is putting to the name server. */
struct host_lookup;

/*
 * Gives the addresses, for freeaddrinfo(). A lookup that outlasts the deadline stays in `*pending`,
 * which starts as NULL, and the next call for the same host goes on with it. So a slow name server
 * still gets its answer through, and a dead one costs one thread.
 */
sensorhal_status lookup_host(struct host_lookup **pending, const char *host, uint16_t port,
                             const struct deadline *deadline, struct addrinfo **addresses,
                             sensorhal_error *error);

/* Leaves a lookup to end by itself. NULL is ignored. */
void lookup_abandon(struct host_lookup *lookup);

#endif
