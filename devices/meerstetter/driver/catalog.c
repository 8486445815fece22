/* Looking parameters up in a family's tables. */
#include "devices/meerstetter/driver/catalog.h"

#include "lib/base/text.h"

#include <string.h>

enum { NAMES_MAX = 512 };

const struct mecom_entry *catalog_next(const struct mecom_entry *const *tables,
                                       const struct mecom_entry *previous)
{
    const struct mecom_entry *next = NULL;
    bool passed = false;

    for (; *tables; tables++) {
        for (const struct mecom_entry *entry = *tables; entry->name; entry++) {
            const bool later =
                !previous || entry->id > previous->id || (entry->id == previous->id && passed);

            if (later && (!next || entry->id < next->id))
                next = entry;
            passed |= entry == previous;
        }
    }
    return next;
}

static bool applies(const struct mecom_entry *entry, const struct edition *edition)
{
    const uint16_t *model = entry->models;

    while (model && *model != 0 && *model != edition->type)
        model++;
    if ((model && *model == 0) || (entry->flags & UNSETTLED && !edition->unsettled))
        return false;
    return edition->firmware >= entry->since &&
           (entry->before == 0 || (edition->firmware != 0 && edition->firmware < entry->before));
}

/* Goes by `name`, or without one by `id`. Without an edition, every row applies. */
static const struct mecom_entry *find(const struct mecom_entry *const *tables,
                                      const struct edition *edition, const char *name, uint16_t id)
{
    for (; *tables; tables++) {
        for (const struct mecom_entry *entry = *tables; entry->name; entry++) {
            if ((name ? text_same(name, entry->name) : id == entry->id) &&
                (edition ? applies(entry, edition) : !(entry->flags & UNSETTLED)))
                return entry;
        }
    }
    return NULL;
}

const struct mecom_entry *catalog_by_id(const struct edition *edition, uint16_t id)
{
    return find(edition->tables, edition, NULL, id);
}

const struct mecom_entry *catalog_by_name(const struct edition *edition, const char *name)
{
    return find(edition->tables, edition, name, 0);
}

const struct mecom_entry *catalog_any(const struct mecom_entry *const *tables, const char *name)
{
    return find(tables, NULL, name, 0);
}

static const char *suggest(const struct edition *edition, const char *name)
{
    const char *names[NAMES_MAX];
    size_t count = 0;

    for (const struct mecom_entry *const *table = edition->tables; *table; table++) {
        for (const struct mecom_entry *entry = *table; entry->name && count < NAMES_MAX; entry++) {
            if (applies(entry, edition))
                names[count++] = entry->name;
        }
    }

    const int nearest = sensorhal_name_suggest(name, names, count);
    return nearest < 0 ? NULL : names[nearest];
}

static sensorhal_status unknown_name(const struct edition *edition, const char *name,
                                     sensorhal_error *error)
{
    const struct mecom_entry *const other = catalog_any(edition->tables, name);
    const char *const near_miss = suggest(edition, name);

    if (other) {
        const bool gone = other->before != 0 && edition->firmware >= other->before;
        const unsigned version = gone ? other->before : other->since;

        return FAIL(error, SENSORHAL_E_NOT_FOUND, "this firmware has no %s, which %s with %u.%02u",
                    other->name, gone ? "went" : "came", version / 100, version % 100);
    }
    if (near_miss)
        return FAIL(error, SENSORHAL_E_NOT_FOUND, "there is no parameter \"%s\"; did you mean %s?",
                    name, near_miss);
    return FAIL(error, SENSORHAL_E_NOT_FOUND,
                "there is no parameter \"%s\"; \"sensorhal mecom list\" shows the names", name);
}

static bool is_number_up_to(const char *text, uint32_t most, uint32_t *number)
{
    const char *const rest = text_scan_unsigned(text, most, number);

    return rest && *rest == '\0';
}

sensorhal_status catalog_resolve(const struct edition *edition, const char *text,
                                 const struct mecom_entry **entry, uint16_t *id, uint8_t *instance,
                                 sensorhal_error *error)
{
    const size_t length = strcspn(text, ":");
    const bool by_id = *text >= '0' && *text <= '9';
    char name[2 * SENSORHAL_NAME_SIZE];
    uint32_t number = 0;
    uint32_t which = 1;

    text_copy(name, length < sizeof name ? length + 1 : sizeof name, text);
    if (length == 0 || length >= sizeof name ||
        (by_id && !is_number_up_to(name, UINT16_MAX, &number)) ||
        (text[length] == ':' && !is_number_up_to(text + length + 1, UINT8_MAX, &which)) ||
        which == 0)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" is not a parameter; write a name or an ID up to 65535, and perhaps "
                    "an instance from 1 to 255, as in kp:2 or 3010:2",
                    text);
    *entry = by_id ? catalog_by_id(edition, (uint16_t)number) : catalog_by_name(edition, name);
    if (!by_id && !*entry)
        return unknown_name(edition, name, error);
    *id = *entry ? (*entry)->id : (uint16_t)number;
    *instance = (uint8_t)which;
    return SENSORHAL_OK;
}

bool entry_is_enumerated(const struct mecom_entry *entry)
{
    return entry->labels || entry->flags & NAMELESS;
}

const char *const *entry_labels(const struct mecom_entry *entry, const struct edition *edition)
{
    if (entry->flags & UNPROVEN)
        return NULL;
    return edition->unsettled && (entry->since != 0 || entry->before != 0) ? NULL : entry->labels;
}

bool entry_marks(uint32_t values, double number)
{
    return number >= 0 && number < 32 && values & VALUE((unsigned)number);
}

int label_count(const char *const *labels)
{
    int count = 0;

    while (labels && labels[count])
        count++;
    return count;
}

const char *label_of(const char *const *labels, double value)
{
    for (int i = 0; labels && labels[i]; i++) {
        if (i == value && labels[i][0] != '\0')
            return labels[i];
    }
    return NULL;
}

int label_find(const char *const *labels, const char *name)
{
    for (int i = 0; labels && labels[i] && *name != '\0'; i++) {
        if (text_same(labels[i], name))
            return i;
    }
    return -1;
}
