/* A CSV file as any spreadsheet saves it, cut into trimmed cells. */
#ifndef DEVICES_MEERSTETTER_FILES_SHEET_H
#define DEVICES_MEERSTETTER_FILES_SHEET_H

#include "devices/meerstetter/files/source.h"

struct sheet_row {
    char **cells; /* They are in the source's text. */
    size_t count; /* Up to the last cell that is not empty. */
    unsigned line;
    unsigned gap_line; /* That of an empty row since the row before, or 0. */
};

/* It has no empty rows. Those that start with "# " are kept apart, as comments. */
struct sheet {
    struct source *source;
    struct sheet_row *rows;
    size_t count;
    struct sheet_row *comments;
    size_t comment_count;
    size_t cell_count;
    unsigned excess_line; /* From this line on there was too much to keep, or 0. */
    char decimal_mark;    /* That of the first number which had one, or 0. */
};

enum { SHEET_CELLS_MAX = 1000000 }; /* Without the empty ones at the end of a row. */

/* The caller frees the sheet in any case, and refuses it in the end if it has an `excess_line`. */
sensorhal_status sheet_parse(struct source *source, struct sheet *sheet);
void sheet_free(struct sheet *sheet);

/* Returns a row, and has the source's messages name its line. */
const struct sheet_row *sheet_take(struct sheet *sheet, size_t index);

/* Returns a cell, which is empty beyond the row's end. */
const char *sheet_cell(const struct sheet_row *row, size_t column);

/* Returns the column of the first cell that is not empty. */
size_t sheet_first_column(const struct sheet_row *row);

/* Returns whether a cell starts like a number. */
bool sheet_is_numeric(const char *cell);

/* Reads a number with a decimal point or comma, and perhaps a unit. It is given in `unit`. */
sensorhal_status sheet_number(struct sheet *sheet, const char *cell, const char *unit,
                              double *number);

/* Returns the column whose heading is "Unit" or "Units", or SIZE_MAX. `header` may be NULL. */
size_t sheet_unit_column(const struct sheet_row *header);

/*
 * Finds the unit that a row gives its number in a cell of its own: in `unit_column`, or wherever
 * else but in `value_column` a unit of the kind of `own_unit` stands. `*unit` is NULL without one.
 */
sensorhal_status sheet_row_unit(struct sheet *sheet, const struct sheet_row *row,
                                size_t unit_column, size_t value_column, const char *own_unit,
                                const char **unit);

/* Reads a whole number. One that may have a thousands separator is refused. */
sensorhal_status sheet_integer(struct sheet *sheet, const char *cell, int64_t least, int64_t most,
                               int64_t *integer);

#endif
