/* /metrics, in Prometheus's text format. */
#include "tools/gateway/http/metrics.h"

#include "tools/common/count.h"
#include "tools/gateway/shared/system.h"

#include <event2/buffer.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Names and values in turn. */
#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct family {
    struct body *body;
    const char *name; /* Without "sensorhal_". */
};

/* A metric is in one base unit, whatever unit a rig file shows a point in. */
static const struct quantity {
    const char *name;
    const char *unit;
    double scale;
} quantities[] = {
    {"temperature_celsius", "°C", 1},
    {"pressure_pascals", "Pa", 1},
    {"current_amperes", "A", 1},
    {"voltage_volts", "V", 1},
    {"power_watts", "W", 1},
    {"duration_seconds", "s", 1},
    {"proportion_ratio", "%", 0.01},
    {"temperature_rate_celsius_per_second", "°C/s", 1},
    {"current_rate_amperes_per_second", "A/s", 1},
};

#define BUS_FIELD(field) offsetof(sensorhal_bus_counters, field)

static const struct bus_counter {
    const char *name;
    size_t offset;
    const char *help;
} bus_counters[] = {
    {"bus_transactions_total", BUS_FIELD(transactions), "Requests sent, repeats included."},
    {"bus_timeouts_total", BUS_FIELD(timeouts), "Requests without a valid answer in time."},
    {"bus_retries_total", BUS_FIELD(retries), "Requests that were repeats."},
    {"bus_port_errors_total", BUS_FIELD(port_errors), "Times that the port went away."},
    {"bus_sent_bytes_total", BUS_FIELD(bytes_sent), "Bytes sent."},
    {"bus_received_bytes_total", BUS_FIELD(bytes_received), "Bytes received."},
    {"bus_ignored_bytes_total", BUS_FIELD(bytes_ignored), "Noise, echoes and damaged answers."},
};

/* Those that the gateway gives. Each is there from the start, so that its first one is a rise. */
static const uint8_t exception_codes[] = {0x01, 0x02, 0x03, 0x04, 0x06, 0x0A, 0x0B};

static struct family declare(struct body *body, const char *name, const char *type,
                             const char *help)
{
    body_printf(body, "# HELP sensorhal_%s %s\n# TYPE sensorhal_%s %s\n", name, help, name, type);
    return (struct family){body, name};
}

static void add_escaped(struct body *body, const char *text)
{
    while (*text) {
        const size_t plain = strcspn(text, "\\\"\n");

        body_printf(body, "%.*s", (int)plain, text);
        text += plain;
        if (*text) {
            body_printf(body, "\\%c", *text == '\n' ? 'n' : *text);
            text++;
        }
    }
}

static void add_sample(struct family family, const char *const *labels, const char *value)
{
    body_printf(family.body, "sensorhal_%s", family.name);
    for (size_t i = 0; labels && labels[i]; i += 2) {
        body_printf(family.body, "%c%s=\"", i == 0 ? '{' : ',', labels[i]);
        add_escaped(family.body, labels[i + 1]);
        body_add(family.body, labels[i + 2] ? "\"" : "\"}");
    }
    body_printf(family.body, " %s\n", value);
}

static void add_count(struct family family, const char *const *labels, uint64_t count)
{
    char text[SENSORHAL_NUMBER_SIZE];

    snprintf(text, sizeof text, "%" PRIu64, count);
    add_sample(family, labels, text);
}

static void add_seconds(struct family family, const char *const *labels, uint64_t ns)
{
    char text[SENSORHAL_NUMBER_SIZE];

    snprintf(text, sizeof text, "%" PRIu64 ".%06" PRIu64, ns / 1000000000, ns / 1000 % 1000000);
    add_sample(family, labels, text);
}

static void write_gateway(struct body *body, const struct snapshot *snapshot)
{
    const struct gateway_counters *const counters = &snapshot->counters;
    struct family family;

    add_count(declare(body, "build_info", "gauge", "The gateway's version."),
              LABELS("version", sensorhal_version()), 1);
    add_seconds(declare(body, "start_time_seconds", "gauge", "When it started, since 1970."), NULL,
                (uint64_t)counters->started_ns);
    family = declare(body, "reloads_total", "counter", "Reloads of the rig file.");
    add_count(family, LABELS("result", "done"), counters->reloads);
    add_count(family, LABELS("result", "failed"), counters->reloads_failed);

    add_count(declare(body, "modbus_clients", "gauge", "Connected clients."), NULL,
              counters->clients);
    family = declare(body, "modbus_connections_total", "counter", "Connections.");
    add_count(family, LABELS("result", "accepted"), counters->connections);
    add_count(family, LABELS("result", "denied"), counters->connections_denied);
    add_count(declare(body, "modbus_evictions_total", "counter", "Clients dropped to make room."),
              NULL, counters->connections_evicted);
    add_count(declare(body, "modbus_requests_total", "counter", "Requests answered."), NULL,
              counters->requests);
    family = declare(body, "modbus_writes_total", "counter", "Writes and actions.");
    add_count(family, LABELS("result", "done"), counters->writes_done);
    add_count(family, LABELS("result", "failed"), counters->writes_failed);
    family = declare(body, "modbus_exceptions_total", "counter", "Exceptions, by code in hex.");
    for (size_t i = 0; i < COUNT_OF(exception_codes); i++) {
        char code[3];

        snprintf(code, sizeof code, "%02X", exception_codes[i]);
        add_count(family, LABELS("code", code), counters->exceptions_by_code[exception_codes[i]]);
    }
}

static void write_mqtt(struct body *body, const struct mqtt_status *mqtt)
{
    add_count(declare(body, "mqtt_up", "gauge", "1 while the broker is connected."), NULL,
              mqtt->connected);
    add_count(declare(body, "mqtt_connections_total", "counter", "Connections to the broker."),
              NULL, mqtt->connections);
    add_count(declare(body, "mqtt_messages_total", "counter", "Messages published."), NULL,
              mqtt->messages);
}

static void write_buses(struct body *body, const struct snapshot *snapshot)
{
    const struct seen_bus *const end = snapshot->buses + snapshot->bus_count;
    const struct seen_bus *bus;
    struct family family = declare(body, "bus_up", "gauge", "1 while the port is open.");

    for (bus = snapshot->buses; bus < end; bus++)
        add_count(family, LABELS("bus", bus->name), bus->counters.connected);
    for (size_t i = 0; i < COUNT_OF(bus_counters); i++) {
        family = declare(body, bus_counters[i].name, "counter", bus_counters[i].help);
        for (bus = snapshot->buses; bus < end; bus++) {
            uint64_t count;

            memcpy(&count, (const char *)&bus->counters + bus_counters[i].offset, sizeof count);
            add_count(family, LABELS("bus", bus->name), count);
        }
    }
    family = declare(body, "bus_busy_seconds_total", "counter", "Its rate is the line's load.");
    for (bus = snapshot->buses; bus < end; bus++)
        add_seconds(family, LABELS("bus", bus->name), bus->counters.busy_ns);
    declare(body, "bus_latency_seconds", "summary", "From request to answer.");
    for (bus = snapshot->buses; bus < end; bus++) {
        add_seconds((struct family){body, "bus_latency_seconds_sum"}, LABELS("bus", bus->name),
                    bus->counters.latency_ns);
        add_count((struct family){body, "bus_latency_seconds_count"}, LABELS("bus", bus->name),
                  bus->counters.answers);
    }
}

static void add_device_info(struct family family, const struct seen_device *device)
{
    const sensorhal_identity *const identity = &device->identity;
    char unit[SENSORHAL_NUMBER_SIZE] = "";

    if (device->unit >= 0)
        snprintf(unit, sizeof unit, "%d", device->unit);
    add_count(family,
              LABELS("device", device->name, "bus", device->bus, "address", identity->address,
                     "unit_id", unit, "model", identity->model, "serial", identity->serial,
                     "firmware", identity->firmware),
              1);
}

static void write_devices(struct body *body, const struct snapshot *snapshot)
{
    struct seen_device *const *const devices = snapshot->devices;
    struct family family = declare(body, "device_up", "gauge", "1 while the device is online.");

    for (size_t i = 0; i < snapshot->device_count; i++)
        add_count(family, LABELS("device", devices[i]->name),
                  devices[i]->health.link == SENSORHAL_LINK_ONLINE);
    family = declare(body, "device_info", "gauge", "What the device is, and where.");
    for (size_t i = 0; i < snapshot->device_count; i++)
        add_device_info(family, devices[i]);
    family = declare(body, "device_reads_total", "counter", "Reads of the device.");
    for (size_t i = 0; i < snapshot->device_count; i++) {
        add_count(family, LABELS("device", devices[i]->name, "result", "done"),
                  devices[i]->health.reads);
        add_count(family, LABELS("device", devices[i]->name, "result", "failed"),
                  devices[i]->health.failed_reads);
    }
    family =
        declare(body, "device_restarts_total", "counter", "Restarts that the device has shown.");
    for (size_t i = 0; i < snapshot->device_count; i++) {
        if (devices[i]->health.shows_restarts)
            add_count(family, LABELS("device", devices[i]->name), devices[i]->health.restarts);
    }
}

/*
 * Returns a point's quantity, or NULL if it has none. A user's point has none, since nothing tells
 * whether its 2 K are a temperature or a difference.
 */
static const struct quantity *quantity_of(const struct seen_point *point, double *value)
{
    if (*point->info.unit && SENSORHAL_CHANNEL_OF(point->info.point) != SENSORHAL_USER_CHANNEL) {
        for (size_t i = 0; i < COUNT_OF(quantities); i++) {
            if (sensorhal_unit_convert(point->sample.value, point->info.unit, quantities[i].unit,
                                       value, NULL) == SENSORHAL_OK) {
                *value *= quantities[i].scale;
                return &quantities[i];
            }
        }
    }
    *value = point->sample.value;
    return NULL;
}

/* The format wants a family's samples together, so each family has a body of its own at first. */
static void sort_value(struct body *parts, const char *device, const struct seen_point *point)
{
    const sensorhal_point_info *const info = &point->info;
    char text[SENSORHAL_NUMBER_SIZE];
    double value;
    const struct quantity *const quantity = quantity_of(point, &value);

    sensorhal_number_format(value, 0, text);
    if (quantity)
        add_sample((struct family){&parts[quantity - quantities], quantity->name},
                   LABELS("device", device, "point", info->name), text);
    else
        add_sample((struct family){&parts[COUNT_OF(quantities)], "point_value"},
                   LABELS("device", device, "point", info->name, "unit", info->unit), text);
}

static void write_points(struct body *body, struct body *parts, const struct snapshot *snapshot)
{
    const struct family qualities =
        declare(body, "point_quality", "gauge", "0 absent, 1 good, 2 uncertain, 3 bad, 4 offline.");

    for (size_t i = 0; i < snapshot->device_count; i++) {
        const struct seen_device *const device = snapshot->devices[i];

        for (size_t at = 0; at < device->point_count; at++) {
            const struct seen_point *const point = &device->points[at];

            if (!(point->info.flags & SENSORHAL_POINT_POLLED))
                continue;
            add_count(qualities, LABELS("device", device->name, "point", point->info.name),
                      (uint64_t)point->sample.quality);
            if (seen_point_has_value(point))
                sort_value(parts, device->name, point);
        }
    }
    for (size_t i = 0; i <= COUNT_OF(quantities); i++) {
        declare(body, i < COUNT_OF(quantities) ? quantities[i].name : "point_value", "gauge",
                "A point's value, while it is good or uncertain.");
        body->failed |= parts[i].failed || evbuffer_add_buffer(body->buffer, parts[i].buffer) != 0;
    }
}

void metrics_write(struct body *body, const struct view *view)
{
    const struct monitoring *const monitoring = view->monitoring;
    struct body parts[COUNT_OF(quantities) + 1];

    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i] = (struct body){.buffer = evbuffer_new()};
        body->failed |= !parts[i].buffer;
    }
    write_gateway(body, monitoring->snapshot);
    if (monitoring->mqtt.wanted)
        write_mqtt(body, &monitoring->mqtt);
    write_buses(body, monitoring->snapshot);
    write_devices(body, monitoring->snapshot);
    if (!body->failed)
        write_points(body, parts, monitoring->snapshot);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].buffer)
            evbuffer_free(parts[i].buffer);
    }
}
