/*
 * Monitoring: the status page, JSON, metrics and MQTT, as an observer of the gateway.
 *
 * The gateway's loop does nothing for it but copy what there is to see into snapshots. A thread of
 * its own does the rest from those, so that no browser and no broker can hold up a Modbus client.
 * Until a rig file asks for monitoring, there is neither thread nor timer.
 */
#ifndef TOOLS_GATEWAY_MONITOR_MONITOR_H
#define TOOLS_GATEWAY_MONITOR_MONITOR_H

#include "tools/gateway/gateway.h"

/* The caller sets the first field and zeroes the others. It must outlive the gateway. */
struct monitor {
    const char *http; /* "host:port" in place of the rig file's, or NULL. */

    struct endpoint_name page; /* Where HTTP was served at the start. Its port is 0 if nowhere. */
    const struct gateway *gateway;
    struct event *timer;
    struct collector *collector;
    struct worker *worker;
};

struct gateway_observer monitor_observer(struct monitor *monitor);

enum { MONITOR_URL_SIZE = ENDPOINT_TEXT_SIZE + 8 };

/* Writes what a browser on this machine would open into `url`. Returns it, or NULL for no page. */
const char *monitor_url(const struct monitor *monitor, char url[MONITOR_URL_SIZE]);

#endif
