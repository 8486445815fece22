/* From a [table] section to a table. */
#include "lib/rig/tables.h"

#include "lib/base/text.h"
#include "lib/rig/syntax.h"
#include "lib/rig/tags.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TYPES = SENSORHAL_UINT32 + 1, FIRST_REFERENCE = 40001, LAST_REFERENCE = 49999 };

static const double least_scale = 1e-9;
static const double most_scale = 1e9;

struct row {
    sensorhal_table_entry entry;
    const struct entry *source; /* Its value has become the tag's name. */
};

struct sensorhal_table {
    const struct section *section;
    size_t count;
    struct row rows[];
};

static sensorhal_status take_scale(const char *word, sensorhal_table_entry *entry,
                                   sensorhal_error *error)
{
    if (entry->kind != SENSORHAL_TAG_VALUE && entry->kind != SENSORHAL_TAG_AGE)
        return FAIL(error, SENSORHAL_E_RIG,
                    "only a point's value or an age can be scaled; remove \"%.64s\"", word);
    if (sensorhal_number_parse(word + 1, &entry->scale, NULL) != SENSORHAL_OK ||
        entry->scale < least_scale || entry->scale > most_scale)
        return FAIL(error, SENSORHAL_E_RIG,
                    "\"%.64s\" is no scale; write x and a number from 1e-9 to 1e9, as in x100",
                    word);
    return SENSORHAL_OK;
}

static sensorhal_status take_type(const char *word, sensorhal_table_entry *entry,
                                  sensorhal_error *error)
{
    const char *names[TYPES];

    for (int type = 0; type < TYPES; type++) {
        names[type] = sensorhal_register_type_name((sensorhal_register_type)type);
        if (text_same(word, names[type])) {
            entry->type = type;
            return SENSORHAL_OK;
        }
    }
    error_set(error, SENSORHAL_E_RIG, "\"%.64s\" is neither a type nor a scale such as x100", word);
    advise_names(error, word, names, TYPES);
    return SENSORHAL_E_RIG;
}

/* Reads what follows the tag's name. */
static sensorhal_status take_format(char *rest, sensorhal_table_entry *entry,
                                    sensorhal_error *error)
{
    const char *word = syntax_take_word(&rest);
    sensorhal_status status = SENSORHAL_OK;

    entry->scale = 1;
    if (*word != '\0' && !text_after(word, "x")) {
        status = take_type(word, entry, error);
        word = syntax_take_word(&rest);
    }
    if (status == SENSORHAL_OK && text_after(word, "x")) {
        status = take_scale(word, entry, error);
        word = syntax_take_word(&rest);
    }
    if (status == SENSORHAL_OK && *word != '\0')
        return FAIL(error, SENSORHAL_E_RIG,
                    "\"%.64s\" is out of place; write a tag, a type and a scale, as in "
                    "\"oven.tec1.target int16 x100\"",
                    word);
    entry->size = entry->type == SENSORHAL_INT16 || entry->type == SENSORHAL_UINT16 ? 1 : 2;
    return status;
}

/* Only the rig file's own limits count. A model's are far wider than any use that it is put to. */
static sensorhal_status check_limit(const struct document *document, const struct tag *tag,
                                    const char *side, double limit, sensorhal_error *error)
{
    const sensorhal_table_entry *const entry = &tag->entry;
    char key[2 * POINT_NAME_SIZE];
    char number[SENSORHAL_NUMBER_SIZE];
    uint32_t bits;

    if (!isfinite(limit) || sensorhal_table_encode(entry, limit, &bits))
        return SENSORHAL_OK;
    text_format(key, sizeof key, "%s.%s", entry->subject, side);

    const struct entry *const given = section_entry(
        document_section(document, SECTION_DEVICE, sensorhal_device_name(entry->device)), key);
    if (!given)
        return SENSORHAL_OK;
    return FAIL(error, SENSORHAL_E_RIG,
                "the limit %s on line %u would be %s here, which does not fit %s; choose another "
                "type or scale, or narrow the limit",
                key, given->line, sensorhal_number_format(limit * entry->scale, 0, number),
                sensorhal_register_type_name((sensorhal_register_type)entry->type));
}

/* A device's name may have spaces, and the rest of a tag's name has none. */
static const char *take_name(char **rest)
{
    char *const name = *rest;

    *rest += strcspn(name, ".");
    syntax_take_word(rest);

    const char *const unquoted = syntax_unquote(name);
    return unquoted ? unquoted : name;
}

static sensorhal_status read_row(const sensorhal_rig *rig, struct entry *source, struct row *row,
                                 sensorhal_error *error)
{
    char *rest = source->value;
    struct tag tag;
    sensorhal_status status = tag_find(rig, take_name(&rest), &tag, error);

    if (status == SENSORHAL_OK)
        status = take_format(rest, &tag.entry, error);
    if (status == SENSORHAL_OK)
        status = check_limit(&rig->document, &tag, "min", tag.limits.minimum, error);
    if (status == SENSORHAL_OK)
        status = check_limit(&rig->document, &tag, "max", tag.limits.maximum, error);
    if (status == SENSORHAL_OK)
        status = entry_respell(source, error, "%s", tag.name);
    if (status != SENSORHAL_OK)
        return status;
    *row = (struct row){tag.entry, source};
    row->entry.tag = source->value;
    row->entry.address = source->number;
    if (row->entry.address + row->entry.size - 1 > UINT16_MAX)
        return FAIL(error, SENSORHAL_E_RIG, "it takes two registers, and this is the last address");
    return SENSORHAL_OK;
}

static int by_address(const void *first, const void *second)
{
    const struct entry *const a = ((const struct row *)first)->source;
    const struct entry *const b = ((const struct row *)second)->source;

    return a->number != b->number ? (int)a->number - (int)b->number : (int)a->line - (int)b->line;
}

static sensorhal_status check_overlaps(const struct document *document,
                                       const sensorhal_table *table, sensorhal_error *error)
{
    for (size_t i = 1; i < table->count; i++) {
        const struct row *const before = &table->rows[i - 1];
        const struct row *const row = &table->rows[i];

        if (row->entry.address < before->entry.address + before->entry.size)
            return MISTAKE(
                document, row->source->line, error,
                "%s overlaps %s on line %u, which as %s takes %s; the next free address is %u at "
                "the earliest",
                row->source->key, before->entry.tag, before->source->line,
                sensorhal_register_type_name((sensorhal_register_type)before->entry.type),
                before->entry.size == 1 ? "one register" : "two registers",
                (unsigned)(before->entry.address + before->entry.size));
    }
    return SENSORHAL_OK;
}

static sensorhal_status review_addresses(sensorhal_rig *rig, const sensorhal_table *table,
                                         sensorhal_error *error)
{
    const struct entry *const first = table->rows[0].source;
    sensorhal_error warning;

    if (first->number < FIRST_REFERENCE || first->number > LAST_REFERENCE)
        return SENSORHAL_OK;
    error_set(&warning, SENSORHAL_E_RIG,
              "a key is an address from 0; if the client calls this register %u, write %u",
              (unsigned)first->number, (unsigned)first->number - FIRST_REFERENCE);
    return warnings_add(&rig->warnings, &rig->document, first, &warning, error);
}

sensorhal_status rig_add_table(sensorhal_rig *rig, const struct section *section,
                               sensorhal_error *error)
{
    const struct entry *const unit = section_entry(section, "unit");
    sensorhal_table *const table = calloc(1, sizeof *table + section->count * sizeof *table->rows);

    if (!table)
        return FAIL_MEMORY(error);
    rig->tables[rig->table_count++] = table;
    table->section = section;
    for (struct entry *source = section->entries; source < section->entries + section->count;
         source++) {
        const sensorhal_status status =
            source == unit ? SENSORHAL_OK
                           : read_row(rig, source, &table->rows[table->count++], error);

        if (status != SENSORHAL_OK)
            return document_blame_entry(&rig->document, source, status, error);
    }
    if (table->count == 0)
        return MISTAKE(&rig->document, section->line, error,
                       "[table %s] has no entries; add a line such as \"0 = "
                       "oven.tec1.temperature\"",
                       section->name);
    qsort(table->rows, table->count, sizeof *table->rows, by_address);

    const sensorhal_status status = check_overlaps(&rig->document, table, error);
    return status == SENSORHAL_OK ? review_addresses(rig, table, error) : status;
}

void rig_free_tables(sensorhal_rig *rig)
{
    for (size_t i = 0; i < rig->table_count; i++)
        free(rig->tables[i]);
}

size_t sensorhal_rig_table_count(const sensorhal_rig *rig)
{
    return rig->table_count;
}

const sensorhal_table *sensorhal_rig_table(const sensorhal_rig *rig, size_t index)
{
    return index < rig->table_count ? rig->tables[index] : NULL;
}

const char *sensorhal_table_name(const sensorhal_table *table)
{
    return table->section->name;
}

int sensorhal_table_modbus_unit(const sensorhal_table *table)
{
    return (int)section_number(table->section, "unit", 0);
}

size_t sensorhal_table_count(const sensorhal_table *table)
{
    return table->count;
}

const sensorhal_table_entry *sensorhal_table_at(const sensorhal_table *table, size_t index)
{
    return index < table->count ? &table->rows[index].entry : NULL;
}
