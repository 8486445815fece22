/* What an answer needs to know of the client that it goes to. */
#ifndef TOOLS_GATEWAY_MODBUS_CLIENT_H
#define TOOLS_GATEWAY_MODBUS_CLIENT_H

#include "tools/gateway/modbus/context.h"

/* A client that has just read a unit's revision wants its write to go by that same rig. */
struct premise {
    bool holds;
    uint8_t unit;
    uint32_t first_revision;
};

struct client {
    struct modbus_context *context;
    int socket;
    struct gateway_client shown;
    struct premise premise; /* What the latest request has set up for the next. */
    struct refusal refusal; /* The latest. */
};

#endif
