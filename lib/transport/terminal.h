/* A serial port's settings, through the kernel's own termios, which has rates as numbers. */
#ifndef LIB_TRANSPORT_TERMINAL_H
#define LIB_TRANSPORT_TERMINAL_H

#include <sensorhal.h>

/* All that decides how bytes pass. It has no padding, so two can be compared with memcmp(). */
struct terminal {
    uint32_t baud;
    uint32_t flags[4];
    uint32_t least_read;
    int32_t discipline;
};

/* These return false, with errno set, if the port fails. */

bool terminal_get(int descriptor, struct terminal *terminal);

/*
 * Asks for 8N1 at this rate, without flow control and without any processing of the bytes, and
 * gives what the port then has. A driver takes another rate without a word.
 */
bool terminal_set(int descriptor, uint32_t baud, struct terminal *terminal);

#endif
