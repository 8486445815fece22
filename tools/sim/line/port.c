/* What both kinds of port do with their names and descriptors. */
#include "tools/sim/line/port.h"

#include <sys/epoll.h>
#include <unistd.h>

const char *port_path(const struct port *port)
{
    return *port->link ? port->link : port->name;
}

void port_name_adapter(struct port *port, uint32_t bitrate)
{
    struct sim_reply name = {port->adapter_name, sizeof port->adapter_name, 0};

    sim_say(&name, "slcan:%s", port_path(port));
    if (bitrate != SIM_DEFAULT_BITRATE)
        sim_say(&name, ",bitrate=%u", bitrate);
}

bool port_watch(const struct port *port, int descriptor)
{
    struct epoll_event event = {.events = EPOLLIN, .data.fd = descriptor};

    return epoll_ctl(port->poller, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

void port_ignore(const struct port *port, int descriptor)
{
    epoll_ctl(port->poller, EPOLL_CTL_DEL, descriptor, NULL);
}

void port_close(const struct port *port, int *descriptor)
{
    if (*descriptor < 0)
        return;

    /* Closing alone leaves it watched while a forked child has a copy. */
    port_ignore(port, *descriptor);
    close(*descriptor);
    *descriptor = -1;
}
