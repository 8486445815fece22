/*
 * What an observer, such as a status page, may see of a running gateway.
 *
 * All of it belongs to the event loop's thread, which also answers Modbus: an observer must never
 * block. What these calls return is good until the observer returns to the loop.
 */
#ifndef TOOLS_GATEWAY_VIEW_H
#define TOOLS_GATEWAY_VIEW_H

#include "tools/gateway/shared/endpoint.h"
#include "tools/gateway/shared/log.h"

#include <sensorhal.h>

struct event_base;
struct gateway;

/* Any of the functions may be NULL. */
struct gateway_observer {
    /* The rig is being polled and the loop is about to run. On failure, `stop` is not called. */
    sensorhal_status (*start)(void *user, const struct gateway *gateway, struct event_base *base,
                              sensorhal_error *error);
    /* A reload is about to replace the rig. Its buses, devices and strings must be forgotten. */
    void (*rig_leaving)(void *user);
    /* Follows at once, with the new rig in place. An observer that cannot follow logs why. */
    void (*rig_changed)(void *user);
    /* The loop has ended. Rig and log are still there. Events on the base must be freed. */
    void (*stop)(void *user);
    void *user;
};

/* The rig is good until `rig_leaving` or `stop`. Only calls that do not block may be made on it. */
const sensorhal_rig *gateway_rig(const struct gateway *gateway);

/*
 * Returns the device to take `device`'s samples and description from. That is itself, but for the
 * moment after a reload in which it has not been read yet and its predecessor is still fresh.
 */
sensorhal_device *gateway_shown_device(const struct gateway *gateway, sensorhal_device *device);

/* Returns where Modbus is served, with the port that the system picked for 0. */
const struct endpoint_name *gateway_endpoint(const struct gateway *gateway);

/* The log is good until `stop` returns, and for any thread. */
struct log *gateway_log(const struct gateway *gateway);

/* Returns the longest that a line's thread has been in its present step. */
uint32_t gateway_stall_ms(const struct gateway *gateway);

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

const struct gateway_counters *gateway_counters(const struct gateway *gateway);

struct gateway_client {
    struct endpoint_name peer;
    sensorhal_access access;
    int64_t connected_ns;
    uint64_t requests;
    uint64_t exceptions;
};

typedef void (*gateway_client_fn)(const struct gateway_client *client, uint32_t idle_ms,
                                  void *user);

/* Calls `each` for each connected client, oldest first. */
void gateway_each_client(const struct gateway *gateway, gateway_client_fn each, void *user);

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

/* Returns one of the latest GATEWAY_RECORDS, the newest at index 0, or NULL past the oldest. */
const struct gateway_record *gateway_record(const struct gateway *gateway,
                                            enum gateway_history history, size_t index);

#endif
