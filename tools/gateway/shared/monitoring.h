/* What the parts of the monitoring thread share. No other thread looks at it. */
#ifndef TOOLS_GATEWAY_SHARED_MONITORING_H
#define TOOLS_GATEWAY_SHARED_MONITORING_H

#include "tools/gateway/shared/snapshot.h"
#include "tools/gateway/shared/trends.h"

/* Of the loop's events. Snapshots and MQTT go ahead of HTTP. */
enum { PRIORITY_URGENT, PRIORITY_ORDINARY, PRIORITIES };

struct mqtt_status {
    bool wanted;
    bool connected;
    uint64_t connections;
    uint64_t messages;
    char reason[512]; /* Why it is not connected. */
};

struct monitoring {
    struct event_base *base;
    struct log *log;
    struct snapshot *snapshot; /* The latest. NULL until the first has come. */
    struct trends trends;
    struct mqtt_status mqtt;
};

#endif
