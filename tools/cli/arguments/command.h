/*
 * What a subcommand is. To add one, define `const struct command NAME_command` and add
 * NAME to COMMANDS in tools/cli/local.mk. Parsing, --help, the manual page's reference and
 * the shell's completion all come from these tables.
 */
#ifndef TOOLS_CLI_ARGUMENTS_COMMAND_H
#define TOOLS_CLI_ARGUMENTS_COMMAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A `value` written as "[=WORD]" may be left out, and so is never taken from the next word. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that a row is read. */
struct command_option {
    const char *name;  /* Without the dashes. NULL ends a table. */
    char letter;       /* The short form, or 0. */
    const char *value; /* What help calls the value, or NULL for a switch. See `arguments`. */
    const char *help;  /* A phrase without a full stop. It is wrapped when shown. */
    bool repeats;      /* Otherwise giving a value twice is a usage error. */
};

/* Options that commands share. All of them take --yes, --json, --trace, --help and --version. */
enum option_group {
    OPTIONS_PORT = 1 << 0,           /* -p, --port and -a, --address */
    OPTIONS_RIG = 1 << 1,            /* -c, --config */
    OPTIONS_RIG_DEVICE = 1 << 2,     /* -d, --device */
    OPTIONS_ANSWER_TIMEOUT = 1 << 3, /* --answer-timeout */
    OPTIONS_DEVICE = 0xF             /* All four: what tools/cli/arguments/selection.h reads. */
};

enum { ANY_NUMBER = INT16_MAX };

struct invocation;

struct command {
    const char *name;
    const char *summary; /* One line of up to 64 characters, with a capital and no full stop. */
    /*
     * The usage after the name, such as "ACTION [CHANNEL]", or NULL. The shell completes words that
     * contain FILE, RIG, PORT, DEVICE, POINT or ACTION, and choices written as "csv|json".
     */
    const char *arguments;
    const char *help;     /* Paragraphs, wrapped when shown. A line that starts with a space is */
    const char *examples; /* kept as it is. Examples are whole commands, one a line. */
    const struct command_option *options; /* May be NULL. */
    unsigned groups;                      /* enum option_group */
    size_t least_arguments;
    size_t most_arguments; /* Or ANY_NUMBER. */
    /* Returns an enum exit_status. Standard output is flushed and checked afterwards. */
    int (*run)(const struct invocation *call);
    const struct command *const *subcommands; /* In place of `run`. Ends with NULL. */
    /*
     * The place in --help, lowest first: probe 10, info 20, get 30, set 40, do 50, watch 60, log
     * 70, wait 80, audit 90, serve 100, check 110, map 120, sim 200, demo 210, families from 300.
     * Subcommands of equal rank keep their order. A negative rank hides the command.
     */
    int rank;
};

struct given_option {
    const struct command_option *option;
    const char *value; /* Empty for a switch, or where it was left out. */
};

/* A command line that fits its command's tables. */
struct invocation {
    const struct command *root;
    const struct command *command;
    char path[96];          /* "sensorhal mecom get" */
    const char **arguments; /* Ends with NULL. */
    size_t argument_count;
    struct given_option *options; /* In the order given. */
    size_t option_count;
    bool yes;
    bool json;
    bool trace;
};

#endif
