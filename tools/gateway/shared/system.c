/* Clocks, threads, texts and errors, as every part of the gateway needs them. */
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <event2/event.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

int64_t steady_ms(void)
{
    return sensorhal_clock_ns() / 1000000;
}

int64_t awake_ms(void)
{
    return read_clock(CLOCK_MONOTONIC) / 1000000;
}

int64_t utc_ns(void)
{
    return read_clock(CLOCK_REALTIME);
}

struct timeval timeval_from_ms(int64_t ms)
{
    return (struct timeval){.tv_sec = (time_t)(ms / 1000),
                            .tv_usec = (suseconds_t)(ms % 1000 * 1000)};
}

void add_with_timeout(struct event *event, int64_t ms)
{
    const struct timeval time = timeval_from_ms(ms);

    event_add(event, &time);
}

const char *utc_text(int64_t time_ns, char text[UTC_TEXT_SIZE])
{
    const int64_t ms = time_ns / 1000000;
    struct tm utc;
    const size_t used = strftime(text, UTC_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S",
                                 gmtime_r(&(time_t){(time_t)(ms / 1000)}, &utc));

    snprintf(text + used, UTC_TEXT_SIZE - used, ".%03dZ", (int)(ms % 1000));
    return text;
}

int start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int failure = pthread_create(thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

void copy_text(char *out, size_t size, const char *text)
{
    size_t length = strnlen(text, size - 1);

    while (length > 0 && ((unsigned char)text[length] & 0xC0) == 0x80)
        length--;
    memcpy(out, text, length);
    out[length] = '\0';
}

sensorhal_status gateway_fail(sensorhal_error *error, sensorhal_status status, const char *format,
                              ...)
{
    va_list arguments;

    error->status = (int32_t)status;
    error->device_code = 0;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

sensorhal_status gateway_lacks(sensorhal_error *error, const char *what)
{
    gateway_fail(error, SENSORHAL_E_SYSTEM, "cannot make %s: %s", what, strerror(errno));
    return SENSORHAL_E_SYSTEM;
}
