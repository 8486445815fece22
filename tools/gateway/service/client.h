/* One program's connection to a service port. */
#ifndef TOOLS_GATEWAY_SERVICE_CLIENT_H
#define TOOLS_GATEWAY_SERVICE_CLIENT_H

#include "tools/gateway/service/request.h"

struct service_client {
    TAILQ_ENTRY(service_client) link;
    struct service_context *context;
    char host[ENDPOINT_HOST_SIZE];
    sensorhal_access access;
    int64_t active_ms;

    int socket; /* -1 once it is closed. The client lasts until its requests have ended. */
    struct event *readable;
    struct inbox *inbox;
    bool input_ended;

    TAILQ_HEAD(service_requests, service_request) requests; /* In the order of their arrival. */
    size_t request_count;
    int64_t arrived_ns;       /* Of the newest part of the input. */
    sensorhal_lent_head head; /* That came with it, from a borrower. */
    size_t size;
    uint8_t input[2 * SENSORHAL_FRAME_SIZE];
};

/* Takes the socket over. Returns false if memory is short. */
bool service_client_open(struct service_context *context, int socket, int64_t arrived_ns,
                         const char *host, sensorhal_access access);

/* Answers what has ended, and begins what can. This may free the client. */
void service_client_advance(struct service_client *client);

/* Closes the connection, and withdraws all but stops. This may free the client. */
void service_client_close(struct service_client *client);

/* For when the poller has stopped, and will tell of nothing more. */
void service_client_free(struct service_client *client);

#endif
