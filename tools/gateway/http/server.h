/* The HTTP port. */
#ifndef TOOLS_GATEWAY_HTTP_SERVER_H
#define TOOLS_GATEWAY_HTTP_SERVER_H

#include "tools/gateway/http/connections.h"
#include "tools/gateway/shared/monitoring.h"

struct server;

/* Makes a server that does not listen yet. Returns NULL if there is no memory. */
struct server *server_open(const struct monitoring *monitoring, http_connection_allowed_fn allowed,
                           void *user);

/* NULL is ignored. */
void server_close(struct server *server);

/* Listens at "host:port", and tells what it got. Blocks if a name has to be looked up. */
sensorhal_status server_listen(struct server *server, const char *address,
                               struct endpoint_name *name, sensorhal_error *error);

/* To be called for each snapshot. Moves to where its settings say, and never blocks. */
void server_follow(struct server *server);

#endif
