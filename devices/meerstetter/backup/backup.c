/* Reading a backup's file. */
#include "devices/meerstetter/backup/backup.h"

#include "devices/meerstetter/backup/export.h"
#include "devices/meerstetter/backup/format1.h"
#include "devices/meerstetter/backup/settings.h"
#include "devices/meerstetter/parameters/list.h"
#include "devices/meerstetter/parameters/notation.h"
#include "lib/base/text.h"

#include <stdlib.h>
#include <string.h>

struct reader {
    struct source *source;
    sensorhal_mecom_backup *backup;
    uint32_t format;
};

static char *cut_comment(char *line)
{
    bool quoted = false;

    for (char *at = line; *at != '\0'; at++) {
        if (*at == '#' && !quoted) {
            *at = '\0';
            break;
        }
        quoted ^= *at == '"';
        at += quoted && at[0] == '\\' && at[1] != '\0';
    }
    return textfile_trim(line);
}

static char *next_statement(struct source *source)
{
    for (char *line; (line = source_next_line(source));) {
        line = cut_comment(line);
        if (*line != '\0')
            return line;
    }
    return NULL;
}

/* Cuts "key = value" in two, leaving the key in `*line`. Returns the value, or NULL. */
static char *split(char **line)
{
    char *const sign = *line ? strchr(*line, '=') : NULL;

    if (!sign)
        return NULL;
    *sign = '\0';
    *line = textfile_trim(*line);
    return textfile_trim(sign + 1);
}

static sensorhal_status read_heading(struct source *source, const char *key, char *out, size_t size)
{
    char *line = next_statement(source);
    const char *const value = split(&line);

    if (!value || !text_same(line, key) || strlen(value) >= size)
        return SOURCE_FAIL(source,
                           "\"%s = ...\" is expected here, as \"sensorhal mecom backup\" "
                           "writes it",
                           key);
    text_copy(out, size, value);
    text_make_printable(out);
    return SENSORHAL_OK;
}

static sensorhal_status read_format(struct reader *reader)
{
    struct source *const source = reader->source;
    char format[64];
    const char *version = NULL;

    if (read_heading(source, "format", format, sizeof format) == SENSORHAL_OK)
        version = text_after(format, BACKUP_FORMAT);
    if (!version)
        return SOURCE_FAIL(source,
                           "this is not a backup, which starts with \"format = %s %d\", nor an "
                           "export of the vendor's programs",
                           BACKUP_FORMAT, BACKUP_VERSION);
    version += strspn(version, " \t");

    const char *const rest = text_scan_unsigned(version, BACKUP_VERSION, &reader->format);
    if (!rest || *rest != '\0' || reader->format == 0)
        return SOURCE_FAIL(source,
                           "this sensorhal reads backups of format versions 1 to %d, not \"%s\"",
                           BACKUP_VERSION, version);
    return SENSORHAL_OK;
}

static sensorhal_status read_edition(struct reader *reader, uint32_t type, uint32_t version)
{
    sensorhal_mecom_backup *const backup = reader->backup;
    char name[SENSORHAL_NAME_SIZE];

    if (reader->format == 1) {
        backup->edition = format1_edition(backup, type, version);
        return SENSORHAL_OK;
    }
    if (read_heading(reader->source, "edition", name, sizeof name) != SENSORHAL_OK)
        return SENSORHAL_E_INVALID;
    if (!edition_by_name(backup->family, type, version, name, &backup->edition))
        return SOURCE_FAIL(reader->source,
                           "this sensorhal knows no edition \"%s\" of the %s's firmware", name,
                           backup->identity.model);
    edition_caveat(backup->family, &backup->edition, backup->caveat, sizeof backup->caveat);
    return SENSORHAL_OK;
}

static sensorhal_status read_origin(struct reader *reader)
{
    struct source *const source = reader->source;
    sensorhal_identity *const identity = &reader->backup->identity;
    char prefix[16];
    uint32_t type = 0;
    uint32_t version = 0;

    if (read_heading(source, "family", identity->driver, sizeof identity->driver) != SENSORHAL_OK)
        return SENSORHAL_E_INVALID;
    reader->backup->family = family_named(identity->driver);
    if (!reader->backup->family) {
        family_unknown(identity->driver, source->error);
        return source_blame(source);
    }
    if (read_heading(source, "model", identity->model, sizeof identity->model) != SENSORHAL_OK)
        return SENSORHAL_E_INVALID;
    if (!mecom_parse_model(identity->model, prefix, &type))
        return SOURCE_FAIL(source, "\"%s\" is not a model such as TEC-1091", identity->model);
    if (read_heading(source, "serial", identity->serial, sizeof identity->serial) != SENSORHAL_OK ||
        read_heading(source, "firmware", identity->firmware, sizeof identity->firmware) !=
            SENSORHAL_OK)
        return SENSORHAL_E_INVALID;
    /* It is empty for a device that does not tell. */
    if (identity->firmware[0] != '\0' && !backup_read_version(identity->firmware, &version))
        return SOURCE_FAIL(source, "\"%s\" is not a version such as 6.00", identity->firmware);
    return read_edition(reader, type, version);
}

/* Joins the lines of an array where they are, since no line grows by it. */
static void join_array(struct source *source, char *value)
{
    char *end = value + strlen(value);

    for (const char *line; *value == '[' && end[-1] != ']' && (line = next_statement(source));) {
        const size_t length = strlen(line);

        *end++ = ' ';
        memmove(end, line, length + 1);
        end += length;
    }
}

static sensorhal_status check_setting(const struct reader *reader,
                                      const struct backup_setting *setting, const char *value)
{
    const struct backup_setting *const earlier =
        backup_find(reader->backup, setting->entry->name, setting->instance);
    sensorhal_error *const error = reader->source->error;
    const struct form form = form_of_entry(setting->entry);
    struct values values = {0};

    if (!(setting->entry->flags & SENSORHAL_MECOM_SETTING))
        return FAIL(error, SENSORHAL_E_INVALID, "it is no setting, so a backup cannot hold it");
    if (earlier)
        return FAIL(error, SENSORHAL_E_INVALID, "line %u has it already", earlier->line);

    const sensorhal_status status = notation_parse(&form, STYLE_EXACT, value, &values, error);
    values_free(&values);
    return status;
}

static sensorhal_status read_setting(struct reader *reader, char *key)
{
    struct source *const source = reader->source;
    sensorhal_mecom_backup *const backup = reader->backup;
    struct backup_setting setting = {.line = source->file.line};
    char *const value = split(&key);
    uint16_t id;

    if (!value)
        return SOURCE_FAIL(source, "a setting is written like \"kp:1 = 10\"");
    if (catalog_resolve(&backup->edition, key, &setting.entry, &id, &setting.instance,
                        source->error) != SENSORHAL_OK)
        return source_blame(source);
    if (!setting.entry)
        return SOURCE_FAIL(source, "parameter %u is no setting that is known here", id);
    join_array(source, value);
    if (check_setting(reader, &setting, value) != SENSORHAL_OK) {
        error_prefix(source->error, "%s:%u: ", setting.entry->name, setting.instance);
        source->file.line = setting.line;
        return source_blame(source);
    }
    return backup_add(backup, setting, value, source->error);
}

/* Without the last line, a file that was cut in a number would pass with a wrong value. */
static sensorhal_status read_settings(struct reader *reader)
{
    struct source *const source = reader->source;

    for (char *line; (line = next_statement(source));) {
        if (text_same(line, "end"))
            return next_statement(source) ? SOURCE_FAIL(source, "nothing may follow \"end\"")
                                          : SENSORHAL_OK;

        const sensorhal_status status = read_setting(reader, line);
        if (status != SENSORHAL_OK)
            return status;
    }
    return SOURCE_FAIL(source, "the file is cut short: its last line, \"end\", is missing");
}

static sensorhal_status read_own(struct reader *reader)
{
    sensorhal_status status = read_format(reader);

    if (status == SENSORHAL_OK)
        status = read_origin(reader);
    if (status == SENSORHAL_OK)
        status = read_settings(reader);
    if (status == SENSORHAL_OK && reader->format == 1)
        status = format1_migrate(reader->backup, reader->source->error);
    return status;
}

int backup_recognise(const char *text)
{
    if (text[strspn(text, " \t\n")] == '<')
        return SENSORHAL_MECOM_XML_EXPORT;
    for (const char *line = text; *line != '\0'; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");

        const char *const rest = text_after(line, "format");
        if (rest && text_after(rest + strspn(rest, " \t="), BACKUP_FORMAT))
            return SENSORHAL_MECOM_OWN_BACKUP;
        if (text_after(line, INI_SECTION) || text_after(line, INI_PREFIX))
            return SENSORHAL_MECOM_INI_EXPORT;
    }
    return -1;
}

sensorhal_status backup_parse(struct source *source, sensorhal_mecom_backup **backup)
{
    struct reader reader = {source, .backup = calloc(1, sizeof **backup)};
    const int kind = backup_recognise(source->file.text);

    *backup = NULL;
    if (!reader.backup)
        return FAIL_MEMORY(source->error);
    text_copy(reader.backup->name, sizeof reader.backup->name, source->name);
    reader.backup->text = strdup(source->file.text);
    reader.backup->kind = kind < 0 ? SENSORHAL_MECOM_OWN_BACKUP : (sensorhal_mecom_backup_kind)kind;

    const sensorhal_status status = !reader.backup->text ? FAIL_MEMORY(source->error)
                                    : reader.backup->kind == SENSORHAL_MECOM_OWN_BACKUP
                                        ? read_own(&reader)
                                        : export_parse(source, reader.backup);
    if (status == SENSORHAL_OK)
        *backup = reader.backup;
    else
        sensorhal_mecom_backup_close(reader.backup);
    return status;
}

sensorhal_status sensorhal_mecom_backup_open(const char *path, sensorhal_mecom_backup **backup,
                                             sensorhal_error *error)
{
    struct source source;
    sensorhal_status status = source_open(&source, path, error);

    *backup = NULL;
    if (status == SENSORHAL_OK)
        status = backup_parse(&source, backup);
    textfile_free(&source.file);
    return status;
}

void sensorhal_mecom_backup_close(sensorhal_mecom_backup *backup)
{
    if (!backup)
        return;
    for (size_t i = 0; i < backup->count; i++)
        free(backup->settings[i].value);
    free(backup->settings);
    free(backup->text);
    free(backup);
}

const char *sensorhal_mecom_backup_text(const sensorhal_mecom_backup *backup)
{
    return backup->text;
}

sensorhal_mecom_backup_kind sensorhal_mecom_backup_get_kind(const sensorhal_mecom_backup *backup)
{
    return backup->kind;
}

const char *sensorhal_mecom_backup_caveat(const sensorhal_mecom_backup *backup)
{
    return backup->caveat;
}

void sensorhal_mecom_backup_get_identity(const sensorhal_mecom_backup *backup,
                                         sensorhal_identity *identity)
{
    *identity = backup->identity;
}
