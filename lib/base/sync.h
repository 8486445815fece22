/* What pthreads leaves to each program. */
#ifndef LIB_BASE_SYNC_H
#define LIB_BASE_SYNC_H

#include "lib/base/clock.h"

#include <pthread.h>
#include <signal.h>

/* For cond_wait_until(), which is then not upset when the date is set. */
static inline void monotonic_cond_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

/*
 * Waits until `at_ns` by now_ns(), or less. A condition's own clock stands still in a suspend, so
 * the caller gets to look at the time every second.
 */
static inline void cond_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t at_ns)
{
    const int64_t left_ns = shorter(at_ns - now_ns(), SECONDS(1));
    const struct timespec until = timespec_of(read_clock(CLOCK_MONOTONIC) + longer(left_ns, 0));

    pthread_cond_timedwait(condition, lock, &until);
}

/* Starts a thread that takes none of the program's signals. Returns 0 or an errno. */
static inline int thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);

    const int cause = pthread_create(thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return cause;
}

#endif
