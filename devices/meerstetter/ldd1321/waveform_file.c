/* From the rows of a CSV file to a waveform. These are a laser's currents, so nothing is guessed.
 */
#include "devices/meerstetter/ldd1321/waveform_file.h"

#include "devices/meerstetter/ldd1321/ldd1321.h"

#include "devices/meerstetter/ldd1321/waveform_times.h"
#include "lib/base/number.h"
#include "lib/base/text.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES_MAX = 1000 };

struct columns {
    size_t start;        /* The row of the first sample. */
    size_t column;       /* The samples' column, */
    size_t first_column; /* and the leftmost one, which may be a time or an index. */
    size_t width;
    const struct sheet_row *header; /* May be NULL. */
    const char *unit;               /* Of a number without one. */
    bool unit_is_named;
    bool may_start_empty; /* A row's leftmost cell. */
};

bool waveform_recognises(const struct sheet_row *row)
{
    return sheet_is_numeric(row->cells[sheet_first_column(row)]);
}

static bool is_letter(char byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* Returns the unit of current that a heading names, however it is set off, or NULL. */
static const char *unit_in(const char *heading)
{
    const char *unit = NULL;

    if (strcasestr(heading, "micro") || strstr(heading, "\u00B5") || strstr(heading, "\u03BC"))
        return "µA";
    if (strcasestr(heading, "milli"))
        return "mA";
    for (const char *at = heading; *at != '\0'; at++) {
        const bool starts_word = at == heading || !is_letter(at[-1]);
        const bool is_prefix = strchr("mMuU", *at) && (starts_word || *at >= 'a');
        const char *const ampere = at + 1 + strspn(at + 1, " ");

        /* A capital marks the unit in "CurrentmA", and tells it from "plasma". */
        if (is_prefix && (*ampere == 'A' || (starts_word && *ampere == 'a')) &&
            !is_letter(ampere[1]))
            return (*at | 0x20) == 'm' ? "mA" : "µA";
        if (starts_word && (text_after(at, "amp") || ((*at | 0x20) == 'a' && !is_letter(at[1]))))
            unit = "A";
    }
    return unit;
}

/* Returns how many cells have the best of the usual headings that the row has, and the first. */
static size_t count_headings(const struct sheet_row *row, size_t *column)
{
    static const char *const words[] = {"current", "value", "amplitude", "waveform", "sample"};
    size_t found = 0;

    for (size_t word = 0; word < COUNT_OF(words) && found == 0; word++) {
        for (size_t i = 0; i < row->count; i++) {
            if (strcasestr(row->cells[i], words[word]) && found++ == 0)
                *column = i;
        }
        /* Beside other columns, "Sample" may be the samples' numbers. */
        if (row->count > sheet_first_column(row) + 1)
            break;
    }
    return found;
}

/* "Current, mA" heads one column, but "Time, Current" two, and then "10,5" is no decimal. */
static bool may_head_two_columns(const char *heading)
{
    const char *const comma = strrchr(heading, ',');

    return comma && (!unit_in(comma) || strcasestr(comma, "current"));
}

static sensorhal_status read_heading(struct sheet *sheet, const char *heading,
                                     struct columns *columns)
{
    const char *const unit = unit_in(heading);

    if (columns->width == 1 && may_head_two_columns(heading) &&
        strchr(sheet->rows[columns->start].cells[0], ','))
        return SOURCE_FAIL(sheet->source, "the commas may be decimal marks or separators; use "
                                          "decimal points, or no space after this line's comma");
    if (!unit && strpbrk(heading, "([%"))
        return SOURCE_FAIL(sheet->source, "\"%.32s\" is not in A, mA or µA", heading);
    columns->unit = unit ? unit : "A";
    columns->unit_is_named = unit;
    return SENSORHAL_OK;
}

/* The vendor's program heads each column of samples with the instance that it is for. */
static sensorhal_status read_vendor_header(struct sheet *sheet, const struct sheet_row *header,
                                           struct columns *columns)
{
    const size_t first = sheet_first_column(header);

    if (header->count != first + 2 || strcmp(header->cells[first + 1], "1") != 0)
        return SOURCE_FAIL(sheet->source, "the device has one table, so \"Table Instance\" is "
                                          "followed by a 1 and nothing else");
    columns->first_column = first;
    columns->column = first + 1;
    columns->may_start_empty = true;
    columns->width = header->count;
    columns->header = header;
    return SENSORHAL_OK;
}

/* Whatever follows the header is a sample, so that a spoilt first one cannot pass for a title. */
static sensorhal_status find_columns(struct sheet *sheet, struct columns *columns)
{
    size_t first = 0;

    while (!waveform_recognises(&sheet->rows[first]))
        first++;

    const size_t leftmost = sheet_first_column(&sheet->rows[first]);
    *columns = (struct columns){first, leftmost, leftmost, leftmost + 1, .unit = "A"};
    if (first == 0)
        return SENSORHAL_OK;
    for (; columns->start > 0; columns->start--) {
        const struct sheet_row *const header = sheet_take(sheet, columns->start - 1);
        const size_t found = count_headings(header, &columns->column);

        if (text_same(header->cells[sheet_first_column(header)], "Table Instance"))
            return read_vendor_header(sheet, header, columns);
        if (found > 1)
            break;
        if (found == 0)
            continue;
        columns->width = header->count;
        columns->header = header;
        return read_heading(sheet, header->cells[columns->column], columns);
    }
    sheet_take(sheet, first - 1);
    return SOURCE_FAIL(sheet->source, "a waveform's header has one column headed \"Current\"");
}

/* Amperes are not assumed below a title or a comment such as NumPy's "# Current (mA)". */
static sensorhal_status check_remarks(struct sheet *sheet, const struct sheet_row *rows,
                                      size_t count, unsigned first_sample_line)
{
    for (size_t i = 0; i < count && rows[i].line < first_sample_line; i++) {
        for (size_t column = 0; column < rows[i].count; column++) {
            const char *const unit = unit_in(rows[i].cells[column]);

            if (!unit || strcmp(unit, "A") == 0)
                continue;
            sheet->source->file.line = rows[i].line;
            return SOURCE_FAIL(sheet->source,
                               "the samples may be in %s; say so in a header that is no comment: "
                               "\"Current (%s)\" or \"Current (A)\"",
                               unit, unit);
        }
    }
    return SENSORHAL_OK;
}

static bool may_be_thousands(const struct sheet *sheet, const char *cell)
{
    return number_may_be_grouped(cell) && (cell[1] == '.' || cell[1] == ',') &&
           cell[1] != sheet->decimal_mark;
}

static sensorhal_status find_unit(struct sheet *sheet, const struct columns *columns,
                                  const struct sheet_row *row, const char **unit)
{
    const size_t unit_column = sheet_unit_column(columns->header);
    const sensorhal_status status =
        sheet_row_unit(sheet, row, unit_column, columns->column, "A", unit);

    if (status != SENSORHAL_OK)
        return status;
    if (*unit && columns->unit_is_named && strcmp(*unit, columns->unit) != 0)
        return SOURCE_FAIL(sheet->source, "the row says %s, and the header %s", *unit,
                           columns->unit);
    if (!*unit && !columns->unit_is_named && unit_column != SIZE_MAX)
        return SOURCE_FAIL(sheet->source, "the row's unit is missing");
    return SENSORHAL_OK;
}

static sensorhal_status read_sample(struct sheet *sheet, const struct columns *columns,
                                    const struct sheet_row *row, sensorhal_mecom_table *table)
{
    const char *const cell = sheet_cell(row, columns->column);
    const char *unit = NULL;
    double number = 0;
    uint64_t bits = 0;

    if (row->count > columns->width)
        return SOURCE_FAIL(sheet->source,
                           "the row has too many cells; of several columns, one must "
                           "be headed \"Current\"");
    if (table->count == SAMPLES_MAX)
        return SOURCE_FAIL(sheet->source, "a waveform has at most %d samples", SAMPLES_MAX);

    sensorhal_status status = find_unit(sheet, columns, row, &unit);
    if (status != SENSORHAL_OK)
        return status;
    table->unit_is_assumed &= !unit;
    unit = unit ? unit : columns->unit;
    if (strcmp(unit, "A") != 0 && may_be_thousands(sheet, cell))
        return SOURCE_FAIL(sheet->source,
                           "\"%.32s\" may have a thousands separator; write it "
                           "without, or with a fourth decimal",
                           cell);
    status = sheet_number(sheet, cell, unit, &number);
    if (status != SENSORHAL_OK)
        return status;

    const char *const start = sheet_cell(row, columns->first_column);
    if (!sheet_is_numeric(start) && !(columns->may_start_empty && *start == '\0'))
        return SOURCE_FAIL(sheet->source,
                           "this row does not start with a number, as a sample's does");
    sensorhal_unit_convert(number, unit, "A", &number, NULL);
    if (!mecom_from_number(MECOM_FLOAT32, number, &bits))
        return SOURCE_FAIL(sheet->source, "the number is too large");
    if (table->count > 0)
        table_note_gap(table, row);
    return table_add(table, sheet, bits);
}

/* "0,5", "1,7" and "2,4" are more likely numbered samples than currents with a decimal comma. */
static bool seems_numbered(const struct sheet *sheet, const struct columns *columns)
{
    const size_t start = columns->start;
    const unsigned long first = strtoul(sheet->rows[start].cells[0], NULL, 10);

    for (size_t i = start; i < sheet->count; i++) {
        char *end;

        if (strtoul(sheet->rows[i].cells[0], &end, 10) != first + (i - start) || *end != ',' ||
            sheet->rows[i].count > 1)
            return false;
    }
    return sheet->count - start > (columns->header ? 2U : 1U);
}

sensorhal_status waveform_parse(struct sheet *sheet, sensorhal_mecom_table *table)
{
    struct columns columns;
    sensorhal_status status = find_columns(sheet, &columns);
    const unsigned line = sheet->rows[columns.start].line;

    if (status == SENSORHAL_OK && !columns.unit_is_named)
        status = check_remarks(sheet, sheet->comments, sheet->comment_count, line);
    if (status == SENSORHAL_OK && !columns.unit_is_named)
        status = check_remarks(sheet, sheet->rows, sheet->count, line);
    if (status == SENSORHAL_OK && seems_numbered(sheet, &columns)) {
        sheet_take(sheet, columns.start);
        return SOURCE_FAIL(sheet->source, "the commas may be decimal marks or separators; use "
                                          "decimal points, or a header such as \"Index,Current\"");
    }
    table->unit_is_assumed = !columns.unit_is_named;
    for (size_t i = columns.start; i < sheet->count && status == SENSORHAL_OK; i++)
        status = read_sample(sheet, &columns, sheet_take(sheet, i), table);
    for (size_t i = 0; columns.header && i < columns.width && status == SENSORHAL_OK; i++) {
        if (i != columns.column)
            status = waveform_check_times(sheet, columns.start, columns.header, i, table);
    }
    return status;
}
