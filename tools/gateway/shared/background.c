/* A job in a thread that nobody has to wait for. */
#include "tools/gateway/shared/background.h"

#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>

struct errand {
    errand_fn run;
    errand_fn discard;
    void *job;
    atomic_int holders; /* The sender and the thread. The last to let go cleans up. */
};

static void *run_errand(void *argument)
{
    struct errand *const errand = argument;

    errand->run(errand->job);
    errand_drop(errand);
    return NULL;
}

struct errand *errand_start(errand_fn run, errand_fn discard, void *job)
{
    struct errand *const errand = malloc(sizeof *errand);
    pthread_t thread;
    int failure = ENOMEM;

    if (errand) {
        *errand = (struct errand){.run = run, .discard = discard, .job = job, .holders = 2};
        failure = start_thread(&thread, run_errand, errand);
    }
    if (failure == 0) {
        pthread_detach(thread);
        return errand;
    }
    discard(job);
    free(errand);
    errno = failure;
    return NULL;
}

void *errand_result(struct errand *errand)
{
    return atomic_load(&errand->holders) == 1 ? errand->job : NULL;
}

void errand_drop(struct errand *errand)
{
    if (errand && atomic_fetch_sub(&errand->holders, 1) == 1) {
        errand->discard(errand->job);
        free(errand);
    }
}
