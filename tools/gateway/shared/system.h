/* Clocks, threads, texts and errors, as every part of the gateway needs them. */
#ifndef TOOLS_GATEWAY_SHARED_SYSTEM_H
#define TOOLS_GATEWAY_SHARED_SYSTEM_H

#include <pthread.h>
#include <sensorhal.h>
#include <sys/time.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For every age and deadline. It goes on while the machine is suspended. */
int64_t steady_ms(void);

/* CLOCK_MONOTONIC, which does not. Only for what pthreads and systemd want told by it. */
int64_t awake_ms(void);

int64_t utc_ns(void);
struct timeval timeval_from_ms(int64_t ms);

struct event;
void add_with_timeout(struct event *event, int64_t ms);

enum { UTC_TEXT_SIZE = 32 };

/* Writes "2026-01-01T12:00:00.000Z" into `text`, and returns `text`. */
const char *utc_text(int64_t time_ns, char text[UTC_TEXT_SIZE]);

/* Starts a thread that takes no signals. Returns 0 or an errno. */
int start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

/* Copies as much as fits into `size` bytes without cutting a UTF-8 character in two. */
void copy_text(char *out, size_t size, const char *text);

/* Fills `error` and returns `status`. */
sensorhal_status gateway_fail(sensorhal_error *error, sensorhal_status status, const char *format,
                              ...) __attribute__((format(printf, 3, 4)));

/* Reports that `what` could not be had, by errno. Returns SENSORHAL_E_SYSTEM. */
sensorhal_status gateway_lacks(sensorhal_error *error, const char *what);

#endif
