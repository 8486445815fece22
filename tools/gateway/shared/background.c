/* A job in a thread that nobody has to wait long for. */
#include "tools/gateway/shared/background.h"

#include "tools/common/clock.h"
#include "tools/common/thread.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { MOMENT_MS = 500 };

struct background {
    background_run_fn run;
    background_fn discard;
    void *job;
    pthread_t thread;
    atomic_bool dropped;
    atomic_int holders; /* The sender and the thread. The last to let go cleans up. */
};

static void let_go(struct background *background)
{
    if (atomic_fetch_sub(&background->holders, 1) == 1) {
        background->discard(background->job);
        free(background);
    }
}

static void *run_job(void *argument)
{
    struct background *const background = argument;

    background->run(background->job, &background->dropped);
    let_go(background);
    return NULL;
}

struct background *background_start(background_run_fn run, background_fn discard, void *job)
{
    struct background *const background = malloc(sizeof *background);
    int failure = ENOMEM;

    if (background) {
        *background = (struct background){.run = run, .discard = discard, .job = job, .holders = 2};
        failure = start_thread(&background->thread, run_job, background);
    }
    if (failure == 0)
        return background;
    discard(job);
    free(background);
    errno = failure;
    return NULL;
}

void *background_result(struct background *background)
{
    return atomic_load(&background->holders) == 1 ? background->job : NULL;
}

void background_drop(struct background *background)
{
    const int64_t until_ns = utc_ns() + MOMENT_MS * NS_PER_MS;
    const struct timespec until = {(time_t)(until_ns / NS_PER_S), (long)(until_ns % NS_PER_S)};

    if (!background)
        return;
    atomic_store(&background->dropped, true);
    if (pthread_timedjoin_np(background->thread, NULL, &until) != 0)
        pthread_detach(background->thread);
    let_go(background);
}
