/*
 * Where a log goes: a file that only ever grows by whole rows, or standard output. Each call that
 * returns an int has reported its failure, and returns an exit status.
 */
#ifndef TOOLS_CLI_COMMANDS_LOG_FILE_H
#define TOOLS_CLI_COMMANDS_LOG_FILE_H

#include <stdbool.h>
#include <stdio.h>

struct logfile {
    const char *name;
    int descriptor;
    FILE *earlier;        /* What the file held already, to be read; NULL if it was empty. */
    bool ends_in_line;    /* Its last line has no end, as after a power cut. */
    const char *line_end; /* For CSV rows: the one that the file has. */
    FILE *row;            /* Print the next row here, then call logfile_commit(). */
    char *row_text;
    size_t row_size;
};

/* Opens a file to append to, and locks it. NULL and "-" stand for standard output. */
int logfile_open(const char *path, struct logfile *file);

/* Writes the row whole. If the disk takes only a part, that part is taken back. */
int logfile_commit(struct logfile *file);

/* Follows logfile_open(), whether or not it succeeded. */
int logfile_close(struct logfile *file);

#endif
