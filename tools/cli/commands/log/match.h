/*
 * Whether a log may be appended to what a file holds. Both calls read `file->earlier`, report why
 * not, and return an exit status.
 */
#ifndef TOOLS_CLI_COMMANDS_LOG_MATCH_H
#define TOOLS_CLI_COMMANDS_LOG_MATCH_H

#include "tools/cli/arguments/points.h"
#include "tools/cli/commands/log/file.h"

/* `header` is the line that a new file would get. Also sets the file's `line_end`. */
int logmatch_csv(struct logfile *file, const char *header);

int logmatch_json(const struct logfile *file, const struct point_list *list);

#endif
