/* Doing one thing for several ports or devices at once. */
#include "tools/common/parallel.h"

#include "tools/common/thread.h"

#include <stdatomic.h>

enum { THREADS_MAX = 64 };

struct batch {
    char *items;
    size_t count;
    size_t item_size;
    void (*work)(void *item);
    atomic_size_t next;
};

static void *work_off(void *argument)
{
    struct batch *const batch = argument;

    for (size_t i; (i = batch->next++) < batch->count;)
        batch->work(batch->items + i * batch->item_size);
    return NULL;
}

void parallel_for_each(void *items, size_t count, size_t item_size, void (*work)(void *item))
{
    struct batch batch = {items, count, item_size, work, 0};
    pthread_t threads[THREADS_MAX];
    size_t started = 0;

    while (started + 1 < count && started < THREADS_MAX &&
           start_thread(&threads[started], work_off, &batch) == 0)
        started++;

    /* This thread takes part, so the work is done even if no other could be started. */
    work_off(&batch);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}
