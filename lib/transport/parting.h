/* Why a serial server has ended a connection. */
#ifndef LIB_TRANSPORT_PARTING_H
#define LIB_TRANSPORT_PARTING_H

#include <sensorhal.h>

/* The line of plain text that a server has sent last. Starts as all zeros. */
struct parting {
    char text[120];
    size_t length;
    bool closed; /* The next character begins another line. */
    bool ended;  /* By a line feed. A device's frame of text ends without one. */
};

void parting_hear(struct parting *parting, const uint8_t *bytes, size_t size);

/* Adds the server's own reason, or the likely one, to the error of a connection that has ended. */
sensorhal_status parting_explain(const struct parting *parting, sensorhal_error *error);

#endif
