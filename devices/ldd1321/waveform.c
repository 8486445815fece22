/* The LDD-1321's lookup table: a column of currents in a CSV file, and an array on the device. */
#include "devices/ldd1321/ldd1321.h"

#include "lib/text.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES_MAX = 1000 };

struct column {
    size_t index;
    size_t width;     /* Of the header, or 0 if the column must be the only one. */
    const char *unit; /* Of a number without one. */
};

static bool recognises(const struct sheet_row *row)
{
    return sheet_is_numeric(row->cells[sheet_first_column(row)]);
}

static const char *unit_in(const char *title)
{
    for (const char *at = title; (at = strcasestr(at, "ma")); at++) {
        if ((at == title || strchr(" ([/_", at[-1])) && strchr(" )]", at[2]))
            return "mA";
    }
    return "A";
}

/* `header` is the row above the first sample, or NULL. */
static sensorhal_status find_column(struct sheet *sheet, const struct sheet_row *header,
                                    const struct sheet_row *first, struct column *column)
{
    size_t found = 0;

    *column = (struct column){sheet_first_column(first), .unit = "A"};
    for (size_t i = 0; header && i < header->count; i++) {
        if (strcasestr(header->cells[i], "current") && found++ == 0)
            *column = (struct column){i, header->count, "A"};
    }
    if (found > 1 || (found == 0 && header && header->count > sheet_first_column(header) + 1))
        return SOURCE_FAIL(sheet->source,
                           "of several columns, just one must be headed \"Current\"");
    if (header)
        column->unit = unit_in(sheet_cell(header, column->index));
    return SENSORHAL_OK;
}

static sensorhal_status read_sample(struct sheet *sheet, const struct column *column,
                                    const struct sheet_row *row, sensorhal_mecom_table *table)
{
    double number = 0;
    uint64_t bits = 0;

    if (column->width == 0 &&
        (sheet_first_column(row) != column->index || row->count != column->index + 1))
        return SOURCE_FAIL(sheet->source,
                           "a waveform is one column, or the one that is headed \"Current\"");
    if (column->width != 0 && row->count > column->width)
        return SOURCE_FAIL(sheet->source, "the row has more cells than the header");
    if (table->count == SAMPLES_MAX)
        return SOURCE_FAIL(sheet->source, "a waveform has at most %d samples", SAMPLES_MAX);

    const sensorhal_status status =
        sheet_number(sheet, sheet_cell(row, column->index), column->unit, &number);
    if (status != SENSORHAL_OK)
        return status;
    sensorhal_unit_convert(number, column->unit, "A", &number, NULL);
    if (!mecom_from_number(MECOM_FLOAT32, number, &bits))
        return SOURCE_FAIL(sheet->source, "the number is too large");
    return table_add(table, sheet, bits);
}

/* "0,5", "1,7" and "2,4" are more likely numbered samples than currents with a decimal comma. */
static bool seems_numbered(const struct sheet *sheet, size_t start)
{
    const unsigned long first = strtoul(sheet->rows[start].cells[0], NULL, 10);

    for (size_t i = start; i < sheet->count; i++) {
        char *end;

        if (strtoul(sheet->rows[i].cells[0], &end, 10) != first + (i - start) || *end != ',' ||
            sheet->rows[i].count > 1)
            return false;
    }
    return sheet->count - start > 2;
}

static sensorhal_status parse(struct sheet *sheet, sensorhal_mecom_table *table)
{
    struct column column;
    size_t start = 0;

    while (!recognises(&sheet->rows[start]))
        start++;

    const struct sheet_row *const header = start > 0 ? sheet_take(sheet, start - 1) : NULL;
    sensorhal_status status = find_column(sheet, header, &sheet->rows[start], &column);
    if (status == SENSORHAL_OK && seems_numbered(sheet, start)) {
        sheet_take(sheet, start);
        return SOURCE_FAIL(sheet->source, "the commas may be decimal marks or separators; use "
                                          "decimal points, or a header such as \"Index,Current\"");
    }
    for (size_t i = start; i < sheet->count && status == SENSORHAL_OK; i++)
        status = read_sample(sheet, &column, sheet_take(sheet, i), table);
    return status;
}

struct loading {
    const sensorhal_mecom_table *table;
    struct values wanted;
    struct values present;
};

static sensorhal_status write_samples(struct errand *errand, void *context)
{
    struct loading *const loading = context;
    const sensorhal_mecom_table *const table = loading->table;
    struct target target;
    sensorhal_status status = target_find(errand, "waveform", 1, &target);

    if (status != SENSORHAL_OK)
        return status;
    if (target.form.type != MECOM_FLOAT32)
        return mecom_malformed(&errand->turn, "?VM");
    if (!values_resize(&loading->wanted, table->count))
        return FAIL_MEMORY(errand->turn.error);
    for (size_t i = 0; i < table->count; i++) {
        loading->wanted.bits[i] = table->items[i].bits;
        status = target_check(errand, &target, &(struct values){&loading->wanted.bits[i], 1});
        if (status != SENSORHAL_OK)
            return table_blame(errand, table, i, status);
    }
    status = target_write(errand, &target, &loading->wanted);
    if (status == SENSORHAL_OK)
        status = target_read(errand, &target, &loading->present);
    /* The device may give its whole array, of which only the start was written. */
    if (loading->present.count > table->count)
        loading->present.count = table->count;
    if (status == SENSORHAL_OK &&
        !values_agree(MECOM_FLOAT32, &loading->wanted, &loading->present, READ_BACK_TOLERANCE))
        return ERRAND_FAIL(errand, SENSORHAL_E_REFUSED,
                           "the waveform does not read back as written");
    return status;
}

static sensorhal_status load(struct errand *errand, const sensorhal_mecom_table *table)
{
    struct loading loading = {.table = table};

    errand_progress(errand, "Sending the waveform", 0);

    const sensorhal_status status = errand_step(errand, write_samples, &loading);
    values_free(&loading.wanted);
    values_free(&loading.present);
    return status;
}

static sensorhal_status read_state(struct errand *errand, int channel,
                                   sensorhal_mecom_table_state *state)
{
    struct values samples = {0};
    struct target target;
    sensorhal_status status = target_find(errand, "waveform", channel, &target);

    if (status == SENSORHAL_OK)
        status = target_read(errand, &target, &samples);
    if (status == SENSORHAL_OK) {
        text_copy(state->state, sizeof state->state, samples.count > 0 ? "loaded" : "empty");
        state->samples = (int32_t)samples.count;
    }
    values_free(&samples);
    return status;
}

const struct table_kind ldd1321_waveforms = {
    .name = "waveform",
    .hint = "a column of currents",
    .recognises = recognises,
    .parse = parse,
    .load = load,
    .read_state = read_state,
};
