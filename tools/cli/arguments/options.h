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

#endif
