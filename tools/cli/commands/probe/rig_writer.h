/* A rig file for what a probe found. */
#ifndef TOOLS_CLI_COMMANDS_PROBE_RIG_WRITER_H
#define TOOLS_CLI_COMMANDS_PROBE_RIG_WRITER_H

#include "tools/cli/commands/probe/survey.h"

/* Writes it as outfile_write() does, and returns an exit status. */
int rigwriter_write(const struct survey *survey, const char *path, bool replace);

#endif
