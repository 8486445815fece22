/* A Modbus TCP connection as a transport. Its frames are a unit, a function and the data. */
#ifndef LIB_REMOTE_CONNECTION_H
#define LIB_REMOTE_CONNECTION_H

#include "lib/transport/transport.h"

#include <modbus.h>

enum { REMOTE_UNIT_WORDS = 16 };

/* The port's state. */
struct connection {
    modbus_t *modbus;
    unsigned owed;        /* Requests without an answer yet. A gateway answers each, in order. */
    bool is_gateway;      /* The server has shown that it is one, */
    uint8_t gateway_unit; /* with its own registers here, */
    uint16_t units[REMOTE_UNIT_WORDS]; /* and with devices at these, a bit for each. */
};

#endif
