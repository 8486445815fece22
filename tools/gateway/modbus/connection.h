/* One Modbus connection. Its requests are answered in order, and it never makes another wait. */
#ifndef TOOLS_GATEWAY_MODBUS_CONNECTION_H
#define TOOLS_GATEWAY_MODBUS_CONNECTION_H

#include "tools/gateway/modbus/write_queue.h"

/* A stop is found this far behind the request that is being answered: some 1000 writes. */
enum { CONNECTION_INPUT_SIZE = 16 * 1024 };

struct connection {
    TAILQ_ENTRY(connection) link;
    struct connections *all;
    struct client client;
    struct event *readable;
    struct event *resume;    /* A write has ended, or there is room to send again. */
    struct event *end_check; /* While the input is full, the end of the stream cannot be read. */
    struct inbox *inbox;
    uint64_t number; /* No other connection has had it. */
    int64_t active_ms;
    bool reading;
    bool hung_up;             /* Its writes are withdrawn, but not its stops. */
    bool ended;               /* No more is read, and it is closed after the last answer. */
    unsigned credit;          /* Answers that are known to fit into the socket. */
    struct write_list writes; /* One for each write in `input` before `seen`. */
    size_t seen;
    size_t searched;   /* From `seen` to here there is no stop. */
    int64_t unseen_ns; /* When the byte at `seen` arrived. */
    size_t newest;     /* Where the bytes of the latest read begin, */
    int64_t newest_ns; /* and when they arrived. */
    size_t size;
    uint8_t input[CONNECTION_INPUT_SIZE];
};

TAILQ_HEAD(connection_list, connection);

struct connections {
    struct modbus_context *context;
    struct write_queue *writes;
    struct connection_list list; /* Oldest first. */
    uint64_t opened;
};

/*
 * Takes over a socket that does not block, and in which nothing is older than `arrived_ns`. Closes
 * it and returns false if memory is short.
 */
bool connection_open(struct connections *all, int socket, int64_t arrived_ns,
                     const struct endpoint_name *peer, sensorhal_access access);

/* Withdraws its writes, and begins the stops that have not been read yet. */
void connection_close(struct connection *connection);

#endif
