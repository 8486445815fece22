/* What pthreads leaves to each program. */
#ifndef LIB_SYNC_H
#define LIB_SYNC_H

#include <pthread.h>
#include <time.h>

/* Its timed waits go by now_ns(), and so are not upset when the date is set. */
static inline void monotonic_cond_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

#endif
