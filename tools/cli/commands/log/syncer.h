/* Getting rows onto the disk in a thread of its own, so that a slow disk costs no row. */
#ifndef TOOLS_CLI_COMMANDS_LOG_SYNCER_H
#define TOOLS_CLI_COMMANDS_LOG_SYNCER_H

#include <pthread.h>
#include <stdbool.h>

enum { SYNC_PAUSE_S = 2 };

struct syncer {
    pthread_t thread;
    bool started;

    /* Under the lock. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int descriptor;
    bool dirty;
    bool ending;
    int failure;
};

/* Each call returns 0 or an errno. The descriptor must stay open until the end. */
int syncer_start(struct syncer *syncer, int descriptor);

/* Has what was written synced: at once, or SYNC_PAUSE_S after the last time. Tells how that went.
 */
int syncer_note_write(struct syncer *syncer);

/* Syncs what is left. A syncer of all zeros is ignored. */
int syncer_end(struct syncer *syncer);

/* Makes a new file's name last, as far as its file system allows. */
void sync_folder_of(const char *path);

#endif
