/* Questions to the user, on standard error. */
#ifndef TOOLS_CLI_COMMANDS_SHARED_PROMPT_H
#define TOOLS_CLI_COMMANDS_SHARED_PROMPT_H

#include "tools/cli/arguments/command.h"

/*
 * Says what is about to happen, in whole sentences, and asks whether to go on. Returns EXIT_DONE
 * after "yes" or with --yes. Otherwise it has reported why not, and returns the exit status: 1 for
 * "no", 2 without a terminal to ask on.
 */
int prompt_confirm(const struct invocation *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/*
 * Shows `question` and reads a line from standard input, without the spaces around it. Returns
 * false at the end of input, on an interrupt, or if the line does not fit.
 */
bool prompt_line(const char *question, char *answer, size_t size);

#endif
