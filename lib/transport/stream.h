/* I/O on a non-blocking descriptor, shared by serial ports, pseudo-terminals and sockets. */
#ifndef LIB_TRANSPORT_STREAM_H
#define LIB_TRANSPORT_STREAM_H

#include "lib/transport/transport.h"

#include <sys/types.h>

typedef ssize_t stream_write_fn(int descriptor, const void *bytes, size_t size);

sensorhal_status stream_send(struct port *port, stream_write_fn *put, const uint8_t *bytes,
                             size_t size, const struct deadline *deadline, sensorhal_error *error);

sensorhal_status stream_receive(struct port *port, uint8_t *bytes, size_t capacity, size_t *size,
                                const struct deadline *deadline, sensorhal_error *error);

#endif
