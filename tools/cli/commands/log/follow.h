/* Following a log's name while others delete, rotate, empty or save its file. */
#ifndef TOOLS_CLI_COMMANDS_LOG_FOLLOW_H
#define TOOLS_CLI_COMMANDS_LOG_FOLLOW_H

#include "tools/cli/commands/log/format.h"

/*
 * Adds a row to the file that has the name now, and says so if that is news. If that file does not
 * take it, the log goes on in a new one beside it. Returns an exit status.
 */
int log_follow_with_row(struct logfile *file, enum log_format format, const struct point_list *list,
                        int64_t time_ns);

#endif
