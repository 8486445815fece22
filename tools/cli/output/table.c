/* Text in aligned columns. */
#include "tools/cli/output/table.h"

#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <stdlib.h>
#include <string.h>

static bool make_room(struct table *table)
{
    if (table->count < table->capacity)
        return true;

    const size_t capacity = 2 * table->capacity + 64;
    char **const cells = reallocarray(table->cells, capacity, sizeof *cells);
    if (!cells)
        return false;
    table->cells = cells;
    table->capacity = capacity;
    return true;
}

void table_cell(struct table *table, const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    if (make_room(table) && vasprintf(&text, format, arguments) >= 0)
        table->cells[table->count++] = make_safe(text);
    else
        table->out_of_memory = true;
    va_end(arguments);
}

void table_row(struct table *table, const char *const *texts)
{
    for (size_t i = 0; table->layout[i]; i++)
        table_cell(table, "%s", texts[i]);
}

static void print_row(const struct table *table, size_t first, const size_t *widths, FILE *out)
{
    size_t owed = 0; /* Spaces are held back until text follows, so that no line ends in them. */
    bool begun = false;

    fputs(table->indent ? table->indent : "", out);
    for (size_t i = 0; table->layout[i] && first + i < table->count; i++) {
        const char *const text = table->cells[first + i];
        const size_t padding = widths[i] - text_width(text, SIZE_MAX);
        const bool right = table->layout[i] == 'r';

        if (widths[i] == 0)
            continue;
        if (begun)
            owed += table->layout[i] == 'u' ? 1 : 2;
        begun = true;
        owed += right ? padding : 0;
        if (*text) {
            fprintf(out, "%*s%s", (int)owed, "", text);
            owed = 0;
        }
        owed += right ? 0 : padding;
    }
    fputc('\n', out);
}

int table_print(struct table *table, FILE *out)
{
    const size_t columns = strlen(table->layout);
    const int status = table->out_of_memory ? report_out_of_memory() : EXIT_DONE;
    size_t widths[TABLE_COLUMNS_MAX] = {0};

    for (size_t i = 0; i < table->count; i++) {
        const size_t width = text_width(table->cells[i], SIZE_MAX);

        if (width > widths[i % columns])
            widths[i % columns] = width;
    }
    for (size_t first = 0; status == EXIT_DONE && first < table->count; first += columns)
        print_row(table, first, widths, out);
    table_clear(table);
    return status;
}

void table_clear(struct table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    *table = (struct table){.layout = table->layout, .indent = table->indent};
}
