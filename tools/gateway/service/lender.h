/* Lending a command's ports to other commands: a service port on a local socket for each. */
#ifndef TOOLS_GATEWAY_SERVICE_LENDER_H
#define TOOLS_GATEWAY_SERVICE_LENDER_H

#include <sensorhal.h>

struct lender;

/*
 * Serves in a thread of its own, for each of the running poller's buses and whenever that has its
 * port. Returns NULL, with errno set, on failure.
 */
struct lender *lender_start(sensorhal_poller *poller, sensorhal_bus *const *buses, size_t count);

/* Sees the frames through that are under way. To be called before the poller stops. Takes NULL. */
void lender_stop(struct lender *lender);

#endif
