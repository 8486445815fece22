/* The vendor's settings dumps. Their format is not published: the device checks each line. */
#include "devices/meerstetter/backup/dump.h"

#include "devices/meerstetter/backup/backup.h"
#include "devices/meerstetter/parameters/session.h"
#include "devices/meerstetter/procedures/raw.h"
#include "lib/base/text.h"
#include "protocols/mecom/download.h"

#include <stdlib.h>
#include <string.h>

static sensorhal_status read_lines(struct source *source, sensorhal_mecom_dump *dump)
{
    static const char *const other_kinds[] = {
        [SENSORHAL_MECOM_OWN_BACKUP] = "a backup; use \"sensorhal mecom restore\"",
        [SENSORHAL_MECOM_XML_EXPORT] = "an XML export; use \"sensorhal mecom restore\"",
        [SENSORHAL_MECOM_INI_EXPORT] = "an INI export, which cannot be written to a device; "
                                       "\"sensorhal mecom diff\" compares it with one",
    };
    const int kind = backup_recognise(source->file.text);

    if (kind >= 0)
        return SOURCE_FAIL(source, "this is no .mepar dump, but %s", other_kinds[kind]);
    text_copy(dump->name, sizeof dump->name, source->name);
    for (const char *text; (text = source_next_line(source));) {
        if (raw_check(text, MECOM_SETTING_LINE_MAX, source->error) != SENSORHAL_OK) {
            error_append(source->error, "; is this a dump from the vendor's software?");
            return source_blame(source);
        }
        if (dump->count == SOURCE_ITEMS_MAX)
            return SOURCE_FAIL(source, "a dump has at most %d lines", SOURCE_ITEMS_MAX);

        struct dump_line *const lines = list_grow(dump->lines, dump->count, sizeof *lines);
        if (!lines)
            return FAIL_MEMORY(source->error);
        dump->lines = lines;
        lines[dump->count] = (struct dump_line){strdup(text), source->file.line};
        if (!lines[dump->count++].text)
            return FAIL_MEMORY(source->error);
    }
    return dump->count > 0 ? SENSORHAL_OK : SOURCE_FAIL(source, "the file has no settings");
}

sensorhal_status dump_parse(struct source *source, sensorhal_mecom_dump **dump)
{
    *dump = calloc(1, sizeof **dump);

    const sensorhal_status status = *dump ? read_lines(source, *dump) : FAIL_MEMORY(source->error);
    if (status != SENSORHAL_OK) {
        sensorhal_mecom_dump_close(*dump);
        *dump = NULL;
    }
    return status;
}

sensorhal_status sensorhal_mecom_dump_open(const char *path, sensorhal_mecom_dump **dump,
                                           sensorhal_error *error)
{
    struct source source;
    sensorhal_status status = source_open(&source, path, error);

    *dump = NULL;
    if (status == SENSORHAL_OK)
        status = dump_parse(&source, dump);
    textfile_free(&source.file);
    return status;
}

void sensorhal_mecom_dump_close(sensorhal_mecom_dump *dump)
{
    if (!dump)
        return;
    for (size_t i = 0; i < dump->count; i++)
        free(dump->lines[i].text);
    free(dump->lines);
    free(dump);
}

size_t sensorhal_mecom_dump_count(const sensorhal_mecom_dump *dump)
{
    return dump->count;
}

static sensorhal_status send_line(struct mecom_session *session, void *line)
{
    bool accepted = false;
    const sensorhal_status status = mecom_load_setting(&session->base.turn, line, &accepted);

    if (status == SENSORHAL_OK && !accepted)
        return SESSION_FAIL(
            &session->base, SENSORHAL_E_REFUSED,
            "the device finds a checksum wrong: the dump has been edited, or is from "
            "another device or firmware version");
    return status;
}

sensorhal_status sensorhal_mecom_dump_load(sensorhal_device *device,
                                           const sensorhal_mecom_dump *dump,
                                           sensorhal_progress_fn progress, void *user,
                                           sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    session.needs_commands = "the commands of a .mepar file";
    session.base.progress = progress;
    session.base.user = user;
    for (size_t i = 0; i < dump->count; i++) {
        session_progress(&session.base, "Sending the settings", (double)i / (double)dump->count);

        const sensorhal_status status =
            mecom_session_step(&session, send_line, dump->lines[i].text);
        if (status != SENSORHAL_OK) {
            error_append(error, " (at %s:%u; %zu of %zu settings had been accepted)", dump->name,
                         dump->lines[i].number, i, dump->count);
            return status;
        }
    }
    return SENSORHAL_OK;
}
