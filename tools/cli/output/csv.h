/* Writing CSV. The caller puts the commas and newlines between cells, and prints numbers itself. */
#ifndef TOOLS_CLI_OUTPUT_CSV_H
#define TOOLS_CLI_OUTPUT_CSV_H

#include <stdio.h>

/* Writes a cell of text: quoted if need be, and after an apostrophe if it looks like a formula. */
void csv_write_text(FILE *out, const char *text);

#endif
