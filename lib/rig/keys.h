/* The keys that each kind of section takes. */
#ifndef LIB_RIG_KEYS_H
#define LIB_RIG_KEYS_H

#include "lib/rig/document.h"

/* A device also has keys that are made of a point's name. */
enum point_key {
    POINT_KEY_NONE,
    POINT_KEY_USER, /* user.NAME */
    POINT_KEY_UNIT, /* CHANNEL.POINT.unit */
    POINT_KEY_MIN,
    POINT_KEY_MAX
};

enum point_key point_key_of(const char *key);

/* Refuses unknown, repeated, empty and missing keys, and checks each value that stands alone. */
sensorhal_status keys_check(const struct document *document, sensorhal_error *error);

/* Returns the default of a [gateway] or [mqtt] key, or NULL. */
const char *keys_default(enum section_kind kind, const char *name);

#endif
