/* Topics and payloads. Each call returns false if memory has run out. */
#ifndef TOOLS_GATEWAY_MQTT_MESSAGES_H
#define TOOLS_GATEWAY_MQTT_MESSAGES_H

#include "tools/gateway/shared/snapshot.h"

struct message {
    char topic[4608]; /* A line of the rig file, and two escaped names. */
    char payload[4096];
    size_t size;
    bool retained;
};

bool message_of_sample(struct message *message, const char *prefix,
                       const struct seen_device *device, const struct seen_point *point);

/* A device's state. With a `farewell`, it is offline for that reason. */
bool message_of_device(struct message *message, const char *prefix,
                       const struct seen_device *device, int64_t time_ns, const char *farewell);

/* Has the broker forget a device's state. */
bool message_of_removal(struct message *message, const char *prefix, const char *device);

/* Writes the filter that matches the states of all devices. */
void message_filter_of_states(struct message *message, const char *prefix);

/* Gives the name of the device if this is its state under `prefix`, as a gateway publishes it. */
bool message_is_state(const char *topic, const void *payload, size_t size, const char *prefix,
                      char device[RIG_NAME_SIZE]);

/* The gateway's state, online and offline. */
bool message_of_presence(struct message *message, const char *prefix,
                         const struct snapshot *snapshot);
bool message_of_absence(struct message *message, const char *prefix, const char *reason);

#endif
