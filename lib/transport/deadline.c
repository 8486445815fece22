/* Waiting for a descriptor until a given time, in a way that another thread can cut short. */
#include "lib/transport/deadline.h"

#include "lib/base/clock.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>

void cancellation_raise(struct cancellation *cancellation)
{
    const int saved = errno;

    atomic_fetch_add(&cancellation->count, 1);
    eventfd_write(cancellation->descriptor, 1);
    errno = saved;
}

bool deadline_cancelled(const struct deadline *deadline)
{
    return deadline->cancellation && atomic_load(&deadline->cancellation->count) != deadline->mark;
}

sensorhal_status deadline_wait(const struct deadline *deadline, int descriptor, short events)
{
    struct pollfd watched[] = {
        {.fd = descriptor, .events = events},
        {.fd = deadline->cancellation ? deadline->cancellation->descriptor : -1, .events = POLLIN},
    };

    while (!deadline_cancelled(deadline)) {
        const struct timespec left = timespec_of(longer(deadline->at_ns - now_ns(), 0));
        const int ready = ppoll(watched, 2, &left, NULL);
        eventfd_t ignored;

        if (ready > 0 && watched[0].revents != 0)
            return SENSORHAL_OK;
        if (ready > 0)
            eventfd_read(watched[1].fd, &ignored);
        else if (ready == 0 || errno != EINTR)
            return SENSORHAL_E_TIMEOUT;
    }
    return SENSORHAL_E_CANCELLED;
}
