/* Printing a line, and what a terminal can do. */
#ifndef TOOLS_CLI_OUTPUT_TERMINAL_H
#define TOOLS_CLI_OUTPUT_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>

#define ERASE_LINE "\r\033[K"

/* Prints one line on standard output, made safe. The format has no newline. */
void print_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Return whether the descriptor is a terminal that can redraw, and whether NO_COLOR allows more. */
bool terminal_is_screen(int descriptor);
bool terminal_has_colour(int descriptor);

struct terminal_size {
    size_t columns;
    size_t rows;
};

/* Returns 80 by 24 if the terminal does not tell. */
struct terminal_size terminal_measure(int descriptor);

#endif
