/* The public calls for lookup tables, which pass the work to the family's kind. */
#include "devices/meerstetter/procedures/table.h"

#include "devices/meerstetter/parameters/list.h"
#include "lib/base/text.h"

#include <math.h>
#include <stdlib.h>

sensorhal_status table_add(sensorhal_mecom_table *table, const struct sheet *sheet, uint64_t bits)
{
    struct table_item *const items = list_grow(table->items, table->count, sizeof *items);

    if (!items)
        return FAIL_MEMORY(sheet->source->error);
    table->items = items;
    items[table->count++] = (struct table_item){bits, sheet->source->file.line};
    return SENSORHAL_OK;
}

void table_note_gap(sensorhal_mecom_table *table, const struct sheet_row *row)
{
    if (row->gap_line == 0 || table->warning[0] != '\0')
        return;
    text_format(table->warning, sizeof table->warning,
                "%.160s:%u: this row is empty and is passed over; is an entry missing?",
                table->name, row->gap_line);
    text_make_printable(table->warning);
}

sensorhal_status table_blame(struct mecom_session *session, const sensorhal_mecom_table *table,
                             size_t index, sensorhal_status status)
{
    error_prefix(session->base.turn.error, "%s:%u: ", table->name, table->items[index].line);
    turn_blame(&session->base.turn);
    return status;
}

static sensorhal_status find_kind(struct sheet *sheet, sensorhal_mecom_table *table)
{
    struct source *const source = sheet->source;
    size_t first_row = sheet->count;

    error_set(source->error, SENSORHAL_E_INVALID, "this is no lookup table");
    for (size_t i = 0; sensorhal_mecom_family(i); i++) {
        const struct table_kind *const kind = family_at(i)->table_kind;

        for (size_t row = 0; kind && row < first_row; row++) {
            if (kind->recognises(&sheet->rows[row])) {
                first_row = row;
                table->kind = kind;
            }
        }
        if (kind)
            error_append(source->error, "; a %s has %s", kind->name, kind->hint);
    }
    source->file.line = sheet->count > 0 ? sheet->rows[0].line : 0;
    return table->kind ? SENSORHAL_OK : source_blame(source);
}

/* A mistake before the last row that was kept is one whatever follows, and says more. */
static sensorhal_status refuse_excess(const struct sheet *sheet, sensorhal_status status)
{
    struct source *const source = sheet->source;

    if (status != SENSORHAL_OK && sheet->count > 0 && source->file.line > 0 &&
        source->file.line < sheet->rows[sheet->count - 1].line)
        return status;
    source->file.line = sheet->excess_line;
    return SOURCE_FAIL(source, "a table's file has at most %d rows and %d cells", SOURCE_ITEMS_MAX,
                       SHEET_CELLS_MAX);
}

sensorhal_status table_parse(struct source *source, sensorhal_mecom_table **table)
{
    sensorhal_mecom_table *const made = calloc(1, sizeof *made);
    struct sheet sheet;

    *table = NULL;
    if (!made)
        return FAIL_MEMORY(source->error);
    text_copy(made->name, sizeof made->name, source->name);

    sensorhal_status status = sheet_parse(source, &sheet);
    if (status == SENSORHAL_OK)
        status = find_kind(&sheet, made);
    if (status == SENSORHAL_OK && made->kind)
        status = made->kind->parse(&sheet, made);
    if (sheet.excess_line != 0)
        status = refuse_excess(&sheet, status);
    sheet_free(&sheet);
    if (status == SENSORHAL_OK)
        *table = made;
    else
        sensorhal_mecom_table_close(made);
    return status;
}

sensorhal_status sensorhal_mecom_table_open(const char *path, sensorhal_mecom_table **table,
                                            sensorhal_error *error)
{
    struct source source;
    sensorhal_status status = source_open(&source, path, error);

    *table = NULL;
    if (status == SENSORHAL_OK)
        status = table_parse(&source, table);
    textfile_free(&source.file);
    return status;
}

void sensorhal_mecom_table_close(sensorhal_mecom_table *table)
{
    if (table)
        free(table->items);
    free(table);
}

const char *sensorhal_mecom_table_kind(const sensorhal_mecom_table *table)
{
    return table->kind->name;
}

size_t sensorhal_mecom_table_count(const sensorhal_mecom_table *table)
{
    return table->count;
}

void sensorhal_mecom_table_summarize(const sensorhal_mecom_table *table,
                                     sensorhal_mecom_table_summary *summary)
{
    *summary = (sensorhal_mecom_table_summary){
        .minimum = NAN,
        .maximum = NAN,
        .duration_s = table->step_s > 0 ? table->step_s * (double)table->count : NAN,
    };
    text_copy(summary->unit, sizeof summary->unit, table->kind->unit);
    text_copy(summary->warning, sizeof summary->warning, table->warning);
    for (size_t i = 0; i < table->count; i++) {
        double value;

        if (table->kind->value_of(table->items[i].bits, &value)) {
            summary->minimum = fmin(summary->minimum, value);
            summary->maximum = fmax(summary->maximum, value);
        }
    }
}

static sensorhal_status has_tables(struct mecom_session *session, void *unused)
{
    (void)unused;
    if (!session->family->table_kind)
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED,
                            "no lookup tables are known for a %s", session->base.identity.model);
    return SENSORHAL_OK;
}

struct checking {
    const sensorhal_mecom_table *table;
    sensorhal_mecom_table_summary *summary;
};

static sensorhal_status check(struct mecom_session *session, void *context)
{
    const struct checking *const checking = context;
    const sensorhal_mecom_table *const table = checking->table;

    sensorhal_mecom_table_summarize(table, checking->summary);
    if (!session->family->table_kind)
        return has_tables(session, NULL);
    if (session->family->table_kind != table->kind)
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED, "%s is a %s, and a %s takes a %s",
                            table->name, table->kind->name, session->base.identity.model,
                            session->family->table_kind->name);
    return table->kind->check(session, table, checking->summary);
}

sensorhal_status sensorhal_mecom_table_check(sensorhal_device *device,
                                             const sensorhal_mecom_table *table,
                                             sensorhal_mecom_table_summary *summary,
                                             sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);
    session.needs_commands = "loading a table";
    return mecom_session_step(&session, check, &(struct checking){table, summary});
}

sensorhal_status sensorhal_mecom_table_load(sensorhal_device *device,
                                            const sensorhal_mecom_table *table,
                                            sensorhal_progress_fn progress, void *user,
                                            sensorhal_error *error)
{
    sensorhal_mecom_table_summary summary;
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    session.needs_commands = "loading a table";
    session.base.progress = progress;
    session.base.user = user;

    const sensorhal_status status =
        mecom_session_step(&session, check, &(struct checking){table, &summary});
    return status == SENSORHAL_OK ? table->kind->load(&session, table) : status;
}

struct order {
    bool start;
    struct table_run run;
};

static sensorhal_status give_order(struct mecom_session *session, void *context)
{
    const struct order *const order = context;
    const struct table_kind *const kind = session->family->table_kind;

    if (!kind)
        return has_tables(session, NULL);
    return (order->start ? kind->start : kind->stop)(session, &order->run);
}

sensorhal_status sensorhal_mecom_table_start(sensorhal_device *device, int channel, int32_t id,
                                             int32_t repetitions, sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    return mecom_session_step(&session, give_order,
                              &(struct order){true, {channel, id, repetitions}});
}

sensorhal_status sensorhal_mecom_table_stop(sensorhal_device *device, int channel,
                                            sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_STOP, error);
    return mecom_session_step(&session, give_order, &(struct order){.run.channel = channel});
}

struct inquiry {
    int channel;
    sensorhal_mecom_table_state *state;
};

static sensorhal_status inquire(struct mecom_session *session, void *context)
{
    const struct inquiry *const inquiry = context;
    const struct table_kind *const kind = session->family->table_kind;

    return kind ? kind->read_state(session, inquiry->channel, inquiry->state)
                : has_tables(session, NULL);
}

sensorhal_status sensorhal_mecom_table_read_state(sensorhal_device *device, int channel,
                                                  sensorhal_mecom_table_state *state,
                                                  sensorhal_error *error)
{
    struct mecom_session session;

    *state = (sensorhal_mecom_table_state){.id = -1, .line = -1, .samples = -1};
    mecom_session_init(&session, device, PRIORITY_READ, error);
    return mecom_session_step(&session, inquire, &(struct inquiry){channel, state});
}
