/*
 * What the broker was last told, and so what is due.
 *
 * There is no queue. What a slow broker has not taken stays due, and goes out with the value that
 * it has by then. So memory depends on the rig alone.
 */
#ifndef TOOLS_GATEWAY_MQTT_PUBLISHER_H
#define TOOLS_GATEWAY_MQTT_PUBLISHER_H

#include "tools/gateway/mqtt/messages.h"

/* All zero is empty. */
struct publisher {
    uint64_t rig;
    size_t count; /* The snapshot's devices in its order, then those that a reload has removed. */
    struct published *devices;
    size_t next_device; /* Where the samples were broken off, so that all get their turn. */
    size_t next_point;
    size_t devices_online;
    int64_t told_ms; /* When the gateway's state was published. 0: not on this connection. */
};

/* Returns false if it cannot take a message now. */
typedef bool (*publisher_send_fn)(const struct message *message, void *user);

/* Sends what is due, states first, until `send` takes no more. */
void publisher_publish(struct publisher *publisher, const struct snapshot *snapshot,
                       publisher_send_fn send, void *user);

/*
 * Leaves no device online under `prefix`. If a reload has come in between, their states are
 * removed, since they will be published elsewhere or not at all.
 */
void publisher_sign_off(const struct publisher *publisher, const struct snapshot *snapshot,
                        const char *prefix, publisher_send_fn send, void *user);

/* Takes note that the broker has a device's state. It is removed unless the rig has that device. */
void publisher_note_retained(struct publisher *publisher, const char name[RIG_NAME_SIZE]);

/* Makes everything due, as for a new connection. */
void publisher_forget(struct publisher *publisher);

void publisher_clear(struct publisher *publisher);

#endif
