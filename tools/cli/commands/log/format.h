/* The two formats of a log. Each call that returns an int returns an exit status. */
#ifndef TOOLS_CLI_COMMANDS_LOG_FORMAT_H
#define TOOLS_CLI_COMMANDS_LOG_FORMAT_H

#include "tools/cli/arguments/points.h"
#include "tools/cli/commands/log/file.h"

enum log_format { LOG_CSV, LOG_CSV_WITH_QUALITY, LOG_JSON };

/* Starts a new log with its header, or makes sure that an old one has the same columns. */
int log_begin(struct logfile *file, enum log_format format, const struct point_list *list);

/* Adds the list's samples: one line of CSV, or a JSON line for each point. */
int log_add_row(struct logfile *file, enum log_format format, const struct point_list *list,
                int64_t time_ns);

#endif
