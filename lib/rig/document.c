/* Looking things up in a rig file's sections, and saying where a mistake is. */
#include "lib/rig/document.h"

#include "lib/base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

void document_free(struct document *document)
{
    for (size_t i = 0; i < document->count; i++) {
        struct section *const section = &document->sections[i];

        for (size_t j = 0; j < section->count; j++) {
            free(section->entries[j].key);
            free(section->entries[j].value);
        }
        free(section->entries);
    }
    free(document->sections);
    free(document->path);
    *document = (struct document){0};
}

const char *section_kind_name(enum section_kind kind)
{
    static const char *const names[SECTION_KINDS] = {
        [SECTION_GATEWAY] = "gateway", [SECTION_MQTT] = "mqtt",   [SECTION_BUS] = "bus",
        [SECTION_DEVICE] = "device",   [SECTION_TABLE] = "table",
    };

    return names[kind];
}

struct section *document_section(const struct document *document, enum section_kind kind,
                                 const char *name)
{
    for (size_t i = 0; i < document->count; i++) {
        if (document->sections[i].kind == kind && text_same(document->sections[i].name, name))
            return &document->sections[i];
    }
    return NULL;
}

struct entry *section_entry(const struct section *section, const char *key)
{
    for (size_t i = 0; section && i < section->count; i++) {
        if (strcmp(section->entries[i].key, key) == 0)
            return &section->entries[i];
    }
    return NULL;
}

const char *section_text(const struct section *section, const char *key)
{
    const struct entry *const entry = section_entry(section, key);

    return entry ? entry->value : NULL;
}

uint32_t section_number(const struct section *section, const char *key, uint32_t otherwise)
{
    const struct entry *const entry = section_entry(section, key);

    return entry ? entry->number : otherwise;
}

sensorhal_status entry_respell(struct entry *entry, sensorhal_error *error, const char *format, ...)
{
    char text[PATH_MAX + RIG_LINE_MAX];
    va_list arguments;

    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);

    char *const value = strdup(text);
    if (!value)
        return FAIL_MEMORY(error);
    free(entry->value);
    entry->value = value;
    return SENSORHAL_OK;
}

sensorhal_status document_blame(const struct document *document, unsigned line,
                                sensorhal_status status, sensorhal_error *error)
{
    if (status == SENSORHAL_OK || status == SENSORHAL_E_SYSTEM)
        return status;
    error_prefix(error, "%.400s:%u: ", document->path, line);
    return error_restate(error, SENSORHAL_E_RIG);
}

sensorhal_status document_blame_entry(const struct document *document, const struct entry *entry,
                                      sensorhal_status status, sensorhal_error *error)
{
    if (status != SENSORHAL_OK)
        error_prefix(error, "%s: ", entry->key);
    return document_blame(document, entry->line, status, error);
}

void advise_names(sensorhal_error *error, const char *word, const char *const *names, size_t count)
{
    enum { LISTED_MAX = 16 };
    const int meant = sensorhal_name_suggest(word, names, count);

    if (meant >= 0) {
        error_append(error, "; did you mean \"%s\"?", names[meant]);
        return;
    }
    for (size_t i = 0; i < count && i < LISTED_MAX; i++)
        error_append(error, "%s%s", i == 0 ? "; use " : i + 1 < count ? ", " : " or ", names[i]);
    if (count > LISTED_MAX)
        error_append(error, " or one of %zu more", count - LISTED_MAX);
}
