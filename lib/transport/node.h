/* Ports that are a device node or an interface, and options that follow it after commas. */
#ifndef LIB_TRANSPORT_NODE_H
#define LIB_TRANSPORT_NODE_H

#include "lib/transport/transport.h"

#include <limits.h>

struct node_option {
    const char *name;  /* NULL ends a table. */
    const char *takes; /* For messages: "0 to 3". */
    uint32_t *value;   /* Left alone unless the option is given. */
    uint32_t least;
    uint32_t most;
    const char *const *words; /* Up to a NULL. If there are any, the value is an index into them. */
};

/* Reads "/dev/spidev0.0,mode=1,clock=250000". Fails with SENSORHAL_E_INVALID. No I/O. */
sensorhal_status node_parse(const char *target, const struct node_option *options,
                            char path[PATH_MAX], sensorhal_error *error);

/* Opens and locks a node. `kind` is the kernel's module and `group` the node's usual group. */
sensorhal_status node_open(const char *path, const char *kind, const char *group, int *descriptor,
                           sensorhal_error *error);

/* A transport's `close`, for a state that is one allocation. */
void node_close(struct port *port);

/*
 * Sleeps until `at_ns` or the deadline, whichever is first, and returns SENSORHAL_OK,
 * SENSORHAL_E_TIMEOUT or SENSORHAL_E_CANCELLED.
 */
sensorhal_status node_wait(const struct deadline *deadline, int64_t at_ns);

#endif
