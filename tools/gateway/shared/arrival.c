/* When a request reached this machine. */
#include "tools/gateway/shared/arrival.h"

#include "tools/common/clock.h"
#include "tools/common/thread.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

enum { LOOK_EVERY_MS = 50 };

struct inbox {
    LIST_ENTRY(inbox) link;
    struct arrivals *arrivals;
    int socket;
    int64_t empty_ns;
};

struct arrivals {
    pthread_t thread;
    int closing;          /* An eventfd. */
    pthread_mutex_t lock; /* For the list and all that is in it. */
    LIST_HEAD(, inbox) inboxes;
};

static bool has_input(int descriptor, int wait_ms)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, wait_ms) > 0;
}

void arrivals_look(struct arrivals *arrivals)
{
    pthread_mutex_lock(&arrivals->lock);

    const int64_t now = steady_ns();
    for (struct inbox *inbox = LIST_FIRST(&arrivals->inboxes); inbox;
         inbox = LIST_NEXT(inbox, link)) {
        if (!has_input(inbox->socket, 0))
            inbox->empty_ns = now;
    }
    pthread_mutex_unlock(&arrivals->lock);
}

static void *run(void *argument)
{
    struct arrivals *const arrivals = argument;

    while (!has_input(arrivals->closing, LOOK_EVERY_MS))
        arrivals_look(arrivals);
    return NULL;
}

static void destroy(struct arrivals *arrivals)
{
    if (arrivals->closing >= 0)
        close(arrivals->closing);
    pthread_mutex_destroy(&arrivals->lock);
    free(arrivals);
}

struct arrivals *arrivals_open(void)
{
    struct arrivals *const arrivals = calloc(1, sizeof *arrivals);

    if (!arrivals)
        return NULL;
    pthread_mutex_init(&arrivals->lock, NULL);
    arrivals->closing = eventfd(0, EFD_CLOEXEC);

    const int failure =
        arrivals->closing < 0 ? errno : start_thread(&arrivals->thread, run, arrivals);
    if (failure == 0)
        return arrivals;
    destroy(arrivals);
    errno = failure;
    return NULL;
}

void arrivals_close(struct arrivals *arrivals)
{
    if (!arrivals)
        return;
    eventfd_write(arrivals->closing, 1);
    pthread_join(arrivals->thread, NULL);
    destroy(arrivals);
}

struct inbox *inbox_open(struct arrivals *arrivals, int socket, int64_t empty_ns)
{
    struct inbox *const inbox = malloc(sizeof *inbox);

    if (!inbox)
        return NULL;
    *inbox = (struct inbox){.arrivals = arrivals, .socket = socket, .empty_ns = empty_ns};
    pthread_mutex_lock(&arrivals->lock);
    LIST_INSERT_HEAD(&arrivals->inboxes, inbox, link);
    pthread_mutex_unlock(&arrivals->lock);
    return inbox;
}

void inbox_close(struct inbox *inbox)
{
    if (!inbox)
        return;
    pthread_mutex_lock(&inbox->arrivals->lock);
    LIST_REMOVE(inbox, link);
    pthread_mutex_unlock(&inbox->arrivals->lock);
    free(inbox);
}

int64_t inbox_date(struct inbox *inbox)
{
    pthread_mutex_lock(&inbox->arrivals->lock);

    const int64_t empty_ns = inbox->empty_ns;
    pthread_mutex_unlock(&inbox->arrivals->lock);
    return empty_ns;
}

void inbox_note_empty(struct inbox *inbox, int64_t empty_ns)
{
    pthread_mutex_lock(&inbox->arrivals->lock);
    if (empty_ns > inbox->empty_ns)
        inbox->empty_ns = empty_ns;
    pthread_mutex_unlock(&inbox->arrivals->lock);
}

void inbox_look(struct inbox *inbox)
{
    const int64_t now = steady_ns();

    if (!has_input(inbox->socket, 0))
        inbox_note_empty(inbox, now);
}
