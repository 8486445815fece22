/* A copy of all that there is to see of a gateway. It points to nothing that it does not own. */
#ifndef TOOLS_GATEWAY_SHARED_SNAPSHOT_H
#define TOOLS_GATEWAY_SHARED_SNAPSHOT_H

#include "tools/gateway/shared/activity.h"
#include "tools/gateway/shared/log.h"
#include "tools/gateway/shared/seen_tables.h"

#include <sensorhal.h>

enum {
    SNAPSHOT_PORT_SIZE = 256,
    SNAPSHOT_PERIOD_MS = 250,
    SNAPSHOT_CLIENTS = 256,
    SNAPSHOT_FIRST_RIG = 1,
    RIG_NAME_SIZE = 64,
};

enum setting {
    SETTING_HTTP,
    SETTING_WORD_ORDER,
    SETTING_DEADBAND,
    SETTING_INTERVAL,
    SETTING_BROKER, /* From here on, they make up the connection to the broker. */
    SETTING_TOPIC,
    SETTING_CLIENT_ID,
    SETTING_CREDENTIALS,
    SETTING_TLS,
    SETTING_CA_FILE,
    SETTING_CERT_FILE,
    SETTING_KEY_FILE,
    SETTINGS
};

struct settings {
    char *text[SETTINGS]; /* NULL where there is none. */
};

struct seen_point {
    sensorhal_point_info info;
    sensorhal_sample sample;
    char label[SENSORHAL_NAME_SIZE]; /* The name of its value, or empty. */
};

struct seen_device {
    char name[RIG_NAME_SIZE];
    char bus[RIG_NAME_SIZE];
    int unit; /* -1: none. */
    uint32_t poll_ms;
    sensorhal_identity identity;
    sensorhal_health health;
    size_t point_count;
    struct seen_point points[]; /* Those that are polled or writable, in ascending order. */
};

struct seen_bus {
    char name[RIG_NAME_SIZE];
    char port[SNAPSHOT_PORT_SIZE];
    uint32_t baud;
    double load; /* The share of the last seconds that it was busy. NaN at first. */
    sensorhal_bus_counters counters;
};

struct seen_client {
    struct gateway_client client;
    uint32_t idle_ms;
};

struct seen_history {
    size_t count;
    struct gateway_record records[GATEWAY_RECORDS]; /* The newest first. */
};

struct snapshot {
    uint64_t rig;     /* Grows with each reload. While it stays, so do the devices' places. */
    int64_t taken_ms; /* By the monotonic clock. */
    int64_t time_ns;
    uint32_t stall_ms;
    char host[RIG_NAME_SIZE + 1];
    struct endpoint_name modbus;
    struct settings settings;
    struct gateway_counters counters;
    struct seen_history histories[GATEWAY_HISTORIES];
    size_t client_count;
    struct seen_client clients[SNAPSHOT_CLIENTS];
    size_t bus_count;
    struct seen_bus *buses;
    size_t device_count;
    struct seen_device **devices;
    struct seen_tables *tables;
};

/* NULL is ignored. */
void snapshot_free(struct snapshot *snapshot);

/* Once this is false, the gateway's loop is stuck and what the snapshot calls good may not be. */
bool snapshot_is_fresh(const struct snapshot *snapshot);

size_t snapshot_devices_online(const struct snapshot *snapshot);

/* Returns NULL if the device has no such point. */
const struct seen_point *seen_point_find(const struct seen_device *device, sensorhal_point point);

bool seen_point_has_value(const struct seen_point *point);

/* Sets one to a copy of `text`, which may be NULL. Returns false if there is no memory. */
bool settings_set(struct settings *settings, enum setting which, const char *text);

/* Returns false if there is no memory. `to` is to be cleared even then. */
bool settings_copy(struct settings *to, const struct settings *from);

void settings_clear(struct settings *settings);

#endif
