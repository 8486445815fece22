/* The monitoring thread. These calls are for the gateway's loop. */
#ifndef TOOLS_GATEWAY_MONITOR_WORKER_H
#define TOOLS_GATEWAY_MONITOR_WORKER_H

#include "tools/gateway/gateway.h"
#include "tools/gateway/shared/snapshot.h"

struct worker;

/*
 * Starts the thread, which then follows the settings in the snapshots. With an `http` address it
 * first listens there, which may block, so that a start can fail for it and can tell the `page`.
 */
sensorhal_status worker_open(const struct gateway *gateway, const char *http,
                             struct endpoint_name *page, struct worker **worker,
                             sensorhal_error *error);

/* Blocks while the broker is told, for a second at most. NULL is ignored. */
void worker_close(struct worker *worker);

/* Hands over a snapshot, in place of one that the thread has not picked up. */
void worker_post(struct worker *worker, struct snapshot *snapshot);

/* The thread asks the rig who is allowed in. Between these two calls, it waits for a new one. */
void worker_suspend_access(struct worker *worker);
void worker_resume_access(struct worker *worker, const sensorhal_rig *rig);

#endif
