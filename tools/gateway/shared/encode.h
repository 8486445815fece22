/* The JSON that HTTP and MQTT have in common. A call that returns NULL has run out of memory. */
#ifndef TOOLS_GATEWAY_SHARED_ENCODE_H
#define TOOLS_GATEWAY_SHARED_ENCODE_H

#include "tools/common/json.h"
#include "tools/gateway/shared/snapshot.h"

/* Gives null for an empty text. */
json_t *encode_text(const char *text);

json_t *encode_count(uint64_t count);

/* Adds the fields of `more` to `object` and returns it. Takes over both, even if one is NULL. */
json_t *encode_join(json_t *object, json_t *more);

/* A sample, as "sensorhal get --json" prints it. */
json_t *encode_sample(const struct seen_device *device, const struct seen_point *point);

/* A device's state and identity. */
json_t *encode_device(const struct seen_device *device);

#endif
