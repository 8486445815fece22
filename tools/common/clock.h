/* The clocks, and times as text. */
#ifndef TOOLS_COMMON_CLOCK_H
#define TOOLS_COMMON_CLOCK_H

#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

/* For every age and deadline. It is the library's, and goes on while the machine is suspended. */
int64_t steady_ns(void);
int64_t steady_ms(void);

/* CLOCK_MONOTONIC, which does not. For what the kernel's timers, pthreads and systemd go by. */
int64_t awake_ns(void);

/* Since 1970. Only for telling users when something happened. */
int64_t utc_ns(void);

enum { UTC_TEXT_SIZE = 32 };

/* Writes "2026-01-01T12:00:00.000Z" into `text`, and returns `text`. */
const char *utc_text(int64_t time_ns, char text[UTC_TEXT_SIZE]);

#endif
