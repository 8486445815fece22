/* A TCP connection, for the transports on top of one. */
#ifndef LIB_TRANSPORT_TCP_H
#define LIB_TRANSPORT_TCP_H

#include "lib/transport/transport.h"

enum { TCP_HOST_SIZE = 256 };

/* Reads "HOST:PORT" or "[IPv6]:PORT". Leaves `number` alone if the target has none. */
bool tcp_split(const char *target, char host[TCP_HOST_SIZE], uint32_t *number);

/* Checks "HOST", "HOST:PORT" or "[IPv6]:PORT". */
sensorhal_status tcp_check(const char *target, sensorhal_error *error);

/* Connects to the port's target, at `usual_number` if that names no port number. */
sensorhal_status tcp_connect(struct port *port, uint16_t usual_number,
                             const struct deadline *deadline, sensorhal_error *error);

void tcp_close(struct port *port);
sensorhal_status tcp_send(struct port *port, const uint8_t *bytes, size_t size,
                          const struct deadline *deadline, sensorhal_error *error);
bool tcp_retract(struct port *port);

#endif
