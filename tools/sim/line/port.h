/* The host's end of a simulated line: a pseudo-terminal, or a TCP port. Nothing here blocks. */
#ifndef TOOLS_SIM_LINE_PORT_H
#define TOOLS_SIM_LINE_PORT_H

#include "tools/sim/model/text.h"
#include "tools/sim/sim.h"

#include <limits.h>
#include <sys/socket.h>

enum { PORT_NAME_SIZE = 320, GREETING_SIZE = 1024 };

struct port;

struct port_kind {
    bool (*plug)(struct port *port, struct sim_reply *reply);
    void (*unplug)(struct port *port);
    /* Returns 0 if nothing has come. Changes `*baud` if the host has a say in the rate. */
    size_t (*read)(struct port *port, uint8_t *bytes, size_t size, uint32_t *baud);
    /* What the host has no room for is lost. */
    void (*write)(struct port *port, const uint8_t *bytes, size_t size);
};

struct port {
    const struct port_kind *kind; /* NULL on a detached line. */
    int poller;                   /* The epoll descriptor that wakes the line's thread. */
    int stream;                   /* The master side, or the connection. Else -1. */
    int anchor;                   /* The slave side, or the listening socket. Else -1. */
    bool plugged;
    uint32_t baud;
    char name[PORT_NAME_SIZE];
    char link[PATH_MAX];
    char adapter_name[PATH_MAX + 32]; /* On CAN: "slcan:PATH". */

    struct sockaddr_storage address;
    socklen_t address_size;
    bool stalled;
    char greeting[GREETING_SIZE];
};

extern const struct port_kind sim_pty_port;
extern const struct port_kind sim_tcp_port;

/* Returns the link if there is one, else the name. */
const char *port_path(const struct port *port);

/* Sets `adapter_name` from the present path. */
void port_name_adapter(struct port *port, uint32_t bitrate);

/* Has the line's thread wake when there is something to read. */
bool port_watch(const struct port *port, int descriptor);
void port_ignore(const struct port *port, int descriptor);

/* Closes `*descriptor` unless it is -1, and makes it -1. */
void port_close(const struct port *port, int *descriptor);

#endif
