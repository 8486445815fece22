/* A service client's frame, from its arrival to the log. */
#ifndef TOOLS_GATEWAY_SERVICE_REQUEST_H
#define TOOLS_GATEWAY_SERVICE_REQUEST_H

#include "tools/gateway/service/context.h"

#include <stdatomic.h>

struct service_request {
    TAILQ_ENTRY(service_request) link;
    struct service_context *context;
    sensorhal_frame frame;
    bool is_under_way; /* The poller has it, or has had it. */

    /* The poller's while it is under way, until it sets `ended`. */
    sensorhal_error outcome;
    size_t answer_size;
    uint8_t answer[SENSORHAL_FRAME_SIZE];
    atomic_bool ended;
};

bool service_request_is_stop(const struct service_request *request);
bool service_request_only_reads(const struct service_request *request);

/* Returns whether one that has ended is known to have gone to the port. */
bool service_request_was_sent(const struct service_request *request);

/* Hands it to the poller, or ends it with a refusal. */
void service_request_begin(struct service_request *request, sensorhal_access access);

/* Ends it, unless it is a stop or has gone to the port. */
void service_request_withdraw(struct service_request *request, const char *reason);

/* Logs a request that has ended, unless it has only read, and frees it. */
void service_request_finish(struct service_request *request, const char *host);

#endif
