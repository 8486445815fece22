/*
 * Text in aligned columns. Cells are made safe for a terminal.
 *
 *     struct table table = {.layout = "lr"};
 *
 *     table_cell(&table, "%s", name);
 *     table_cell(&table, "%d", number);
 *     return table_print(&table, stdout);
 */
#ifndef TOOLS_CLI_OUTPUT_TABLE_H
#define TOOLS_CLI_OUTPUT_TABLE_H

#include <stdbool.h>
#include <stdio.h>

enum { TABLE_COLUMNS_MAX = 16 };

struct table {
    /* A letter a column: "l" left, "r" right, "u" left after one space, as for a unit. */
    const char *layout;
    const char *indent; /* Before each row. May be NULL. */
    char **cells;
    size_t count;
    size_t capacity;
    bool out_of_memory;
};

/* Adds a cell. After a row's last, the next row begins. */
void table_cell(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds a whole row: as many texts as there are columns. */
void table_row(struct table *table, const char *const *texts);

/* Prints the table without its empty columns, and empties it. Returns an exit status. */
int table_print(struct table *table, FILE *out);

/* Empties a table that will not be printed. */
void table_clear(struct table *table);

#endif
