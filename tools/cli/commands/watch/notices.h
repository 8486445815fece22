/* The buses' latest notices, kept for the live table, which printing them would spoil. */
#ifndef TOOLS_CLI_COMMANDS_WATCH_NOTICES_H
#define TOOLS_CLI_COMMANDS_WATCH_NOTICES_H

#include <pthread.h>
#include <sensorhal.h>

enum { NOTICES_KEPT = 2, NOTICE_SIZE = 512 };

struct notice {
    int64_t time_ns; /* In UTC. 0 for none. */
    char text[NOTICE_SIZE];
};

struct notices {
    pthread_mutex_t lock;
    struct notice latest[NOTICES_KEPT]; /* The newest last. */
};

/* A sensorhal_notice_fn. A standard error that is no terminal gets the notice as well. */
void notices_add(const sensorhal_bus *bus, const char *text, void *user);

void notices_copy(struct notices *notices, struct notice latest[NOTICES_KEPT]);

#endif
