/* A CSV file as any spreadsheet saves it. */
#include "devices/meerstetter/files/sheet.h"

#include "lib/base/number.h"
#include "lib/base/text.h"
#include "lib/base/unit.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { NO_SEPARATOR = '\n' };

bool sheet_is_numeric(const char *cell)
{
    return *cell != '\0' && (strchr(DIGITS "+-.,", *cell) || text_after(cell, "\u2212"));
}

/* A spreadsheet's "#DIV/0!" is a spoilt value, not a comment. */
static bool is_comment(const char *text)
{
    return text[0] == '#' && (text[1] == ' ' || text[1] == '\0');
}

/* What the lines outside quotes say of the separator. */
struct evidence {
    size_t semicolons;
    size_t tabs;
    size_t comma_numbers; /* Lines such as "0,5". */
    size_t comma_titles;  /* Lines such as "Current, A". */
    size_t comma_rows;    /* Other lines with a comma. */
};

/* Returns where the line ends. */
static const char *weigh_line(const char *line, struct evidence *evidence)
{
    const char *end = line;
    const char *comma = NULL;
    size_t commas = 0;
    bool semicolon = false;
    bool tab = false;

    for (bool quoted = false; *end != '\0' && (*end != '\n' || quoted); end++) {
        quoted ^= *end == '"' && !is_comment(line);
        if (quoted || is_comment(line))
            continue;
        semicolon |= *end == ';';
        tab |= *end == '\t' && end > line && end[1] > ' ';
        commas += *end == ',';
        comma = *end == ',' ? end : comma;
    }
    evidence->semicolons += semicolon;
    evidence->tabs += tab;
    if (!comma || semicolon || tab)
        return end;
    if (commas == 1 && sheet_is_numeric(line) && !memchr(line, '.', (size_t)(end - line)) &&
        comma > line && comma[1] >= '0' && comma[1] <= '9')
        evidence->comma_numbers++;
    else if (!sheet_is_numeric(line) && comma[1] == ' ')
        evidence->comma_titles++;
    else
        evidence->comma_rows++;
    return end;
}

/* A single column with decimal commas has no separator at all. */
static char find_separator(const char *text)
{
    struct evidence evidence = {0};

    while (*text != '\0') {
        text = weigh_line(text + strspn(text, " "), &evidence);
        text += *text != '\0';
    }
    if (evidence.semicolons + evidence.tabs > evidence.comma_rows)
        return evidence.semicolons >= evidence.tabs ? ';' : '\t';
    return evidence.comma_rows > 0 || (evidence.comma_titles > 0 && evidence.comma_numbers == 0)
               ? ','
               : NO_SEPARATOR;
}

struct cutter {
    struct source *source;
    char *next;
    char separator;
    bool row_ended;
};

/* Unquotes the next cell where it is. Returns NULL if a quote is never closed. */
static char *cut_cell(struct cutter *cutter)
{
    char *in = cutter->next + strspn(cutter->next, " ");
    char *const cell = in;
    char *out = in;
    bool quoted = *in == '"';

    for (in += quoted; *in != '\0' && (quoted || (*in != cutter->separator && *in != '\n')); in++) {
        if (quoted && *in == '"' && in[1] != '"') {
            quoted = false;
            continue;
        }
        in += quoted && *in == '"';
        cutter->source->file.line += *in == '\n';
        *out++ = *in;
    }
    cutter->row_ended = *in == '\n' || *in == '\0';
    cutter->next = in + (*in != '\0');
    *out = '\0';
    return quoted ? NULL : textfile_trim(cell);
}

static bool add_cell(struct sheet_row *row, char *cell)
{
    char **const cells = list_grow(row->cells, row->count, sizeof *cells);

    if (!cells)
        return false;
    row->cells = cells;
    cells[row->count++] = cell;
    return true;
}

/* Empty cells take room only when a filled one follows. A row that is too much is left empty. */
static sensorhal_status cut_row(struct cutter *cutter, struct sheet *sheet, struct sheet_row *row)
{
    struct source *const source = cutter->source;
    size_t column = 0;

    do {
        char *const cell = cut_cell(cutter);

        if (!cell) {
            source->file.line = row->line;
            return SOURCE_FAIL(source, "a quote is opened here and never closed");
        }

        char *const empty = cell + strlen(cell);
        column++;
        if (*cell != '\0' && (sheet->cell_count + column > SHEET_CELLS_MAX ||
                              sheet->count + sheet->comment_count == SOURCE_ITEMS_MAX)) {
            sheet->excess_line = row->line;
            row->count = 0;
            break;
        }
        while (*cell != '\0' && row->count < column) {
            if (!add_cell(row, row->count + 1 == column ? cell : empty))
                return FAIL_MEMORY(source->error);
        }
    } while (!cutter->row_ended);
    sheet->cell_count += row->count;
    return SENSORHAL_OK;
}

/* The list owns the row from then on. */
static bool add_row(struct sheet_row **list, size_t *count, struct sheet_row row)
{
    struct sheet_row *const rows = list_grow(*list, *count, sizeof *rows);

    if (!rows) {
        free(row.cells);
        return false;
    }
    *list = rows;
    rows[(*count)++] = row;
    return true;
}

sensorhal_status sheet_parse(struct source *source, struct sheet *sheet)
{
    struct cutter cutter = {source, .next = source->file.text};
    /* Excel's own way of naming the separator. */
    const char *const stated = text_after(cutter.next, "sep=");
    sensorhal_status status = SENSORHAL_OK;
    unsigned gap_line = 0;

    *sheet = (struct sheet){.source = source};
    if (stated && stated[0] != '\0' && stated[1] == '\n') {
        cutter.separator = stated[0];
        cutter.next += strlen("sep=;\n");
        source->file.line++;
    } else {
        cutter.separator = find_separator(cutter.next);
    }
    while (*cutter.next != '\0' && status == SENSORHAL_OK && sheet->excess_line == 0) {
        struct sheet_row row = {.line = ++source->file.line, .gap_line = gap_line};

        status = cut_row(&cutter, sheet, &row);
        if (row.count == 0 || !is_comment(row.cells[0]))
            gap_line = row.count > 0 ? 0 : gap_line != 0 ? gap_line : row.line;
        if (status != SENSORHAL_OK || row.count == 0)
            free(row.cells);
        else if (is_comment(row.cells[0]) ? !add_row(&sheet->comments, &sheet->comment_count, row)
                                          : !add_row(&sheet->rows, &sheet->count, row))
            status = FAIL_MEMORY(source->error);
    }
    return status;
}

void sheet_free(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->count; i++)
        free(sheet->rows[i].cells);
    free(sheet->rows);
    for (size_t i = 0; i < sheet->comment_count; i++)
        free(sheet->comments[i].cells);
    free(sheet->comments);
}

const struct sheet_row *sheet_take(struct sheet *sheet, size_t index)
{
    sheet->source->file.line = sheet->rows[index].line;
    return &sheet->rows[index];
}

const char *sheet_cell(const struct sheet_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}

size_t sheet_first_column(const struct sheet_row *row)
{
    size_t column = 0;

    while (row->cells[column][0] == '\0')
        column++;
    return column;
}

sensorhal_status sheet_number(struct sheet *sheet, const char *cell, const char *unit,
                              double *number)
{
    char text[2 * SENSORHAL_NUMBER_SIZE];

    text_copy(text, sizeof text, cell);

    char *const mark = strpbrk(text, ".,");
    if (strlen(cell) >= sizeof text || (mark && strpbrk(mark + 1, ".,")))
        return SOURCE_FAIL(sheet->source, "\"%s\" is not a number such as 21.5 or 21,5", text);
    if (mark && sheet->decimal_mark != 0 && *mark != sheet->decimal_mark)
        return SOURCE_FAIL(sheet->source,
                           "\"%s\" has another decimal mark than the numbers before it", text);
    if (mark) {
        sheet->decimal_mark = *mark;
        *mark = '.';
    }
    return unit_parse_value(text, unit, number, sheet->source->error) == SENSORHAL_OK
               ? SENSORHAL_OK
               : source_blame(sheet->source);
}

size_t sheet_unit_column(const struct sheet_row *header)
{
    for (size_t i = 0; header && i < header->count; i++) {
        if (text_same(header->cells[i], "unit") || text_same(header->cells[i], "units"))
            return i;
    }
    return SIZE_MAX;
}

sensorhal_status sheet_row_unit(struct sheet *sheet, const struct sheet_row *row,
                                size_t unit_column, size_t value_column, const char *own_unit,
                                const char **unit)
{
    *unit = NULL;
    for (size_t i = 0; i < row->count; i++) {
        struct conversion conversion;

        if (i == value_column || *row->cells[i] == '\0')
            continue;

        const bool is_unit =
            unit_conversion(own_unit, row->cells[i], &conversion, NULL) == SENSORHAL_OK;
        if (i == unit_column && !is_unit)
            return SOURCE_FAIL(sheet->source, "\"%.32s\" is no unit that converts to %s",
                               row->cells[i], own_unit);
        if (is_unit && *unit && strcmp(*unit, conversion.unit) != 0)
            return SOURCE_FAIL(sheet->source, "the row names two units");
        *unit = is_unit ? conversion.unit : *unit;
    }
    return SENSORHAL_OK;
}

sensorhal_status sheet_integer(struct sheet *sheet, const char *cell, int64_t least, int64_t most,
                               int64_t *integer)
{
    double number = 0;

    if (number_may_be_grouped(cell))
        return SOURCE_FAIL(sheet->source,
                           "\"%.32s\" may have a thousands separator; write digits alone", cell);

    const sensorhal_status status = sheet_number(sheet, cell, "", &number);
    if (status != SENSORHAL_OK)
        return status;
    if (number != floor(number) || number < (double)least || number > (double)most)
        return SOURCE_FAIL(sheet->source,
                           "\"%.32s\" is not a whole number from %" PRId64 " to %" PRId64, cell,
                           least, most);
    *integer = (int64_t)number;
    return SENSORHAL_OK;
}
