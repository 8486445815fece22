/*
 * Where a log goes: a file that only ever grows by whole rows, or standard output. Each call that
 * returns an int has reported its failure, and returns an exit status.
 */
#ifndef TOOLS_CLI_COMMANDS_LOG_FILE_H
#define TOOLS_CLI_COMMANDS_LOG_FILE_H

#include "tools/cli/commands/log/syncer.h"

#include <limits.h>
#include <stdio.h>
#include <sys/types.h>

struct logfile {
    char name[PATH_MAX];
    bool has_name; /* It is an ordinary file, and was opened by that name. */
    bool had_link; /* It is an ordinary file, and had some name when it was opened. */
    bool stays;    /* It has been moved away, and its name cannot be followed yet. */
    off_t size;    /* As we have left it. */
    struct syncer syncer;
    int descriptor;
    FILE *earlier;        /* What the file held already, to be read; NULL if it was empty. */
    const char *line_end; /* For CSV rows: the one that the file has. */
    FILE *row;            /* Print the next row here, then call logfile_commit(). */
    char *row_text;
    size_t row_size;
};

/* Opens a file to append to, and locks it. NULL and "-" stand for standard output. */
int logfile_open(const char *path, struct logfile *file);

/* Writes the row whole. If the disk takes only a part, that part is taken back. */
int logfile_commit(struct logfile *file);

/* Cuts the file to this size. */
int logfile_shorten(struct logfile *file, off_t size);

/*
 * Returns what someone else has done to the file since we last wrote, such as "was deleted", or
 * NULL if nothing.
 */
const char *logfile_fate(const struct logfile *file);

/* Returns whether the file has had a name, and now has none at all. */
bool logfile_is_deleted(const struct logfile *file);

/* Follows logfile_open(), whether or not it succeeded. */
int logfile_close(struct logfile *file);

#endif
