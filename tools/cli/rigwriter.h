/* A rig file for what a probe found. */
#ifndef TOOLS_CLI_RIGWRITER_H
#define TOOLS_CLI_RIGWRITER_H

#include "tools/cli/survey.h"

/* Writes it as outfile_write() does, and returns an exit status. */
int rigwriter_write(const struct survey *survey, const char *path, bool replace);

#endif
