/* Who on this machine has a port, as far as /proc tells. Nothing is opened or connected to. */
#ifndef LIB_TRANSPORT_HOLDER_H
#define LIB_TRANSPORT_HOLDER_H

#include "lib/transport/transport.h"

struct holder {
    pid_t process;
    char name[48]; /* "minicom", or with our subcommand: "sensorhal watch". May be empty. */
    bool is_gateway;
    bool is_ours; /* It is the sensorhal command. */
    bool lends;   /* It is one of our commands that lend their port. */
    bool is_same_user;
};

/* Finds the process that has locked a device node. */
bool holder_of_lock(const char *path, struct holder *holder);

/* Returns whether the system shows locks at all. */
bool holder_sees_locks(void);

/* Failing that, finds one that has it open. Those of other users show only to root. */
bool holder_of_node(const char *path, struct holder *holder);

/*
 * Returns whether the user who listens on the one TCP port also has a connection to the other, as a
 * gateway has that holds a serial server.
 */
bool holder_listens_and_connects(uint16_t listens_on, uint16_t connects_to);

#endif
