/* TCP addresses as text, and sockets that listen on them. */
#ifndef TOOLS_GATEWAY_SHARED_ENDPOINT_H
#define TOOLS_GATEWAY_SHARED_ENDPOINT_H

#include <sensorhal.h>
#include <sys/socket.h>

enum { ENDPOINT_HOST_SIZE = 48, ENDPOINT_TEXT_SIZE = 64 };

struct endpoint {
    struct sockaddr_storage address;
    socklen_t size;
};

struct endpoint_name {
    char host[ENDPOINT_HOST_SIZE]; /* Numeric. An IPv4 peer of an IPv6 socket shows as IPv4. */
    char text[ENDPOINT_TEXT_SIZE]; /* "host:port" or "[host]:port" */
    uint16_t port;
};

/* Copies the host of "host:port" into NI_MAXHOST bytes. Returns the port's text, or NULL. */
const char *endpoint_split(const char *text, char *host);

/* Reads "host:port" or "[host]:port". Blocks if the host is a name that has to be looked up. */
sensorhal_status endpoint_resolve(const char *text, struct endpoint *endpoint,
                                  sensorhal_error *error);

/* Names a socket of this machine, in the abstract namespace. It carries whole messages. */
void endpoint_make_local(const char *name, struct endpoint *endpoint);

bool endpoint_equals(const struct endpoint *a, const struct endpoint *b);

void endpoint_get_name(const struct endpoint *endpoint, struct endpoint_name *name);

/*
 * Makes a listening socket that does not block, and gives the address that it got. "[::]" takes
 * IPv4 as well. Fails with SENSORHAL_E_PORT.
 */
sensorhal_status endpoint_listen(const struct endpoint *endpoint, int *descriptor,
                                 struct endpoint *bound, sensorhal_error *error);

#endif
