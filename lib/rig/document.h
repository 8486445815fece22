/* A rig file as sections of keys and values, each with its line, before they have a meaning. */
#ifndef LIB_RIG_DOCUMENT_H
#define LIB_RIG_DOCUMENT_H

#include "lib/base/error.h"
#include "lib/base/textfile.h"

enum {
    RIG_FILE_MAX = 1024 * 1024,
    RIG_LINE_MAX = 4096, /* Bytes, without the comment. */
    RIG_NAME_MAX = 63,   /* Bytes. */
    RIG_BUSES_MAX = 256,
    RIG_DEVICES_MAX = 1024,
    RIG_TABLES_MAX = 248,     /* One for each unit that there can be. */
    RIG_KEYS_MAX = 2048,      /* In one section, */
    RIG_TABLE_KEYS_MAX = 8192 /* unless it is a table. */
};

enum section_kind {
    SECTION_GATEWAY,
    SECTION_MQTT,
    SECTION_BUS,
    SECTION_DEVICE,
    SECTION_TABLE,
    SECTION_KINDS
};

struct entry {
    char *key; /* In lower case. */
    char *value;
    uint32_t number; /* Once checked: a whole number, milliseconds, 1 for "on", or in a table the
                        address. */
    unsigned line;
};

struct section {
    enum section_kind kind;
    char name[RIG_NAME_MAX + 1]; /* Of a bus, a device or a table. */
    unsigned line;
    struct entry *entries;
    size_t count;
};

struct document {
    char *path;
    struct section *sections;
    size_t count;
    size_t count_of[SECTION_KINDS];
};

void document_free(struct document *document);

const char *section_kind_name(enum section_kind kind);

/* Finds a section by its name, which is "" for the kinds that have none. Else returns NULL. */
struct section *document_section(const struct document *document, enum section_kind kind,
                                 const char *name);

/* Return the first entry with the key, else NULL. `section` may be NULL. */
struct entry *section_entry(const struct section *section, const char *key);
const char *section_text(const struct section *section, const char *key);
uint32_t section_number(const struct section *section, const char *key, uint32_t otherwise);

/* Replaces an entry's value, which may be among the arguments. */
sensorhal_status entry_respell(struct entry *entry, sensorhal_error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Puts "FILE:LINE: " before a failure's message, and returns SENSORHAL_E_RIG for a mistake. */
sensorhal_status document_blame(const struct document *document, unsigned line,
                                sensorhal_status status, sensorhal_error *error);

/* Does the same with "FILE:LINE: KEY: ". */
sensorhal_status document_blame_entry(const struct document *document, const struct entry *entry,
                                      sensorhal_status status, sensorhal_error *error);

/* For `return MISTAKE(document, line, error, format, ...)`. */
#define MISTAKE(document, line, error, ...)                                            \
    (document_blame(document, line, FAIL(error, SENSORHAL_E_RIG, __VA_ARGS__), error), \
     SENSORHAL_E_RIG)

/* Ends a message with the one of `names` that `word` is a near miss of, or else with all. */
void advise_names(sensorhal_error *error, const char *word, const char *const *names, size_t count);

#endif
