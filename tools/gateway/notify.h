/* systemd's notification protocol: one datagram for each message. */
#ifndef TOOLS_GATEWAY_NOTIFY_H
#define TOOLS_GATEWAY_NOTIFY_H

#include <stdint.h>
#include <sys/socket.h>
#include <sys/un.h>

struct notifier {
    int socket;
    struct sockaddr_un address;
    socklen_t address_size; /* 0 without a service manager. */
    int64_t watchdog_ms;    /* 0 without a watchdog. */
};

/* Reads NOTIFY_SOCKET, WATCHDOG_USEC and WATCHDOG_PID. */
void notifier_open(struct notifier *notifier);

/* Sends lines such as "READY=1". Never blocks. */
void notifier_send(const struct notifier *notifier, const char *message);

void notifier_close(struct notifier *notifier);

#endif
