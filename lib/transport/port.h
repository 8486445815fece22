/* The list of transports, and a port as users write it. */
#ifndef LIB_TRANSPORT_PORT_H
#define LIB_TRANSPORT_PORT_H

#include "lib/transport/transport.h"

enum { BITS_PER_BYTE = 10 /* With the start and the stop bit. */ };

/*
 * Splits "PREFIX TARGET @BAUD" into a closed port, whose `baud` is 0 if none is given. Fails with
 * SENSORHAL_E_INVALID. The caller frees `port->target`.
 */
sensorhal_status port_parse(const char *text, struct port *port, sensorhal_error *error);

/* Copies the path of a port's device node, without any options, into PATH_MAX bytes. */
void port_get_path(const struct port *port, char *path);

/* Returns how long a byte keeps the line, where that has this baud rate. No I/O. */
int64_t port_byte_ns(const struct port *port, uint32_t baud);

/* Fails with SENSORHAL_E_INVALID for a rate that no serial line has. */
sensorhal_status port_check_baud(uint32_t baud, sensorhal_error *error);

/* Fails with SENSORHAL_E_UNSUPPORTED unless the rate that a port has taken is near enough. */
sensorhal_status port_confirm_baud(uint32_t wanted, uint32_t taken, sensorhal_error *error);

/* Explains the errno of opening or locking a device node, whose usual group is `group`. */
sensorhal_status port_cannot_open(const char *path, int cause, const char *group,
                                  sensorhal_error *error);

#endif
