/* The two clocks, and times as text. */
#ifndef TOOLS_COMMON_CLOCK_H
#define TOOLS_COMMON_CLOCK_H

#include <stdint.h>

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

enum { UTC_TIME_SIZE = 32 };

int64_t steady_now_ns(void);
int64_t utc_now_ns(void);

/* Writes "2026-01-01T12:00:00.000Z" into `text`, and returns `text`. */
const char *utc_format(int64_t time_ns, char text[UTC_TIME_SIZE]);

#endif
