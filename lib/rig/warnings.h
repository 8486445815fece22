/* Messages about settings that are valid, but will not work as meant. */
#ifndef LIB_RIG_WARNINGS_H
#define LIB_RIG_WARNINGS_H

#include "lib/rig/document.h"

/* All zeros is none. */
struct warnings {
    char **texts;
    size_t count;
};

/* Adds the message in `warning`, with the entry's place before it. */
sensorhal_status warnings_add(struct warnings *warnings, const struct document *document,
                              const struct entry *entry, sensorhal_error *warning,
                              sensorhal_error *error);

void warnings_free(struct warnings *warnings);

#endif
