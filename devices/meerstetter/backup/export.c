/* From the values in one of the vendor's exports to the settings of a backup. */
#include "devices/meerstetter/backup/export.h"

#include "devices/meerstetter/backup/export_ini.h"
#include "devices/meerstetter/backup/export_xml.h"
#include "devices/meerstetter/backup/settings.h"
#include "devices/meerstetter/parameters/list.h"
#include "devices/meerstetter/parameters/notation.h"
#include "lib/base/number.h"
#include "lib/base/text.h"

#include <stdlib.h>
#include <string.h>

struct converter {
    struct exported *exported;
    sensorhal_mecom_backup *backup;
    bool has_points; /* Which decimal marks the numbers have that can be read in only one way. */
    bool has_commas;
};

/* Gives the text trimmed, and with a decimal point. Returns false if it is no plain number. */
static bool spell_number(const char *text, char number[SENSORHAL_NUMBER_SIZE])
{
    char copy[2 * SENSORHAL_NUMBER_SIZE];
    double value;

    text_copy(copy, sizeof copy, text);

    char *const trimmed = textfile_trim(copy);
    char *const comma = strchr(trimmed, ',');
    if (comma)
        *comma = '.';
    text_copy(number, SENSORHAL_NUMBER_SIZE, trimmed);
    return strlen(text) < sizeof copy && strlen(trimmed) < SENSORHAL_NUMBER_SIZE &&
           sensorhal_number_parse(number, &value, NULL) == SENSORHAL_OK;
}

static void find_decimal_marks(struct converter *converter)
{
    for (size_t i = 0; i < converter->exported->count; i++) {
        const char *const text = converter->exported->items[i].text;
        char number[SENSORHAL_NUMBER_SIZE];

        if (spell_number(text, number) && !number_may_be_grouped(number)) {
            converter->has_points |= strchr(text, '.') != NULL;
            converter->has_commas |= strchr(text, ',') != NULL;
        }
    }
}

static bool find_identity(const struct exported *exported, uint16_t id,
                          char number[SENSORHAL_NUMBER_SIZE])
{
    for (size_t i = 0; i < exported->count; i++) {
        if (exported->items[i].id == id && exported->items[i].instance == 1)
            return spell_number(exported->items[i].text, number);
    }
    return false;
}

/* The INI export has no identification, so there only a model that a driver lists will do. */
static bool choose_family(const struct exported *exported, uint32_t type,
                          sensorhal_mecom_backup *backup)
{
    for (size_t i = 0; sensorhal_mecom_family(i); i++) {
        const struct mecom_family *const family = family_at(i);
        const struct driver *const driver = family_driver(i);
        struct greeting greeting = {.type = type};

        if (!family->export_words)
            continue;
        text_copy(greeting.words, sizeof greeting.words, exported->identification);
        mecom_name(&backup->identity, family->export_words->prefix, type, "");
        if (greeting.words[0] != '\0' ? driver->identify(&greeting)
                                      : label_find(driver->models, backup->identity.model) >= 0) {
            backup->family = family;
            text_copy(backup->identity.driver, sizeof backup->identity.driver, driver->name);
            return true;
        }
    }
    return false;
}

static sensorhal_status read_origin(const struct exported *exported, sensorhal_mecom_backup *backup)
{
    sensorhal_identity *const identity = &backup->identity;
    struct source *const source = exported->source;
    char number[SENSORHAL_NUMBER_SIZE];
    uint32_t type = 0;
    uint32_t version = 0;

    source->file.line = 0;
    if (!find_identity(exported, ID_DEVICE_TYPE, number) ||
        !text_scan_unsigned(number, UINT32_MAX, &type))
        return SOURCE_FAIL(source, "this is no export of the vendor's programs, or it lacks the "
                                   "device's type");
    if (!choose_family(exported, type, backup))
        return SOURCE_FAIL(source,
                           "it is from a device of type %u, whose exports are not known here",
                           (unsigned)type);
    if (!find_identity(exported, ID_FIRMWARE_VERSION, number) ||
        !backup_read_version(number, &version) || version == 0)
        return SOURCE_FAIL(source, "the export does not say which firmware it is from");
    text_format(identity->firmware, sizeof identity->firmware, "%u.%02u", (unsigned)version / 100,
                (unsigned)version % 100);
    if (find_identity(exported, ID_SERIAL_NUMBER, number))
        text_copy(identity->serial, sizeof identity->serial, number);
    /* Its enumerated values are words, which hold whatever newer firmware numbers them. */
    const uint32_t newest = backup->family->editions->newest;
    backup->edition = edition_by_version(backup->family, type, version < newest ? version : newest);
    return SENSORHAL_OK;
}

static bool key_fits(const char *pattern, const char *key, uint8_t *instance)
{
    *instance = 1;
    for (; *pattern != '\0'; pattern++, key++) {
        if (*pattern == '#' && *key >= '1' && *key <= '9')
            *instance = (uint8_t)(*key - '0');
        else if (*pattern == '#' || !text_same((char[]){*pattern, 0}, (char[]){*key, 0}))
            return false;
    }
    return *key == '\0';
}

static const struct mecom_entry *entry_of(const sensorhal_mecom_backup *backup,
                                          struct export_item *item)
{
    const char *const key = text_after(item->key, INI_PREFIX);

    if (item->id != 0)
        return catalog_by_id(&backup->edition, item->id);
    for (const struct export_word *word = backup->family->export_words->keys; key && word->theirs;
         word++) {
        if (key_fits(word->theirs, key, &item->instance))
            return catalog_by_name(&backup->edition, word->ours);
    }
    item->instance = 1;
    return NULL;
}

/* Each of these returns why the text cannot be used, or else NULL and the value in `*value`. */
static const char *convert_word(const struct converter *converter, const struct mecom_entry *entry,
                                char *text, char **value)
{
    const char *const theirs = textfile_trim(text);

    for (const struct export_word *word = converter->backup->family->export_words->values;
         word->theirs; word++) {
        const bool fits = word->only_for ? text_same(word->only_for, entry->name)
                                         : label_find(entry->labels, word->ours) >= 0;

        if (fits && text_same(word->theirs, theirs)) {
            *value = strdup(word->ours);
            return NULL;
        }
    }
    return entry_is_enumerated(entry) ? "which value this label stands for is not known"
                                      : "it is no number that could be restored";
}

static const char *convert_number(const struct converter *converter, const char *text,
                                  const char *number, char **value)
{
    const bool is_decimal = strchr(text, ',') ? converter->has_commas && !converter->has_points
                                              : !converter->has_commas;

    if (number_may_be_grouped(number) && !is_decimal)
        return "its mark may be a decimal one or may set off thousands";
    *value = strdup(number);
    return NULL;
}

static const char *convert_text(const struct form *form, const char *text, char **value)
{
    struct values values = {0};
    const bool fits = notation_parse(form, STYLE_PLAIN, text, &values, NULL) == SENSORHAL_OK;

    if (fits)
        *value = notation_format(form, STYLE_EXACT, &values);
    values_free(&values);
    return fits ? NULL : "a device's text is printable Latin-1";
}

static const char *convert(const struct converter *converter, const struct mecom_entry *entry,
                           char *text, char **value)
{
    const struct form form = form_of_entry(entry);
    char number[SENSORHAL_NUMBER_SIZE];
    struct values values = {0};

    if (form.type == MECOM_LATIN1)
        return convert_text(&form, text, value);
    if (form.big)
        return "how the export writes an array is not known";
    if (entry_is_enumerated(entry) || !spell_number(text, number))
        return convert_word(converter, entry, text, value);

    const bool fits = notation_parse(&form, STYLE_EXACT, number, &values, NULL) == SENSORHAL_OK;
    values_free(&values);
    return fits ? convert_number(converter, text, number, value)
                : "the number does not fit the parameter's type";
}

/* The program may show a setting in several windows. */
static sensorhal_status keep(sensorhal_mecom_backup *backup, struct backup_setting setting,
                             const char *value, sensorhal_error *error)
{
    struct backup_setting *const earlier =
        setting.entry ? backup_find(backup, setting.entry->name, setting.instance) : NULL;

    if (!earlier)
        return backup_add(backup, setting, value, error);
    if (!earlier->left_out && (setting.left_out || strcmp(earlier->value, value) != 0))
        earlier->left_out = "the export has it twice, with different values";
    return SENSORHAL_OK;
}

static sensorhal_status take_item(const struct converter *converter, struct export_item *item)
{
    sensorhal_mecom_backup *const backup = converter->backup;
    sensorhal_error *const error = converter->exported->source->error;
    const struct mecom_entry *const entry = entry_of(backup, item);
    struct backup_setting setting = {entry, .line = item->line, .instance = item->instance};
    char *value = NULL;

    /* Readings, triggers and the factory's own data stand among the settings, unmarked. */
    if (entry ? !(entry->flags & SENSORHAL_MECOM_SETTING)
              : mecom_is_internal(backup->family, item->id))
        return SENSORHAL_OK;
    if (entry) {
        setting.left_out = convert(converter, entry, item->text, &value);
    } else if (item->id != 0) {
        text_format(setting.key, sizeof setting.key, "%u", item->id);
        setting.left_out = "no table has this parameter";
    } else {
        text_copy(setting.key, sizeof setting.key, item->key);
        setting.left_out = "which parameter this key stands for is not known";
    }
    if (!setting.left_out && !value)
        return FAIL_MEMORY(error);
    text_make_printable(item->text);

    const sensorhal_status status =
        keep(backup, setting, value ? value : textfile_trim(item->text), error);
    free(value);
    return status;
}

sensorhal_status export_parse(struct source *source, sensorhal_mecom_backup *backup)
{
    struct exported exported = {.source = source};
    struct converter converter = {&exported, .backup = backup};

    if (strlen(source->file.text) > EXPORT_SIZE_MAX)
        return SOURCE_FAIL(source, "an export has at most %d MiB of text", EXPORT_SIZE_MAX >> 20);

    sensorhal_status status = backup->kind == SENSORHAL_MECOM_XML_EXPORT
                                  ? export_read_xml(&exported)
                                  : export_read_ini(&exported);
    if (status == SENSORHAL_OK)
        status = read_origin(&exported, backup);
    if (status == SENSORHAL_OK)
        find_decimal_marks(&converter);
    for (size_t i = 0; i < exported.count && status == SENSORHAL_OK; i++)
        status = take_item(&converter, &exported.items[i]);
    if (status == SENSORHAL_OK && sensorhal_mecom_backup_count(backup) == 0)
        status = SOURCE_FAIL(source, "the export has no setting that is known here");
    for (size_t i = 0; i < exported.count; i++)
        free(exported.items[i].text);
    free(exported.items);
    return status;
}
