/* What a gateway is started with. */
#ifndef TOOLS_GATEWAY_OPTIONS_H
#define TOOLS_GATEWAY_OPTIONS_H

#include <sensorhal.h>

struct event_base;
struct gateway;

/* Such as a status page. It runs in the loop, so it must not block. Any function may be NULL. */
struct gateway_observer {
    /* The rig is being polled and the loop is about to run. On failure, `stop` is not called. */
    sensorhal_status (*start)(void *user, const struct gateway *gateway, struct event_base *base,
                              sensorhal_error *error);
    /* A reload is about to replace the rig. Its buses, devices and strings must be forgotten. */
    void (*rig_leaving)(void *user);
    /* Follows at once, with the new rig in place. An observer that cannot follow logs why. */
    void (*rig_changed)(void *user);
    /* The loop has ended. Rig and log are still there. Events on the base must be freed. */
    void (*stop)(void *user);
    void *user;
};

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

#endif
