/* --help, from a command's tables. */
#include "tools/cli/arguments/help.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <string.h>

enum { PAGE_WIDTH = 80, OPTION_COLUMN = 28, COMMAND_COLUMN = 14 };

/* Prints one paragraph from `column` on, and indents its further lines as far. */
static void print_wrapped(FILE *out, const char *text, size_t length, size_t column)
{
    const char *const end = text + length;
    size_t used = column;

    while (text < end) {
        const size_t size = strcspn(text, " \n");
        const size_t width = text_width(text, size);

        if (used > column && used + 1 + width > PAGE_WIDTH) {
            fprintf(out, "\n%*s", (int)column, "");
            used = column;
        } else if (used > column) {
            fputc(' ', out);
            used++;
        }
        fwrite(text, 1, size, out);
        used += width;
        text += size + strspn(text + size, " ");
    }
    fputc('\n', out);
}

static void print_lines(FILE *out, const char *text, const char *indent)
{
    while (*text) {
        const size_t length = strcspn(text, "\n");

        if (*indent || *text == ' ')
            fprintf(out, "%s%.*s\n", length > 0 ? indent : "", (int)length, text);
        else
            print_wrapped(out, text, length, 0);
        text += length + (text[length] == '\n');
    }
}

/* Finishes a line of which `used` columns are printed. */
static void print_beside(FILE *out, int used, int column, const char *text)
{
    if (used + 2 > column) {
        fputc('\n', out);
        used = 0;
    }
    fprintf(out, "%*s", column - used, "");
    print_wrapped(out, text, strlen(text), (size_t)column);
}

static void print_subcommands(FILE *out, const struct command *command)
{
    const struct command *listed[SUBCOMMANDS_MAX];
    const size_t count = subcommands_list(command, listed);

    fputs("\nCommands:\n", out);
    for (size_t i = 0; i < count; i++)
        print_beside(out, fprintf(out, "  %s", listed[i]->name), COMMAND_COLUMN,
                     listed[i]->summary);
}

static void print_options(FILE *out, const struct command *command)
{
    const struct command_option *options[OPTIONS_MAX];
    const size_t count = options_list(command, options);

    fputs("\nOptions:\n", out);
    for (size_t i = 0; i < count; i++) {
        const struct command_option *const option = options[i];
        int used =
            option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "      ");

        used += fprintf(out, "--%s", option->name);
        if (option->value)
            used += fprintf(out, "%s%s", option_needs_value(option) ? " " : "", option->value);
        print_beside(out, used, OPTION_COLUMN, option->help);
    }
}

void help_print(const struct invocation *call, FILE *out)
{
    const struct command *const command = call->command;
    const char *const arguments = command->subcommands ? "COMMAND ..." : command->arguments;

    fprintf(out, "Usage: %s [OPTION...]%s%s\n\n%s.\n", call->path, arguments ? " " : "",
            arguments ? arguments : "", command->summary);
    if (command->help) {
        fputc('\n', out);
        print_lines(out, command->help, "");
    }
    if (command->subcommands)
        print_subcommands(out, command);
    print_options(out, command);
    if (command->examples) {
        fputs("\nExamples:\n", out);
        print_lines(out, command->examples, "  ");
    }
    if (command->subcommands)
        fprintf(out, "\n\"%s COMMAND --help\" tells more.\n", call->path);
}
