/* Reading a device's settings into a backup. It has no date, so that equal settings diff as equal.
 */
#include "devices/meerstetter/backup/backup.h"
#include "devices/meerstetter/backup/readout.h"
#include "devices/meerstetter/parameters/access.h"
#include "devices/meerstetter/parameters/list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COMMENT_COLUMN = 48, ELEMENTS_PER_LINE = 8 };

struct taking {
    FILE *out;
    const struct mecom_entry *entry;
    int instance;
    bool was_last; /* The entry has no further instance. */
};

static void put_array(FILE *out, const struct target *target, const struct values *values)
{
    char number[SENSORHAL_NUMBER_SIZE];

    for (size_t i = 0; i < values->count; i++)
        fprintf(out, "%s%s", i % ELEMENTS_PER_LINE == 0 ? "\n    " : " ",
                notation_number(target->form.type, values->bits[i], number));
    fputs("\n]", out);
}

static sensorhal_status put_setting(FILE *out, const struct target *target,
                                    const struct values *values, sensorhal_error *error)
{
    const bool is_array = target->form.big && target->form.type != MECOM_LATIN1;

    if (!values_are_finite(target->form.type, values)) {
        fprintf(out, "# %s holds no number that could be restored.\n", target->title);
        return SENSORHAL_OK;
    }

    char *const text = notation_format(&target->form, STYLE_EXACT, values);
    if (!text)
        return FAIL_MEMORY(error);

    const int width = fprintf(out, "%s = %s", target->title, is_array ? "[" : text);
    fprintf(out, "%*s # %u%s%s", width < COMMENT_COLUMN ? COMMENT_COLUMN - width : 0, "",
            target->parameter.id, target->form.unit[0] != '\0' ? ", " : "", target->form.unit);
    if (is_array)
        put_array(out, target, values);
    fputc('\n', out);
    free(text);
    return SENSORHAL_OK;
}

static sensorhal_status take_one(struct mecom_session *session, void *context)
{
    struct taking *const taking = context;
    struct values values = {0};
    struct target target;
    sensorhal_status status = target_find(session, taking->entry->name, taking->instance, &target);

    if (status == SENSORHAL_OK)
        status = target_read(session, &target, &values);
    if (status == SENSORHAL_OK)
        status = put_setting(taking->out, &target, &values, session->base.turn.error);
    values_free(&values);
    taking->was_last = status != SENSORHAL_OK || taking->instance == UINT8_MAX ||
                       (target.meta.complete && taking->instance >= target.meta.instances);
    if (status == SENSORHAL_E_UNSUPPORTED)
        fprintf(taking->out, "# %s cannot be read %s.\n", target.title,
                mecom_lacks(&session->base.turn, status) ? "over CAN" : "on this device");
    return status == SENSORHAL_E_UNSUPPORTED || mecom_lacks(&session->base.turn, status)
               ? SENSORHAL_OK
               : status;
}

static sensorhal_status take_item(const struct readout_item *item, struct taking *taking,
                                  sensorhal_error *error)
{
    struct values values = {0};

    taking->was_last =
        item->state == ITEM_ABSENT || taking->instance >= item->target.meta.instances;
    if (item->state == ITEM_ABSENT)
        return SENSORHAL_OK;

    sensorhal_status status = readout_values(item, &values, error);
    if (status == SENSORHAL_OK)
        status = put_setting(taking->out, &item->target, &values, error);
    values_free(&values);
    return status;
}

static sensorhal_status take_instances(struct mecom_session *session, const struct readout *readout,
                                       struct taking *taking)
{
    sensorhal_status status = SENSORHAL_OK;

    taking->was_last = false;
    for (taking->instance = 1; status == SENSORHAL_OK && !taking->was_last; taking->instance++) {
        const struct readout_item *const item =
            readout_find(readout, taking->entry->name, taking->instance);

        status = item ? take_item(item, taking, session->base.turn.error)
                      : mecom_session_step(session, take_one, taking);
    }
    return status;
}

static const struct mecom_entry *next_setting(const struct edition *edition,
                                              const struct mecom_entry *entry)
{
    do
        entry = catalog_next(edition->tables, entry);
    while (entry && (!(entry->flags & SENSORHAL_MECOM_SETTING) ||
                     catalog_by_id(edition, entry->id) != entry));
    return entry;
}

static sensorhal_status take_all(struct mecom_session *session, FILE *out)
{
    const sensorhal_identity *const identity = &session->base.identity;
    const struct edition edition = session->edition;
    sensorhal_status status = SENSORHAL_OK;
    struct taking taking = {.out = out};
    struct readout readout = {0};
    char caveat[SENSORHAL_CAVEAT_SIZE];
    double total = 0;
    double done = 0;

    edition_caveat(session->family, &edition, caveat, sizeof caveat);
    fputs("# The settings of a Meerstetter device, for \"sensorhal mecom restore\".\n", out);
    if (caveat[0] != '\0')
        fprintf(out, "# Note: %s.\n", caveat);
    fprintf(out,
            "format = %s %d\nfamily = %s\nmodel = %s\nserial = %s\nfirmware = %s\nedition = %s\n\n",
            BACKUP_FORMAT, BACKUP_VERSION, identity->driver, identity->model, identity->serial,
            identity->firmware, edition.name);
    while ((taking.entry = next_setting(&edition, taking.entry)))
        total++;
    while (status == SENSORHAL_OK && (taking.entry = next_setting(&edition, taking.entry))) {
        status = readout_add_parameter(session, &readout, taking.entry->name);
        if (!readout.lacks_metadata)
            session_progress(&session->base, "Reading the settings", done++ / total);
    }
    if (status == SENSORHAL_OK)
        status = readout_read(session, &readout);
    for (size_t i = 0;
         status == SENSORHAL_OK && (taking.entry = next_setting(&edition, taking.entry)); i++) {
        /* The readout may have given up part of the way through. */
        if ((double)i >= done)
            session_progress(&session->base, "Reading the settings", done++ / total);
        status = take_instances(session, &readout, &taking);
    }
    readout_free(&readout);
    fputs("\nend\n", out);
    return status;
}

/* Reading the text back proves that it can be restored. */
static sensorhal_status parse_text(const char *text, size_t size, sensorhal_mecom_backup **backup,
                                   sensorhal_error *error)
{
    struct source source = {"the backup", .error = error};
    sensorhal_status status =
        textfile_decode(source.name, (const uint8_t *)text, size, &source.file, error);

    if (status == SENSORHAL_OK)
        status = backup_parse(&source, backup);
    textfile_free(&source.file);
    return status;
}

sensorhal_status sensorhal_mecom_backup_take(sensorhal_device *device,
                                             sensorhal_progress_fn progress, void *user,
                                             sensorhal_mecom_backup **backup,
                                             sensorhal_error *error)
{
    struct mecom_session session;
    char *text = NULL;
    size_t size = 0;

    *backup = NULL;
    mecom_session_init(&session, device, PRIORITY_READ, error);
    session.base.progress = progress;
    session.base.user = user;

    sensorhal_status status = mecom_session_step(&session, NULL, NULL);
    if (status != SENSORHAL_OK)
        return status;
    if (!family_named(session.base.identity.driver))
        return SESSION_FAIL(&session.base, SENSORHAL_E_UNSUPPORTED,
                            "no table says which of the parameters of a %s are settings",
                            session.base.identity.model);

    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return FAIL_MEMORY(error);
    status = take_all(&session, out);

    const bool lost = ferror(out);
    if ((fclose(out) != 0 || lost) && status == SENSORHAL_OK)
        status = FAIL_MEMORY(error);
    if (status == SENSORHAL_OK)
        status = parse_text(text, size, backup, error);
    free(text);
    return status;
}
