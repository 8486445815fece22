/* Replacing the rig while clients are being served. What could block is done in a thread. */
#ifndef TOOLS_GATEWAY_RELOAD_H
#define TOOLS_GATEWAY_RELOAD_H

#include "tools/gateway/modbus/server.h"
#include "tools/gateway/notify.h"
#include "tools/gateway/options.h"
#include "tools/gateway/service/ports.h"

#include <pthread.h>
#include <stdatomic.h>

enum reload_phase {
    RELOAD_IDLE,
    RELOAD_LOADING,      /* The thread reads the file. All else goes on as before. */
    RELOAD_DRAINING,     /* The old poller finishes the writes that it has. New ones are held. */
    RELOAD_HANDING_OVER, /* The new rig is served. The thread waits for the old one's lines to end.
                          */
};

struct reload {
    /* Set by its owner. */
    const struct gateway_options *options;
    const struct notifier *notifier;
    struct modbus_server *server; /* Whose rig it replaces. */
    struct service_ports *services;
    bool wanted;
    bool stopping; /* What is under way is brought to an end. */

    enum reload_phase phase;
    int64_t began_ns;
    int64_t handover_ends_ms;
    pthread_t thread;
    bool has_thread;
    atomic_bool thread_done;
    /* These belong to the thread while there is one. */
    struct served_rig *other; /* The new rig until the switch, and then the old one until closed. */
    sensorhal_status status;
    sensorhal_error error;
};

/*
 * Takes the next step, if it can be taken yet. To be called often while a reload is wanted or under
 * way. Fails only if the gateway cannot go on.
 */
sensorhal_status reload_advance(struct reload *reload, sensorhal_error *error);

/* Waits for the thread, and frees the rig that is not in use. */
void reload_close(struct reload *reload);

#endif
