/* What a Modbus write asks of a device, and whether it may. Every path to a write leads here. */
#ifndef TOOLS_GATEWAY_MODBUS_WRITE_H
#define TOOLS_GATEWAY_MODBUS_WRITE_H

#include "tools/gateway/modbus/request.h"
#include "tools/gateway/shared/activity.h"

struct write {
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
bool write_make(const struct served_rig *served, const char *client, struct request *request,
                struct write *write, struct refusal *refusal);

/* Returns whether it is the 0 that a PLC keeps in an action register, for which nothing is sent. */
bool write_is_idle(const struct write *write);

enum { WRITE_MEANING_SIZE = 2048 };

/* Writes a text that two rigs agree on only if the write does the same to the same device. */
void write_get_meaning(const struct write *write, char meaning[WRITE_MEANING_SIZE]);

/* Returns whether the request is a well-formed `stop`, whether or not it is allowed. */
bool write_asks_for_stop(const struct request *request);

#endif
