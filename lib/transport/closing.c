/* Closing a descriptor in a thread of its own, because that may block. */
#include "lib/transport/closing.h"

#include "lib/base/clock.h"
#include "lib/base/sync.h"

#include <unistd.h>

#define MOMENT_NS MILLISECONDS(50)

static void *run(void *descriptor)
{
    close((int)(intptr_t)descriptor);
    return NULL;
}

void closing_begin(struct closing *closing, int descriptor)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): so the thread needs no memory of ours. */
    closing->under_way = thread_start(&closing->thread, run, (void *)(intptr_t)descriptor) == 0;
    if (!closing->under_way)
        close(descriptor);
}

bool closing_is_done(struct closing *closing)
{
    const struct timespec until = timespec_of(wall_ns() + MOMENT_NS);

    if (closing->under_way && pthread_timedjoin_np(closing->thread, NULL, &until) == 0)
        closing->under_way = false;
    return !closing->under_way;
}

void closing_abandon(struct closing *closing)
{
    if (closing->under_way)
        pthread_detach(closing->thread);
    closing->under_way = false;
}
