/* Takes snapshots in the gateway's loop. */
#include "tools/gateway/monitor/collector.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/gateway/shared/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEVICES_PER_STEP = 4, LOAD_WINDOW_MS = 2000 };

struct load_meter {
    char port[SNAPSHOT_PORT_SIZE];
    int64_t since_ms;
    uint64_t busy_ns;
    double load;
};

struct collector {
    const struct gateway *gateway;
    uint64_t rig;
    struct snapshot *begun;
    struct load_meter *meters; /* One for each bus of the latest snapshot. */
    size_t meter_count;
    struct seen_tables *tables; /* From the rig's first snapshot on. */
};

static const struct {
    const char *section;
    const char *key;
} setting_keys[SETTINGS] = {
    [SETTING_WORD_ORDER] = {"gateway", "word_order"},
    [SETTING_DEADBAND] = {"mqtt", "deadband"},
    [SETTING_INTERVAL] = {"mqtt", "interval"},
    [SETTING_BROKER] = {"mqtt", "broker"},
    [SETTING_TOPIC] = {"mqtt", "topic"},
    [SETTING_CLIENT_ID] = {"mqtt", "client_id"},
    [SETTING_CREDENTIALS] = {"mqtt", "credentials"},
    [SETTING_TLS] = {"mqtt", "tls"},
    [SETTING_CA_FILE] = {"mqtt", "ca_file"},
    [SETTING_CERT_FILE] = {"mqtt", "cert_file"},
    [SETTING_KEY_FILE] = {"mqtt", "key_file"},
};

static bool copy_settings(struct snapshot *snapshot, const sensorhal_rig *rig, const char *http)
{
    struct settings *const settings = &snapshot->settings;
    char topic[sizeof snapshot->host + 32];

    for (enum setting which = 0; which < SETTINGS; which++) {
        const char *const key = setting_keys[which].key;

        if (!settings_set(settings, which,
                          key ? sensorhal_rig_setting(rig, setting_keys[which].section, key)
                              : http))
            return false;
    }
    /* The port tells two gateways on one machine apart. */
    snprintf(topic, sizeof topic, "sensorhal/%s-%u", snapshot->host,
             (unsigned)snapshot->modbus.port);
    return settings->text[SETTING_TOPIC] || settings_set(settings, SETTING_TOPIC, topic);
}

static void copy_client(const struct gateway_client *client, uint32_t idle_ms, void *user)
{
    struct snapshot *const snapshot = user;

    if (snapshot->client_count < SNAPSHOT_CLIENTS)
        snapshot->clients[snapshot->client_count++] = (struct seen_client){*client, idle_ms};
}

static void copy_histories(struct snapshot *snapshot, const struct gateway *gateway)
{
    for (enum gateway_history which = 0; which < GATEWAY_HISTORIES; which++) {
        struct seen_history *const history = &snapshot->histories[which];
        const struct gateway_record *record;

        while (history->count < GATEWAY_RECORDS &&
               (record = gateway_record(gateway, which, history->count)))
            history->records[history->count++] = *record;
    }
}

static double measure_load(struct load_meter *meter, uint64_t busy_ns, int64_t now_ms)
{
    const int64_t elapsed_ms = now_ms - meter->since_ms;

    if (meter->since_ms != 0 && elapsed_ms < LOAD_WINDOW_MS)
        return meter->load;

    /* A transaction counts when it ends, so a window can get more than its share. */
    meter->load = meter->since_ms == 0
                      ? NAN
                      : fmin((double)(busy_ns - meter->busy_ns) / 1e6 / (double)elapsed_ms, 1);
    meter->since_ms = now_ms;
    meter->busy_ns = busy_ns;
    return meter->load;
}

/* A port's counters go on across a reload, and so does its meter. */
static struct load_meter find_meter(const struct collector *collector, const char *port)
{
    struct load_meter meter = {0};

    for (size_t i = 0; i < collector->meter_count; i++) {
        if (strcmp(collector->meters[i].port, port) == 0)
            return collector->meters[i];
    }
    copy_text(meter.port, sizeof meter.port, port);
    return meter;
}

static bool copy_buses(struct collector *collector, struct snapshot *snapshot,
                       const sensorhal_rig *rig)
{
    struct load_meter *const meters = calloc(snapshot->bus_count + 1, sizeof *meters);

    if (!meters)
        return false;
    for (size_t i = 0; i < snapshot->bus_count; i++) {
        sensorhal_bus *const bus = sensorhal_rig_bus(rig, i);
        struct seen_bus *const seen = &snapshot->buses[i];

        copy_text(seen->name, sizeof seen->name, sensorhal_bus_name(bus));
        copy_text(seen->port, sizeof seen->port, sensorhal_bus_port(bus));
        seen->baud = sensorhal_bus_baud(bus);
        sensorhal_bus_get_counters(bus, &seen->counters);
        meters[i] = find_meter(collector, seen->port);
        seen->load = measure_load(&meters[i], seen->counters.busy_ns, snapshot->taken_ms);
    }
    free(collector->meters);
    collector->meters = meters;
    collector->meter_count = snapshot->bus_count;
    return true;
}

/* Copies all but the devices. */
static bool begin(struct collector *collector, const char *http)
{
    const struct gateway *const gateway = collector->gateway;
    const sensorhal_rig *const rig = gateway_rig(gateway);
    struct snapshot *const snapshot = collector->begun = calloc(1, sizeof *snapshot);

    if (!snapshot)
        return false;
    snapshot->rig = collector->rig;
    snapshot->taken_ms = steady_ms();
    snapshot->time_ns = utc_ns();
    snapshot->stall_ms = gateway_stall_ms(gateway);
    snapshot->modbus = *gateway_endpoint(gateway);
    snapshot->counters = *gateway_counters(gateway);
    gethostname(snapshot->host, sizeof snapshot->host - 1);
    gateway_each_client(gateway, copy_client, snapshot);
    copy_histories(snapshot, gateway);

    /* One more than needed, since calloc() may answer a request for nothing with NULL. */
    snapshot->bus_count = sensorhal_rig_bus_count(rig);
    snapshot->buses = calloc(snapshot->bus_count + 1, sizeof *snapshot->buses);
    snapshot->devices = calloc(sensorhal_rig_device_count(rig) + 1, sizeof(struct seen_device *));
    if (!collector->tables)
        collector->tables = seen_tables_copy(rig);
    snapshot->tables = seen_tables_hold(collector->tables);
    return snapshot->buses && snapshot->devices && snapshot->tables &&
           copy_buses(collector, snapshot, rig) && copy_settings(snapshot, rig, http);
}

static void copy_point(struct seen_device *seen, sensorhal_device *device,
                       const sensorhal_sample *sample)
{
    struct seen_point *const point = &seen->points[seen->point_count];

    if (!sensorhal_device_point_info(device, sample->point, &point->info) ||
        !(point->info.flags & (SENSORHAL_POINT_POLLED | SENSORHAL_POINT_WRITABLE)))
        return;
    point->sample = *sample;

    const char *const label = point->info.flags & SENSORHAL_POINT_ENUMERATED
                                  ? sensorhal_device_label(device, sample->point, sample->value)
                                  : NULL;
    copy_text(point->label, sizeof point->label, label ? label : "");
    seen->point_count++;
}

static struct seen_device *copy_device(sensorhal_device *device)
{
    sensorhal_point points[SENSORHAL_POINTS];
    sensorhal_sample samples[SENSORHAL_POINTS];
    const size_t count = sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS);
    struct seen_device *const seen = malloc(sizeof *seen + count * sizeof seen->points[0]);

    if (!seen)
        return NULL;
    copy_text(seen->name, sizeof seen->name, sensorhal_device_name(device));
    copy_text(seen->bus, sizeof seen->bus, sensorhal_bus_name(sensorhal_device_bus(device)));
    seen->unit =
        sensorhal_device_has_modbus_unit(device) ? sensorhal_device_modbus_unit(device) : -1;
    seen->poll_ms = sensorhal_device_poll_ms(device);
    seen->point_count = 0;

    /* In this order, a device that shows as online has been read before its samples are taken. */
    sensorhal_device_get_health(device, &seen->health);
    sensorhal_device_get_identity(device, &seen->identity);
    sensorhal_device_latest(device, points, count, samples);
    for (size_t i = 0; i < count; i++)
        copy_point(seen, device, &samples[i]);
    return seen;
}

static bool add_devices(struct snapshot *snapshot, const struct gateway *gateway)
{
    for (int i = 0; i < DEVICES_PER_STEP; i++) {
        sensorhal_device *const device =
            sensorhal_rig_device(gateway_rig(gateway), snapshot->device_count);

        if (!device)
            break;
        snapshot->devices[snapshot->device_count] = copy_device(device);
        if (!snapshot->devices[snapshot->device_count])
            return false;
        snapshot->device_count++;
    }
    return true;
}

bool collector_step(struct collector *collector, const char *http, struct snapshot **snapshot)
{
    const size_t devices = sensorhal_rig_device_count(gateway_rig(collector->gateway));

    if (!(collector->begun || begin(collector, http)) ||
        !add_devices(collector->begun, collector->gateway)) {
        snapshot_free(collector->begun);
        collector->begun = NULL;
    } else if (collector->begun->device_count < devices) {
        return false;
    }
    *snapshot = collector->begun;
    collector->begun = NULL;
    return true;
}

void collector_restart(struct collector *collector)
{
    snapshot_free(collector->begun);
    collector->begun = NULL;
    seen_tables_release(collector->tables);
    collector->tables = NULL;
    collector->rig++;
}

struct collector *collector_open(const struct gateway *gateway)
{
    struct collector *const collector = malloc(sizeof *collector);

    if (collector)
        *collector = (struct collector){.gateway = gateway, .rig = SNAPSHOT_FIRST_RIG};
    return collector;
}

void collector_close(struct collector *collector)
{
    if (!collector)
        return;
    snapshot_free(collector->begun);
    seen_tables_release(collector->tables);
    free(collector->meters);
    free(collector);
}
