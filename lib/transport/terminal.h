/* Setting up, with termios, a port that libserialport does not know, such as a pseudo-terminal. */
#ifndef LIB_TRANSPORT_TERMINAL_H
#define LIB_TRANSPORT_TERMINAL_H

#include <sensorhal.h>

/* Sets 8N1 at this rate, without flow control and without any processing of the bytes. */
sensorhal_status terminal_configure(int descriptor, uint32_t baud, sensorhal_error *error);

#endif
