/* Shortening safe text to the width of a terminal, without ever cutting a number. */
#ifndef TOOLS_CLI_OUTPUT_FIT_H
#define TOOLS_CLI_OUTPUT_FIT_H

#include <stddef.h>

/* Leaves out words at the end, and a number whose unit may be among them. Returns `text`. */
char *fit_sentence(char *text, size_t columns);

/*
 * Shortens a name such as "oven.tec1.temperature" in the middle of its longest parts, since their
 * two ends tell names apart. `out` has the room of `name` and FIT_MARKS_SIZE more.
 */
enum { FIT_MARKS_SIZE = 16 };
char *fit_name(const char *name, size_t columns, char *out);

#endif
