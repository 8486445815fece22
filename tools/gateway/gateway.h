/* The Modbus TCP gateway: one event loop that serves a rig from its poller's samples. */
#ifndef TOOLS_GATEWAY_GATEWAY_H
#define TOOLS_GATEWAY_GATEWAY_H

#include "tools/gateway/view.h"

#include <sensorhal.h>

/* What these point to must outlive the gateway. */
struct gateway_options {
    const char *rig_path;
    const char *listen;     /* "host:port" in place of the rig file's, or NULL. */
    bool hangup_reloads;    /* Otherwise SIGHUP stops the gateway, as SIGINT and SIGTERM do. */
    bool trace;             /* Log every frame on the lines. */
    const char *log_prefix; /* Goes before each line of the log. May be NULL. */
    int64_t duration_ns;    /* Stop after this long. 0: never. */
    const struct gateway_observer *observers;
    size_t observer_count;
};

/* Loads the rig, listens, takes over the signals, and starts the poller and the observers. */
sensorhal_status gateway_open(const struct gateway_options *options, struct gateway **gateway,
                              sensorhal_error *error);

/* Serves until it is stopped and has answered the writes that were on the wire. */
sensorhal_status gateway_run(struct gateway *gateway, sensorhal_error *error);

/* Lets go of clients and lines. Outputs stay as they are. NULL is ignored. */
void gateway_close(struct gateway *gateway);

#endif
