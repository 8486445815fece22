/* --help, from a command's tables. */
#ifndef TOOLS_CLI_ARGUMENTS_HELP_H
#define TOOLS_CLI_ARGUMENTS_HELP_H

#include "tools/cli/arguments/command.h"

#include <stdio.h>

void help_print(const struct invocation *call, FILE *out);

#endif
