/* The options that a command takes: its own, its groups' and those of every command. */
#ifndef TOOLS_CLI_ARGUMENTS_OPTIONS_H
#define TOOLS_CLI_ARGUMENTS_OPTIONS_H

#include "tools/cli/arguments/command.h"

enum { OPTIONS_MAX = 64, SUBCOMMANDS_MAX = 64 };

/* Fills `options` in the order of --help, and returns how many there are. */
size_t options_list(const struct command *command,
                    const struct command_option *options[OPTIONS_MAX]);

/* Returns whether every command takes the option. */
bool option_is_universal(const struct command_option *option);

/* Whether it takes the next word if no value is attached to it. */
bool option_needs_value(const struct command_option *option);

/* Returns whether a word is an option, and not an argument such as "-5C" or "-". */
bool word_is_option(const char *word);

/*
 * Finds the option that a word such as "--port", "--port=X", "-p" or "-pX" names, or returns NULL.
 * `*attached` is the value within the word, or NULL.
 */
const struct command_option *options_find(const struct command *command, const char *word,
                                          const char **attached);

/* Fills `listed` with the subcommands that are not hidden, by rank, and returns their number. */
size_t subcommands_list(const struct command *command,
                        const struct command *listed[SUBCOMMANDS_MAX]);

/* Options are named by their long form, without the dashes. */
bool option_given(const struct invocation *call, const char *name);

/* Return the option's value, and the `index`th value of one that repeats, or NULL if not given. */
const char *option_text(const struct invocation *call, const char *name);
const char *option_text_at(const struct invocation *call, const char *name, size_t index);

/*
 * These leave `*value` alone if the option was not given. For a wrong value they report a usage
 * error and return false. An integer is decimal or 0x; a duration without a unit is in seconds.
 */
bool option_integer(const struct invocation *call, const char *name, int64_t least, int64_t most,
                    int64_t *value);
bool option_duration(const struct invocation *call, const char *name, int64_t *value_ns);

/* For a command that takes nothing but a rig file, with or without -c. */
bool option_rig_file(const struct invocation *call, const char **path);

/* `choices` ends with NULL, and `*value` is an index into it. */
bool option_choice(const struct invocation *call, const char *name, const char *const *choices,
                   int *value);

/* Reports wrong usage with a pointer to the command's --help. Returns EXIT_USAGE. */
int usage_error(const struct invocation *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
