/* Threads that leave the signals to the main one. */
#ifndef TOOLS_COMMON_THREAD_H
#define TOOLS_COMMON_THREAD_H

#include <pthread.h>

/* Returns 0 or an errno. */
int start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
