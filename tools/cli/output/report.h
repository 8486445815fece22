/* Exit statuses, messages on standard error, and the check that standard output works. */
#ifndef TOOLS_CLI_OUTPUT_REPORT_H
#define TOOLS_CLI_OUTPUT_REPORT_H

#include <sensorhal.h>
#include <stdarg.h>

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,       /* Refused, out of range, bad quality, or output that was not written. */
    EXIT_USAGE = 2,        /* Wrong usage, name, value or rig file. */
    EXIT_NO_ANSWER = 3,    /* No answer, or the port cannot be used. */
    EXIT_INTERRUPTED = 130 /* main() then ends by the signal, so that a shell's loop ends too. */
};

int exit_status_of(sensorhal_status status);

/* Returns the graver of two exit statuses, for a command that carries on after a failure. */
int exit_status_worst(int a, int b);

/* Print "sensorhal: " and one line on standard error, made safe for a terminal. Any thread. */
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));
void report_v(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));

/* These report, and return the exit status: `return report_error(&error);`. */
int report_error(const sensorhal_error *error);
int report_failure(int exit_status, const char *format, ...) __attribute__((format(printf, 2, 3)));
int report_out_of_memory(void);

/*
 * Flushes standard output. If anything printed since the last call was lost, it reports why and
 * returns false. main() calls it at the end; a command that prints for long calls it as it goes.
 */
bool output_flush(void);

/* Whether standard output is a pipe that "head" or the like has closed: no failure to tell of. */
bool output_reader_left(void);

#endif
