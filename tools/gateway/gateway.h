/* The Modbus TCP gateway: one event loop that serves a rig from its poller's samples. */
#ifndef TOOLS_GATEWAY_GATEWAY_H
#define TOOLS_GATEWAY_GATEWAY_H

#include "tools/gateway/options.h"
#include "tools/gateway/shared/activity.h"
#include "tools/gateway/shared/log.h"

/* Loads the rig, listens, takes over the signals, and starts the poller and the observers. */
sensorhal_status gateway_open(const struct gateway_options *options, struct gateway **gateway,
                              sensorhal_error *error);

/* Serves until it is stopped and has answered the writes that were on the wire. */
sensorhal_status gateway_run(struct gateway *gateway, sensorhal_error *error);

/* Lets go of clients and lines. Outputs stay as they are. NULL is ignored. */
void gateway_close(struct gateway *gateway);

/* ---- What an observer may see. It is good until the observer returns to the loop. --------- */

/* The rig is good until `rig_leaving` or `stop`. Only calls that do not block may be made on it. */
const sensorhal_rig *gateway_rig(const struct gateway *gateway);

/* Returns where Modbus is served, with the port that the system picked for 0. */
const struct endpoint_name *gateway_endpoint(const struct gateway *gateway);

/* The same for a bus's service port, or NULL if it has none. */
const struct endpoint_name *gateway_service(const struct gateway *gateway,
                                            const sensorhal_bus *bus);

/* The log is good until `stop` returns, and for any thread. */
struct log *gateway_log(const struct gateway *gateway);

/* Returns the longest that a line's thread has been in its present step. */
uint32_t gateway_stall_ms(const struct gateway *gateway);

const struct gateway_counters *gateway_counters(const struct gateway *gateway);

/* Calls `each` for each connected client, oldest first. */
void gateway_each_client(const struct gateway *gateway, gateway_client_fn each, void *user);

/* Returns one of the latest GATEWAY_RECORDS, the newest at index 0, or NULL past the oldest. */
const struct gateway_record *gateway_record(const struct gateway *gateway,
                                            enum gateway_history history, size_t index);

#endif
