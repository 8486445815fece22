/*
 * Writing a file that the user named: whole or not at all, and over an old one only when asked.
 * "-" is standard output. Both calls report their failure, and return an exit status.
 */
#ifndef TOOLS_CLI_OUTPUT_OUTFILE_H
#define TOOLS_CLI_OUTPUT_OUTFILE_H

#include <stdbool.h>
#include <stddef.h>

/* Finds what would make the writing fail, before the time is spent to make the content. */
int outfile_check(const char *path, bool replace);

int outfile_write(const char *path, bool replace, const char *text, size_t size);

#endif
