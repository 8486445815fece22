/* Takes snapshots in the gateway's loop, in steps that are short whatever the rig's size. */
#ifndef TOOLS_GATEWAY_MONITOR_COLLECTOR_H
#define TOOLS_GATEWAY_MONITOR_COLLECTOR_H

#include "tools/gateway/gateway.h"
#include "tools/gateway/shared/snapshot.h"

struct collector;

/* Returns NULL if there is no memory. */
struct collector *collector_open(const struct gateway *gateway);

/* NULL is ignored. */
void collector_close(struct collector *collector);

/* Drops what it has of a rig that has been replaced. */
void collector_restart(struct collector *collector);

/*
 * Returns false while there is more to do. Otherwise the caller gets `*snapshot`, which is NULL if
 * memory ran out. `http` becomes the setting of that name.
 */
bool collector_step(struct collector *collector, const char *http, struct snapshot **snapshot);

#endif
