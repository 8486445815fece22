/* A last line without its end, as a power cut or an editor leaves it. */
#ifndef TOOLS_CLI_COMMANDS_LOG_TAIL_H
#define TOOLS_CLI_COMMANDS_LOG_TAIL_H

#include "tools/cli/commands/log/file.h"

/*
 * Ends that line, in a file whose columns match. What may be cut short goes to the file NAME.cut,
 * and cells that are whole stay. `columns` is 0 for JSON lines. Returns an exit status.
 */
int logtail_mend(struct logfile *file, size_t columns);

#endif
