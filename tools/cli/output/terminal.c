/* Printing a line, and what a terminal can do. */
#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

void print_line(const char *format, ...)
{
    va_list arguments;
    char text[4096];

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    puts(make_safe(text));
}

bool terminal_is_screen(int descriptor)
{
    const char *const kind = getenv("TERM");

    return isatty(descriptor) && kind && *kind && strcmp(kind, "dumb") != 0;
}

bool terminal_has_colour(int descriptor)
{
    const char *const refusal = getenv("NO_COLOR");

    return terminal_is_screen(descriptor) && (!refusal || *refusal == '\0');
}

struct terminal_size terminal_measure(int descriptor)
{
    struct winsize size;

    if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0)
        return (struct terminal_size){80, 24};
    return (struct terminal_size){size.ws_col, size.ws_row};
}
