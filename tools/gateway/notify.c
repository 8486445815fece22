/* systemd's notification protocol: one datagram for each message. */
#include "tools/gateway/notify.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long long number_from_environment(const char *name, long long otherwise)
{
    const char *const text = getenv(name);

    return text ? strtoll(text, NULL, 10) : otherwise;
}

void notifier_open(struct notifier *notifier)
{
    const char *const path = getenv("NOTIFY_SOCKET");
    const long long watchdog_us = number_from_environment("WATCHDOG_USEC", 0);

    *notifier = (struct notifier){.address.sun_family = AF_UNIX};
    if (!path || (path[0] != '/' && path[0] != '@') ||
        strlen(path) >= sizeof notifier->address.sun_path)
        return;

    /* It is kept open, so that a shortage of descriptors cannot starve the watchdog. */
    notifier->socket = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (notifier->socket < 0)
        return;
    memcpy(notifier->address.sun_path, path, strlen(path) + 1);
    if (path[0] == '@')
        notifier->address.sun_path[0] = '\0';
    notifier->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path));
    if (watchdog_us > 0 && number_from_environment("WATCHDOG_PID", getpid()) == getpid())
        notifier->watchdog_ms = watchdog_us / 1000;
}

void notifier_send(const struct notifier *notifier, const char *message)
{
    if (notifier->address_size > 0)
        sendto(notifier->socket, message, strlen(message), MSG_NOSIGNAL,
               (const struct sockaddr *)&notifier->address, notifier->address_size);
}

void notifier_close(struct notifier *notifier)
{
    if (notifier->address_size > 0)
        close(notifier->socket);
}
