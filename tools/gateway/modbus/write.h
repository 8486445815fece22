/* One change of one device, and whether a Modbus client may ask for it. Every write leads here. */
#ifndef TOOLS_GATEWAY_MODBUS_WRITE_H
#define TOOLS_GATEWAY_MODBUS_WRITE_H

#include "tools/gateway/modbus/request.h"
#include "tools/gateway/shared/activity.h"

/* A value for a setpoint, or for a channel's action register. */
struct write_item {
    struct served_device *entry;
    int channel;
    sensorhal_point point; /* -1 for an action. */
    double value;
};

/* All that a request holds, in order of address. */
struct write_items {
    size_t count;
    struct write_item list[MODBUS_MAX_WRITE_REGISTERS];
};

struct write {
    struct served_device *entry;
    sensorhal_device *device;
    size_t count; /* Of setpoints. 0 for an action. */
    sensorhal_point points[SENSORHAL_SLOTS];
    double values[SENSORHAL_SLOTS];
    int channel;
    unsigned action;
    char what[GATEWAY_WHAT_SIZE]; /* "oven.tec1.target = 25" */
};

bool write_item_is_stop(const struct write_item *item);

/*
 * Makes a write of the item at `first`: its action, or its setpoint and those of the same device
 * that follow it. Returns the place of the next item.
 */
size_t write_take(struct write *write, const struct write_items *items, size_t first);

/* Checks all but the limits, which the library knows. */
bool write_check(const struct write *write, struct refusal *refusal);

/* Returns whether it is the 0 that a PLC keeps in an action register, for which nothing is sent. */
bool write_is_idle(const struct write *write);

/* Adds to a text of GATEWAY_WHAT_SIZE bytes, as far as there is room. */
void write_tell(char *what, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
