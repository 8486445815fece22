/* A log that never makes its caller wait, and that counts repeats instead of printing them. */
#ifndef TOOLS_GATEWAY_SHARED_LOG_H
#define TOOLS_GATEWAY_SHARED_LOG_H

struct log;

/*
 * Starts the thread that writes to `descriptor`. `prefix` goes before each line as it is, and must
 * outlive the log. Returns NULL, with errno set, on failure.
 */
struct log *log_open(int descriptor, const char *prefix);

/* Writes what is left, but does not wait long for a reader that has stopped. NULL is ignored. */
void log_close(struct log *log);

/*
 * Any thread may make the calls below. A line gets the time in front, and loses its control
 * characters. What does not fit into the buffer is left out and counted. A NULL log takes all.
 */

/* Logs something that may come in a flood: repeats are counted, and so is what comes too fast. */
void log_event(struct log *log, const char *format, ...) __attribute__((format(printf, 2, 3)));

/*
 * Logs the new state of a subject, such as a setpoint. It is a repeat only if nothing else has been
 * logged about that subject in between, so the last line about a subject is always its state.
 */
void log_state(struct log *log, const char *subject, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Logs a line however often it comes. */
void log_always(struct log *log, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
