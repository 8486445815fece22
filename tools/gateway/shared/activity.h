/* What Modbus clients have done, as monitoring shows it. */
#ifndef TOOLS_GATEWAY_SHARED_ACTIVITY_H
#define TOOLS_GATEWAY_SHARED_ACTIVITY_H

#include "tools/gateway/shared/endpoint.h"

enum { GATEWAY_EXCEPTION_CODES = 12 };

/* All count from the start, across reloads. */
struct gateway_counters {
    int64_t started_ns; /* Since 1970 in UTC, like every time here. */
    uint64_t requests;  /* Answered, with an exception or without. */
    uint64_t exceptions;
    uint64_t exceptions_by_code[GATEWAY_EXCEPTION_CODES];
    uint64_t writes_done;
    uint64_t writes_failed;
    uint64_t clients; /* Connected now. */
    uint64_t connections;
    uint64_t connections_denied;  /* By `allow`. */
    uint64_t connections_evicted; /* To make room. */
    uint64_t reloads;
    uint64_t reloads_failed;
};

struct gateway_client {
    struct endpoint_name peer;
    sensorhal_access access;
    int64_t connected_ns;
    uint64_t requests;
    uint64_t exceptions;
};

typedef void (*gateway_client_fn)(const struct gateway_client *client, uint32_t idle_ms,
                                  void *user);

enum { GATEWAY_RECORDS = 32, GATEWAY_WHAT_SIZE = 640 };

/* A request and what came of it. */
struct gateway_record {
    int64_t time_ns; /* Of the latest, */
    uint64_t count;  /* if the same thing happened several times running. */
    char client[ENDPOINT_HOST_SIZE];
    uint8_t unit;
    uint8_t function;
    uint8_t exception;            /* 0: done. */
    char what[GATEWAY_WHAT_SIZE]; /* "oven.tec1.target = 25", "read 2 from 100" */
    char reason[256];             /* Empty if it was done. */
};

enum gateway_history {
    GATEWAY_WRITES,     /* Writes and actions, done or not. */
    GATEWAY_EXCEPTIONS, /* Every request that got an exception. */
    GATEWAY_HISTORIES
};

#endif
