/* The reference part of the manual page, in scdoc's format, from the commands' tables. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/output/report.h"

#include <stdio.h>
#include <string.h>

static void print_escaped(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (strchr("\\*_+", text[i]) || (i == 0 && strchr("#-.|[];`", text[i])))
            putchar('\\');
        putchar(text[i]);
    }
}

static void print_text(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_escaped(text, strlen(text));
    fputs(after, stdout);
}

/* A line that starts with a space is kept as it is, and so is every line of examples. */
static void print_lines(const char *text, bool examples)
{
    bool literal = false;

    while (*text) {
        const size_t length = strcspn(text, "\n");

        if (literal != (examples || *text == ' ')) {
            literal = !literal;
            puts("```");
        }
        fputs(examples ? "  " : "", stdout);
        print_escaped(text, length);
        putchar('\n');
        text += length + (text[length] == '\n');
    }
    puts(literal ? "```\n" : "");
}

static void print_option(const struct command_option *option)
{
    if (option->letter)
        printf("*-%c*, ", option->letter);
    printf("*--%s*", option->name);
    if (option->value)
        print_text(option_needs_value(option) ? " " : "", option->value, "");
    print_text("\n\t", option->help, ".\n\n");
}

static void print_own_options(const struct command *command)
{
    const struct command_option *options[OPTIONS_MAX];
    const size_t count = options_list(command, options);
    const char *separator = "Also takes ";
    size_t i = 0;

    for (; i < count && command->options && command->options[i].name; i++)
        print_option(options[i]);
    for (; i < count && !option_is_universal(options[i]); i++) {
        printf("%s*--%s*", separator, options[i]->name);
        separator = ", ";
    }
    if (separator[0] == ',')
        puts(".\n");
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as commands are nested. */
static void print_subcommands(const struct command *parent, const char *parent_path)
{
    const struct command *commands[SUBCOMMANDS_MAX];
    const size_t count = subcommands_list(parent, commands);

    for (size_t i = 0; i < count; i++) {
        const struct command *const command = commands[i];
        char path[96];

        snprintf(path, sizeof path, "%s%s ", parent_path, command->name);
        printf("## %s%s\n\n", path, command->arguments ? command->arguments : "");
        print_text("", command->summary, ".\n\n");
        if (command->help)
            print_lines(command->help, false);
        print_own_options(command);
        if (command->examples)
            print_lines(command->examples, true);
        print_subcommands(command, path);
    }
}

static int run_manual(const struct invocation *call)
{
    const struct command_option *options[OPTIONS_MAX];
    const size_t count = options_list(&(struct command){.groups = OPTIONS_DEVICE}, options);

    puts("# OPTIONS\n\nThe commands that say so below take these:\n");
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && option_is_universal(options[i]) && !option_is_universal(options[i - 1]))
            puts("Every command takes these:\n");
        print_option(options[i]);
    }
    puts("# COMMANDS\n");
    print_subcommands(call->root, "");
    return EXIT_DONE;
}

const struct command manual_command = {
    .name = "__manual",
    .summary = "Print the manual page's reference, for the build",
    .run = run_manual,
    .rank = -1,
};
