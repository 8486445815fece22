/* Topics and payloads. */
#include "tools/gateway/mqtt/messages.h"

#include "tools/gateway/shared/encode.h"

#include <mosquitto.h>
#include <stdio.h>
#include <string.h>

/* Adds a name as one level. What MQTT gives a meaning to, or forbids, is escaped as in a URL. */
static bool add_level(struct message *message, const char *name)
{
    const size_t length = strlen(name);
    const bool is_fit = mosquitto_validate_utf8(name, (int)length) == MOSQ_ERR_SUCCESS;
    char *out = message->topic + strlen(message->topic);

    if (out + 3 * length + 2 > message->topic + sizeof message->topic)
        return false;
    *out++ = '/';
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        if (strchr("/+#%", *at) || (!is_fit && (*at < ' ' || *at > '~')))
            out += snprintf(out, sizeof "%FF", "%%%02X", *at);
        else
            *out++ = (char)*at;
    }
    *out = '\0';
    return true;
}

static bool address(struct message *message, const char *prefix, const char *device,
                    const char *last, bool retained)
{
    snprintf(message->topic, sizeof message->topic, "%s", prefix);
    message->retained = retained;
    message->size = 0;
    return (!device || add_level(message, device)) && add_level(message, last);
}

static bool fill(struct message *message, json_t *payload)
{
    message->size = json_dumpb(payload, message->payload, sizeof message->payload, TO_JSON_FLAGS);
    json_decref(payload);
    return message->size > 0 && message->size <= sizeof message->payload;
}

bool message_of_sample(struct message *message, const char *prefix,
                       const struct seen_device *device, const struct seen_point *point)
{
    return address(message, prefix, device->name, point->info.name, false) &&
           fill(message, encode_sample(device, point));
}

bool message_of_device(struct message *message, const char *prefix,
                       const struct seen_device *device, int64_t time_ns, const char *farewell)
{
    if (!address(message, prefix, device->name, "state", true))
        return false;

    json_t *state =
        encode_join(encode_device(device), json_pack("{s:o}", "time", to_json_time(time_ns)));
    if (farewell)
        state = encode_join(state, json_pack("{s:s, s:s}", "state", "offline", "reason", farewell));
    return fill(message, state);
}

bool message_of_removal(struct message *message, const char *prefix, const char *device)
{
    return address(message, prefix, device, "state", true);
}

void message_filter_of_states(struct message *message, const char *prefix)
{
    snprintf(message->topic, sizeof message->topic, "%s/+/state", prefix);
}

/* The state of a gateway whose topic is one level below ours looks the same, but for its payload.
 */
bool message_is_state(const char *topic, const void *payload, size_t size, const char *prefix,
                      char device[RIG_NAME_SIZE])
{
    struct message ours;
    json_t *const state = size <= sizeof ours.payload ? json_loadb(payload, size, 0, NULL) : NULL;
    const char *const name = json_string_value(json_object_get(state, "device"));
    const bool is_state = name && strlen(name) < RIG_NAME_SIZE && json_object_get(state, "bus") &&
                          message_of_removal(&ours, prefix, name) && strcmp(ours.topic, topic) == 0;

    if (is_state)
        snprintf(device, RIG_NAME_SIZE, "%s", name);
    json_decref(state);
    return is_state;
}

bool message_of_presence(struct message *message, const char *prefix,
                         const struct snapshot *snapshot)
{
    /* clang-format off */
    return address(message, prefix, NULL, "state", true) &&
           fill(message, json_pack("{s:s, s:o, s:s, s:o, s:o, s:o, s:o}",
                                   "state", "online",
                                   "host", encode_text(snapshot->host),
                                   "version", sensorhal_version(),
                                   "started", to_json_time(snapshot->counters.started_ns),
                                   "devices", encode_count(snapshot->device_count),
                                   "devices_online", encode_count(snapshot_devices_online(snapshot)),
                                   "time", to_json_time(snapshot->time_ns)));
    /* clang-format on */
}

bool message_of_absence(struct message *message, const char *prefix, const char *reason)
{
    return address(message, prefix, NULL, "state", true) &&
           fill(message, json_pack("{s:s, s:s}", "state", "offline", "reason", reason));
}
