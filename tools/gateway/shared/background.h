/* A job that may block for long and cannot be interrupted, such as looking up a name. */
#ifndef TOOLS_GATEWAY_SHARED_BACKGROUND_H
#define TOOLS_GATEWAY_SHARED_BACKGROUND_H

#include <stdatomic.h>
#include <stdbool.h>

struct background;

typedef void (*background_fn)(void *job);

/* Once `*dropped` is set, nobody wants the result any more. */
typedef void (*background_run_fn)(void *job, const atomic_bool *dropped);

/*
 * Calls `run` in a new thread. `job` must point to nothing that it does not own, since it may
 * outlive its sender. Returns NULL, with errno set and the job discarded, on failure.
 */
struct background *background_start(background_run_fn run, background_fn discard, void *job);

/* Returns the job once `run` has returned, and NULL until then. */
void *background_result(struct background *background);

/*
 * Discards the job, now or when it is done. NULL is ignored. It waits a moment for the thread,
 * since a library may free at the program's exit what that still uses.
 */
void background_drop(struct background *background);

#endif
