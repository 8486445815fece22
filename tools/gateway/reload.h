/* Replacing the rig while clients are being served. What could block is done in a thread. */
#ifndef TOOLS_GATEWAY_RELOAD_H
#define TOOLS_GATEWAY_RELOAD_H

#include "tools/gateway/shared/served_rig.h"

#include <pthread.h>
#include <stdatomic.h>

enum reload_phase {
    RELOAD_IDLE,
    RELOAD_LOADING,      /* The thread reads the file. All else goes on as before. */
    RELOAD_DRAINING,     /* The old poller finishes the writes that it has. New ones are held. */
    RELOAD_SWITCHING,    /* The thread stops the old poller and starts the new one. */
    RELOAD_HANDING_OVER, /* Old samples stand in until each device has been read anew. */
};

struct reload {
    enum reload_phase phase;
    bool wanted;
    int64_t began_ns;
    int64_t handover_ends_ms;
    pthread_t thread;
    bool has_thread;
    atomic_bool thread_done;
    /* These belong to the thread while there is one. */
    struct served_rig *other; /* The new rig until the switch, and then the old one. */
    sensorhal_status status;
    sensorhal_error error;
};

/*
 * Takes the next step, if it can be taken yet. To be called often while a reload is wanted or under
 * way. Fails only if the gateway is left without a poller.
 */
sensorhal_status reload_advance(struct gateway *gateway, sensorhal_error *error);

/* Returns whether a write or a stop for this unit has to wait for the reload. */
bool reload_holds(const struct gateway *gateway, unsigned unit, bool is_stop);

/* Waits for the thread, and frees the rig that is not in use. */
void reload_close(struct reload *reload);

#endif
