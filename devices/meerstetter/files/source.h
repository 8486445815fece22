/* A user's file on its way through a parser, with messages that name file and line. */
#ifndef DEVICES_MEERSTETTER_FILES_SOURCE_H
#define DEVICES_MEERSTETTER_FILES_SOURCE_H

#include "lib/base/error.h"
#include "lib/base/textfile.h"

enum {
    SOURCE_NAME_SIZE = 256,
    SOURCE_ITEMS_MAX = 100000, /* Rows or settings. No device holds nearly as many. */
};

struct source {
    const char *name;
    struct textfile file; /* Its `line` is the one that messages name. */
    sensorhal_error *error;
};

/* Reads the file at `path`. Free `source->file` in any case. */
sensorhal_status source_open(struct source *source, const char *path, sensorhal_error *error);

/* Takes the next line that is not blank, trimmed, or returns NULL after the last. */
char *source_next_line(struct source *source);

/* Puts file and line before a message, and returns SENSORHAL_E_INVALID. Line 0 is left out. */
sensorhal_status source_blame(const struct source *source);

/* For `return SOURCE_FAIL(source, format, ...)`. */
#define SOURCE_FAIL(source, ...)                                                         \
    (error_set((source)->error, SENSORHAL_E_INVALID, __VA_ARGS__), source_blame(source), \
     SENSORHAL_E_INVALID)

/*
 * Returns `list` with room for one more than `count` items, or NULL when out of memory; then `list`
 * is as it was. Only this function may have made it.
 */
void *list_grow(void *list, size_t count, size_t item_size);

#endif
