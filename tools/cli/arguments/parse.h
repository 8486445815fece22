/* From the words of a command line to a command with its options and arguments. */
#ifndef TOOLS_CLI_ARGUMENTS_PARSE_H
#define TOOLS_CLI_ARGUMENTS_PARSE_H

#include "tools/cli/arguments/command.h"

/*
 * Follows the command words down from `root`, and sets `root`, `command` and `path` in `call`. The
 * words that it used become NULL. It stops at a command that has no subcommand for the next word.
 */
void parse_command(const struct command *root, const char **words, size_t count,
                   struct invocation *call);

/* Sorts the other words into options and arguments. Reports a mistake; returns an exit status. */
int parse_words(const char *const *words, size_t count, struct invocation *call);

/* Frees what parse_words() allocated, whether or not it succeeded. */
void parse_free(struct invocation *call);

#endif
