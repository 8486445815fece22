/* A job in a thread that nobody has to wait for. */
#include "tools/gateway/shared/background.h"

#include "tools/common/thread.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>

struct background {
    background_fn run;
    background_fn discard;
    void *job;
    atomic_int holders; /* The sender and the thread. The last to let go cleans up. */
};

static void *run_job(void *argument)
{
    struct background *const background = argument;

    background->run(background->job);
    background_drop(background);
    return NULL;
}

struct background *background_start(background_fn run, background_fn discard, void *job)
{
    struct background *const background = malloc(sizeof *background);
    pthread_t thread;
    int failure = ENOMEM;

    if (background) {
        *background = (struct background){.run = run, .discard = discard, .job = job, .holders = 2};
        failure = start_thread(&thread, run_job, background);
    }
    if (failure == 0) {
        pthread_detach(thread);
        return background;
    }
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
    if (background && atomic_fetch_sub(&background->holders, 1) == 1) {
        background->discard(background->job);
        free(background);
    }
}
