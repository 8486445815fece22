/* Lending a command's ports to other commands: a service port on a local socket for each. */
#include "tools/gateway/service/lender.h"

#include "tools/common/thread.h"
#include "tools/gateway/service/port.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { LOOK_EVERY_MS = 200 };

struct lender {
    struct event_base *base;
    struct arrivals *arrivals;
    struct event *wake; /* By its timer, or by `stopping`. */
    int stopping;       /* An eventfd. */
    pthread_t thread;
    size_t count;
    struct service_port *ports[];
};

/* A port may come and go, come back as another node, or be borrowed itself. */
static void follow_port(struct service_port *port)
{
    char name[SENSORHAL_LENT_NAME_SIZE];
    struct endpoint endpoint;
    sensorhal_error ignored;

    const bool lends = sensorhal_bus_lending_name(port->context.bus, name);
    if (lends)
        endpoint_make_local(name, &endpoint);
    /* Those who came by the old name meant another port. */
    if (!lends || !endpoint_equals(&endpoint, &port->listener.asked)) {
        listener_close(&port->listener);
        service_port_drop_clients(port);
    }
    if (lends)
        listener_move(&port->listener, &endpoint, &ignored);
}

static void on_wake(evutil_socket_t stopping, short events, void *user)
{
    const struct lender *const lender = user;

    (void)stopping;
    if (events & EV_READ) {
        event_base_loopbreak(lender->base);
        return;
    }
    for (size_t i = 0; i < lender->count; i++)
        follow_port(lender->ports[i]);
    add_with_timeout(lender->wake, LOOK_EVERY_MS);
}

static void *run(void *argument)
{
    const struct lender *const lender = argument;

    event_base_dispatch(lender->base);
    for (size_t i = 0; i < lender->count; i++) {
        listener_close(&lender->ports[i]->listener);
        service_port_hold(lender->ports[i], true);
    }
    for (size_t i = 0; i < lender->count; i++) {
        while (lender->ports[i]->context.under_way > 0)
            event_base_loop(lender->base, EVLOOP_ONCE);
    }
    return NULL;
}

static void destroy(struct lender *lender)
{
    for (size_t i = 0; i < lender->count; i++)
        service_port_close(lender->ports[i]);
    if (lender->wake)
        event_free(lender->wake);
    if (lender->stopping >= 0)
        close(lender->stopping);
    if (lender->base)
        event_base_free(lender->base);
    arrivals_close(lender->arrivals);
    free(lender);
}

static bool set_up(struct lender *lender, sensorhal_poller *poller, sensorhal_bus *const *buses,
                   size_t count)
{
    lender->stopping = eventfd(0, EFD_CLOEXEC);
    lender->base = event_base_new();
    lender->arrivals = arrivals_open();
    if (lender->stopping < 0 || !lender->base || !lender->arrivals)
        return false;
    for (; lender->count < count; lender->count++) {
        struct service_port *const port = service_port_open(lender->base, NULL, lender->arrivals);

        if (!port)
            return false;
        service_port_connect(port, NULL, poller, buses[lender->count]);
        lender->ports[lender->count] = port;
    }
    lender->wake = event_new(lender->base, lender->stopping, EV_READ, on_wake, lender);
    if (!lender->wake)
        return false;
    on_wake(lender->stopping, EV_TIMEOUT, lender);
    errno = start_thread(&lender->thread, run, lender);
    return errno == 0;
}

struct lender *lender_start(sensorhal_poller *poller, sensorhal_bus *const *buses, size_t count)
{
    struct lender *const lender = calloc(1, sizeof *lender + count * sizeof(struct service_port *));

    if (!lender || set_up(lender, poller, buses, count))
        return lender;

    const int failure = errno;
    destroy(lender);
    errno = failure;
    return NULL;
}

void lender_stop(struct lender *lender)
{
    if (!lender)
        return;
    eventfd_write(lender->stopping, 1);
    pthread_join(lender->thread, NULL);
    destroy(lender);
}
