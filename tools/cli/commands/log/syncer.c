/* Getting rows onto the disk in a thread of its own, so that a slow disk costs no row. */
#include "tools/cli/commands/log/syncer.h"

#include "tools/common/thread.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* The pause spares a flash card. Needs the lock. */
static void pause_syncing(struct syncer *syncer)
{
    struct timespec until;

    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += SYNC_PAUSE_S;
    while (!syncer->ending && pthread_cond_timedwait(&syncer->changed, &syncer->lock, &until) == 0)
        ;
}

static void *run(void *argument)
{
    struct syncer *const syncer = argument;

    pthread_mutex_lock(&syncer->lock);
    while (syncer->dirty || !syncer->ending) {
        if (!syncer->dirty) {
            pthread_cond_wait(&syncer->changed, &syncer->lock);
            continue;
        }
        syncer->dirty = false;
        pthread_mutex_unlock(&syncer->lock);

        /* Some file systems have no way to sync. */
        const int failure = fdatasync(syncer->descriptor) != 0 && errno != EINVAL ? errno : 0;
        pthread_mutex_lock(&syncer->lock);
        if (failure != 0)
            syncer->failure = failure;
        pause_syncing(syncer);
    }
    pthread_mutex_unlock(&syncer->lock);
    return NULL;
}

static void destroy(struct syncer *syncer)
{
    pthread_cond_destroy(&syncer->changed);
    pthread_mutex_destroy(&syncer->lock);
    syncer->started = false;
}

int syncer_start(struct syncer *syncer, int descriptor)
{
    pthread_condattr_t monotonic;

    *syncer = (struct syncer){.descriptor = descriptor, .started = true};
    pthread_mutex_init(&syncer->lock, NULL);
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&syncer->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);

    const int failure = start_thread(&syncer->thread, run, syncer);
    if (failure != 0)
        destroy(syncer);
    return failure;
}

int syncer_note_write(struct syncer *syncer)
{
    if (!syncer->started)
        return 0;
    pthread_mutex_lock(&syncer->lock);

    const int failure = syncer->failure;
    syncer->failure = 0;
    syncer->dirty = true;
    pthread_cond_signal(&syncer->changed);
    pthread_mutex_unlock(&syncer->lock);
    return failure;
}

int syncer_end(struct syncer *syncer)
{
    if (!syncer->started)
        return 0;
    pthread_mutex_lock(&syncer->lock);
    syncer->ending = true;
    pthread_cond_signal(&syncer->changed);
    pthread_mutex_unlock(&syncer->lock);
    pthread_join(syncer->thread, NULL);
    destroy(syncer);
    return syncer->failure;
}

void sync_folder_of(const char *path)
{
    char *const real_path = realpath(path, NULL);
    const int folder = real_path ? open(dirname(real_path), O_RDONLY | O_CLOEXEC) : -1;

    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(real_path);
}
