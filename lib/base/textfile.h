/*
 * Text files as people save them, read as numbered lines of UTF-8.
 *
 * A file may be UTF-8, UTF-16 or UTF-32 of either byte order, with or without a byte-order mark
 * (UTF-32 only with), or Windows-1252, which includes Latin-1. Lines end in LF, CR LF or CR.
 */
#ifndef LIB_BASE_TEXTFILE_H
#define LIB_BASE_TEXTFILE_H

#include <sensorhal.h>

struct textfile {
    char *text;    /* The whole file as UTF-8, with LF between lines, until lines are taken. */
    char *next;    /* The first line that has not been taken. */
    unsigned line; /* The number of the line that was taken last, from 1. */
};

/*
 * Reads a file or a pipe of up to `max_size` bytes. Fails with SENSORHAL_E_INVALID and a message
 * that starts with the path, or with SENSORHAL_E_SYSTEM. `file` may be freed in any case.
 */
sensorhal_status textfile_read(const char *path, size_t max_size, struct textfile *file,
                               sensorhal_error *error);

/* Does the same for a file's bytes, which are copied. `name` is for messages. */
sensorhal_status textfile_decode(const char *name, const uint8_t *bytes, size_t size,
                                 struct textfile *file, sensorhal_error *error);

/*
 * Takes the next line, whole and without its ending, or returns NULL after the last. The caller
 * may change the line, which lasts until the file is freed.
 */
char *textfile_next_line(struct textfile *file);

void textfile_free(struct textfile *file);

/* Cuts the blanks, no-break spaces among them, from both ends of `text`. Returns the rest. */
char *textfile_trim(char *text);

#endif
