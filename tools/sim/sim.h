/*
 * A simulated serial line or CAN bus with devices on it, served by a thread of its own. Any thread
 * may make any call. docs/simulator.md lists the kinds of device and the control commands.
 */
#ifndef TOOLS_SIM_SIM_H
#define TOOLS_SIM_SIM_H

#include <sensorhal.h>

enum {
    SIM_DEFAULT_BAUD = 57600,
    SIM_BAUD_MIN = 300,
    SIM_BAUD_MAX = 4000000,
    SIM_DEFAULT_BITRATE = 1000000,
    SIM_REPLY_SIZE = 256 * 1024, /* Holds any reply. Most are a few bytes. */
};

/* All zeros is a pseudo-terminal at 57600 baud. */
struct sim_options {
    const char *tcp;  /* Listen on this "HOST:PORT" instead. With port 0 the system picks one. */
    const char *link; /* Keep a symbolic link to the pseudo-terminal here. */
    const char *const *audits; /* Files of "sensorhal audit" to play, up to a NULL. May be NULL. */
    uint32_t baud;
    /* Either of these makes it a CAN bus, as does a first device such as "tec:canopen:5". */
    const char *adapter; /* "lawicel" or "canable". May be NULL. */
    uint32_t bitrate;
    uint64_t seed; /* For noise and faults. */
    bool fast;     /* Bytes take no time. */
    bool detached; /* No port and no thread: the only way in is sim_line_exchange(). */
};

struct sim_line;

/*
 * Starts a line with `devices` such as "tec:2,serial=112". Fails with SENSORHAL_E_INVALID for a
 * mistake in those or in the options, and with SENSORHAL_E_PORT if the port cannot be made.
 */
sensorhal_status sim_line_open(const struct sim_options *options, const char *const *devices,
                               size_t count, struct sim_line **line, sensorhal_error *error);

/* Takes NULL too. */
void sim_line_close(struct sim_line *line);

/* Returns the link if there is one, else "/dev/pts/N" or "tcp://HOST:PORT". */
const char *sim_line_path(const struct sim_line *line);

/* Returns what to open: that path, or on CAN "slcan:PATH[,bitrate=N]". */
const char *sim_line_port(const struct sim_line *line);

/* Returns 0 on a serial line. */
uint32_t sim_line_bitrate(const struct sim_line *line);

/* Runs a control command. `reply` receives the result or, when this returns false, the reason. */
bool sim_line_control(struct sim_line *line, const char *command, char *reply, size_t size);

/* Gives bytes to a detached line, and returns the size of what comes back. Nothing takes time. */
size_t sim_line_exchange(struct sim_line *line, const uint8_t *request, size_t size,
                         uint8_t *answer, size_t capacity);

#endif
