/* What a Modbus write asks of a device, and whether it may. Every path to a write leads here. */
#ifndef TOOLS_GATEWAY_ORDER_H
#define TOOLS_GATEWAY_ORDER_H

#include "tools/gateway/plant.h"

struct order {
    sensorhal_device *device;
    size_t count; /* Of setpoints. 0 for an action. */
    sensorhal_point points[SENSORHAL_SLOTS];
    double values[SENSORHAL_SLOTS];
    int channel;
    unsigned action;
    char what[GATEWAY_WHAT_SIZE]; /* "oven.tec1.target = 25" */
};

/*
 * Checks the whole request, but for the limits, which the library knows. `what` is filled in even
 * for a request that is refused.
 */
bool order_make(const struct plant *plant, const char *client, struct request *request,
                struct order *order, struct refusal *refusal);

/* Returns whether the request is a well-formed `stop`, whether or not it is allowed. */
bool order_asks_for_stop(const struct request *request);

#endif
