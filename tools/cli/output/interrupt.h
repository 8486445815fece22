/*
 * Ctrl-C, SIGTERM and SIGHUP. Until a command calls interrupt_catch() they end the program at once,
 * which suits one that only reads. Threads other than the first must keep them blocked.
 */
#ifndef TOOLS_CLI_OUTPUT_INTERRUPT_H
#define TOOLS_CLI_OUTPUT_INTERRUPT_H

#include <sensorhal.h>

/*
 * From now on each signal sets a flag and cancels the calls that are under way on the buses below.
 * Later calls work, so a command can clean up; it asks interrupted() before it changes anything.
 */
void interrupt_catch(void);

/* Names the buses, as selection_open() does. Pass NULL and 0 before closing any of them. */
void interrupt_set_buses(sensorhal_bus *const *buses, size_t count);

bool interrupted(void);

/* Sleeps until steady_ns() reaches the deadline. Returns false if interrupted, even before. */
bool interrupt_sleep_until(int64_t deadline_ns);

/* The same, but it also ends when `descriptor` is readable. Returns whether it is. */
bool interrupt_await_input(int descriptor, int64_t deadline_ns);

/* Ends the program by the signal that was caught, if there was one. */
void interrupt_resend(void);

#endif
