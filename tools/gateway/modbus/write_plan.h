/*
 * All that a Modbus write asks for. A request to a device's own unit makes one write, and one to a
 * table may make several, for several devices. Its stops are taken out, and go their own way.
 */
#ifndef TOOLS_GATEWAY_MODBUS_WRITE_PLAN_H
#define TOOLS_GATEWAY_MODBUS_WRITE_PLAN_H

#include "tools/gateway/modbus/write.h"

struct write_plan {
    struct write_items items;
    size_t writes;  /* How many writes they make that are not idle. */
    bool had_stops; /* They are not among the items. */
    char what[GATEWAY_WHAT_SIZE];
};

/*
 * Checks the whole request but for its stops, and but for the limits, which the library knows.
 * `what` is filled in even for a request that is refused.
 */
bool write_plan_make(const struct served_rig *served, const char *client, struct request *request,
                     struct write_plan *plan, struct refusal *refusal);

/* Makes and checks the plan for one of a request's stops. */
bool write_plan_make_stop(const struct served_rig *served, const char *client,
                          const struct write_item *stop, struct write_plan *plan,
                          struct refusal *refusal);

/*
 * Gives the stops in a request, whether or not they are allowed, and whatever else is wrong with
 * its entries. Returns whether it holds nothing but stops.
 */
bool write_plan_find_stops(const struct served_rig *served, const struct request *request,
                           struct write_items *stops);

bool write_plan_has_stop(const struct served_rig *served, const struct request *request);

/* Returns an odd number that two rigs agree on only if the plan does the same under both. */
uint64_t write_plan_meaning(const struct write_plan *plan);

/* Gives the devices that a request is addressed to, whatever it asks of them. Returns how many. */
size_t write_plan_find_devices(const struct served_rig *served, const struct request *request,
                               struct served_device *devices[MODBUS_MAX_WRITE_REGISTERS]);

#endif
