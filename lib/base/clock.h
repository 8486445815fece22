/* The two clocks, in nanoseconds. */
#ifndef LIB_BASE_CLOCK_H
#define LIB_BASE_CLOCK_H

#include <stdint.h>
#include <time.h>

#define NEVER INT64_MAX
#define MILLISECONDS(count) ((int64_t)(count)*1000000)
#define SECONDS(count) ((int64_t)(count)*1000000000)

static inline int64_t read_clock(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return SECONDS(time.tv_sec) + time.tv_nsec;
}

/* For every deadline and age. Setting the date does not move it, and a suspend does not stop it. */
static inline int64_t now_ns(void)
{
    return read_clock(CLOCK_BOOTTIME);
}

/* Only for telling users when something happened. */
static inline int64_t wall_ns(void)
{
    return read_clock(CLOCK_REALTIME);
}

static inline struct timespec timespec_of(int64_t ns)
{
    return (struct timespec){.tv_sec = (time_t)(ns / SECONDS(1)),
                             .tv_nsec = (long)(ns % SECONDS(1))};
}

static inline int64_t shorter(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t longer(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Stops at UINT32_MAX, which the public interface uses for "never". */
static inline uint32_t whole_ms(int64_t ns)
{
    return (uint32_t)shorter(longer(ns, 0) / MILLISECONDS(1), UINT32_MAX);
}

#endif
