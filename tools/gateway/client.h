/* One Modbus connection. Its requests are answered in order, and it never makes another wait. */
#ifndef TOOLS_GATEWAY_CLIENT_H
#define TOOLS_GATEWAY_CLIENT_H

#include "tools/gateway/change.h"

/* One turn of the loop answers no more than this holds, which bounds the wait of the others. */
enum { CLIENT_INPUT_SIZE = 1024 };

struct client {
    TAILQ_ENTRY(client) link;
    struct gateway *gateway;
    int socket;
    struct event *readable;
    struct event *resume; /* A write has ended, or there is room to send again. */
    struct gateway_client shown;
    int64_t active_ms;
    bool reading;
    bool ended;                 /* No more is read, and it is closed after the last answer. */
    unsigned credit;            /* Answers that are known to fit into the socket. */
    struct change_list changes; /* One for each write in `input` before `seen`. */
    size_t seen;
    int64_t unseen_ms; /* When the byte at `seen` arrived. */
    size_t size;
    uint8_t input[CLIENT_INPUT_SIZE];
    struct premise premise; /* What the latest request has set up for the next. */
    struct refusal refusal; /* The latest. */
};

TAILQ_HEAD(client_list, client);

/* Takes over a socket that does not block. Closes it and returns false if memory is short. */
bool client_open(struct gateway *gateway, int socket, const struct endpoint_name *peer,
                 sensorhal_access access);

/* Withdraws its writes that have not begun. */
void client_close(struct client *client);

#endif
