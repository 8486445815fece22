/* The JSON under /api/. Lists are written an item at a time, so no large tree is ever built. */
#include "tools/gateway/http/api.h"

#include "tools/gateway/shared/encode.h"

#include <math.h>
#include <sensorhal/map.h>

/* The formatter would part each key from its value. */
/* clang-format off */

static json_t *encode_gateway(const struct snapshot *snapshot)
{
    const struct gateway_counters *const counters = &snapshot->counters;

    return json_pack("{s:o, s:s, s:o, s:s, s:i, s:s, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
                     "host", encode_text(snapshot->host),
                     "version", sensorhal_version(),
                     "started", to_json_time(counters->started_ns),
                     "listen", snapshot->modbus.text,
                     "unit_id", snapshot->tables->gateway_unit,
                     "word_order", snapshot->settings.text[SETTING_WORD_ORDER],
                     "clients", encode_count(counters->clients),
                     "requests", encode_count(counters->requests),
                     "exceptions", encode_count(counters->exceptions),
                     "writes", encode_count(counters->writes_done),
                     "failed_writes", encode_count(counters->writes_failed),
                     "reloads", encode_count(counters->reloads),
                     "failed_reloads", encode_count(counters->reloads_failed));
}

static json_t *encode_mqtt(const struct monitoring *monitoring)
{
    const struct settings *const settings = &monitoring->snapshot->settings;

    if (!monitoring->mqtt.wanted)
        return json_null();
    return json_pack("{s:s, s:o, s:b, s:o, s:o}",
                     "broker", settings->text[SETTING_BROKER],
                     "topic", encode_text(settings->text[SETTING_TOPIC]),
                     "connected", monitoring->mqtt.connected,
                     "reason", encode_text(monitoring->mqtt.reason),
                     "messages", encode_count(monitoring->mqtt.messages));
}

static json_t *encode_bus(const struct seen_bus *bus)
{
    const sensorhal_bus_counters *const counters = &bus->counters;
    const double latency_us =
        counters->answers > 0 ? (double)counters->latency_ns / 1e3 / (double)counters->answers : NAN;

    return json_pack("{s:s, s:s, s:o, s:b, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
                     "bus", bus->name,
                     "port", bus->port,
                     "baud", bus->baud != 0 ? encode_count(bus->baud) : json_null(),
                     "connected", counters->connected != 0,
                     "load", to_json_number(round(bus->load * 1e3) / 1e3),
                     "latency_ms", to_json_number(round(latency_us) / 1e3),
                     "transactions", encode_count(counters->transactions),
                     "answers", encode_count(counters->answers),
                     "timeouts", encode_count(counters->timeouts),
                     "retries", encode_count(counters->retries),
                     "bytes_ignored", encode_count(counters->bytes_ignored),
                     "port_errors", encode_count(counters->port_errors));
}

static json_t *encode_age(uint32_t age_ms)
{
    return age_ms == UINT32_MAX ? json_null() : encode_count(age_ms);
}

static json_t *encode_device_in_full(const struct seen_device *device)
{
    const sensorhal_health *const health = &device->health;

    return encode_join(encode_device(device),
                       json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
                                 "hardware", encode_text(device->identity.hardware),
                                 "vendor", encode_text(device->identity.vendor),
                                 "description", encode_text(device->identity.description),
                                 "poll_ms", encode_count(device->poll_ms),
                                 "age_ms", encode_age(device->health.age_ms),
                                 "reads", encode_count(device->health.reads),
                                 "failed_reads", encode_count(device->health.failed_reads),
                                 "restarts", health->shows_restarts ? encode_count(health->restarts) : json_null(),
                                 "restarted", to_json_time(health->restart_time_ns)));
}

static json_t *encode_client(const struct seen_client *seen)
{
    const struct gateway_client *const client = &seen->client;

    return json_pack("{s:s, s:s, s:o, s:o, s:o, s:o}",
                     "client", client->peer.text,
                     "access", client->access == SENSORHAL_ACCESS_WRITE ? "read-write" : "read",
                     "since", to_json_time(client->connected_ns),
                     "idle_ms", encode_count(seen->idle_ms),
                     "requests", encode_count(client->requests),
                     "exceptions", encode_count(client->exceptions));
}

static json_t *encode_record(const struct gateway_record *record)
{
    return json_pack("{s:o, s:o, s:s, s:i, s:i, s:o, s:o, s:o}",
                     "time", to_json_time(record->time_ns),
                     "count", encode_count(record->count),
                     "client", record->client,
                     "unit_id", record->unit,
                     "function", record->function,
                     "request", encode_text(record->what),
                     "exception", record->exception ? encode_count(record->exception) : json_null(),
                     "reason", encode_text(record->reason));
}

static int modbus_address(sensorhal_point point)
{
    return SENSORHAL_MAP_BLOCKS + SENSORHAL_MAP_BLOCK_SIZE * SENSORHAL_CHANNEL_OF(point) +
           (SENSORHAL_IS_SETPOINT(point) ? SENSORHAL_BLOCK_SETPOINTS
                                         : SENSORHAL_BLOCK_MEASUREMENTS) +
           2 * SENSORHAL_SLOT_OF(point);
}

static json_t *encode_point(const struct seen_device *device, const struct seen_point *point)
{
    const sensorhal_point_info *const info = &point->info;
    const double resolution = point->sample.resolution;

    return encode_join(encode_sample(device, point),
                       json_pack("{s:o, s:o, s:o, s:b, s:b, s:o}",
                                 "age_ms", encode_age(point->sample.age_ms),
                                 "label", encode_text(point->label),
                                 "resolution", to_json_number(resolution > 0 ? resolution : NAN),
                                 "setpoint", (info->flags & SENSORHAL_POINT_SETPOINT) != 0,
                                 "writable", (info->flags & SENSORHAL_POINT_WRITABLE) != 0,
                                 "address", device->unit >= 0
                                                ? json_integer(modbus_address(info->point))
                                                : json_null()));
}

static json_t *encode_table(const struct seen_table *table)
{
    return json_pack("{s:o, s:i, s:o, s:o, s:o}",
                     "table", encode_text(table->name),
                     "unit_id", table->unit,
                     "entries", encode_count(table->count),
                     "first", encode_count(table->entries[0].address),
                     "last", encode_count(table->last));
}

static json_t *encode_entry(const struct seen_table *table, const struct seen_entry *entry)
{
    return json_pack("{s:o, s:i, s:o, s:o, s:s, s:o, s:s}",
                     "table", encode_text(table->name),
                     "unit_id", table->unit,
                     "address", encode_count(entry->address),
                     "tag", encode_text(entry->tag),
                     "type", sensorhal_register_type_name(entry->type),
                     "scale", to_json_number(entry->scale),
                     "unit", entry->unit);
}

/* clang-format on */

/* Each answer is an object that begins with the time. Its other fields bring their own comma. */
static void open_answer(struct body *body, int64_t time_ns)
{
    body_add(body, "{\"time\":");
    body_add_json(body, to_json_time(time_ns));
}

static void add_field(struct body *body, const char *key, json_t *value)
{
    body_printf(body, ",\"%s\":", key);
    body_add_json(body, value);
}

static void add_item(struct body *body, size_t index, json_t *item)
{
    body_add(body, index > 0 ? "," : "");
    body_add_json(body, item);
}

static void add_history(struct body *body, const char *key, const struct seen_history *history)
{
    body_printf(body, ",\"%s\":[", key);
    for (size_t i = 0; i < history->count; i++)
        add_item(body, i, encode_record(&history->records[i]));
    body_add(body, "]");
}

void api_write_index(struct body *body, const struct view *view)
{
    open_answer(body, view->monitoring->snapshot->time_ns);
    body_add(body,
             ",\"paths\":[\"/api/status\",\"/api/points\",\"/api/trends\",\"/api/tables\"]}\n");
}

void api_write_status(struct body *body, const struct view *view)
{
    const struct snapshot *const snapshot = view->monitoring->snapshot;

    open_answer(body, snapshot->time_ns);
    add_field(body, "gateway", encode_gateway(snapshot));
    add_field(body, "mqtt", encode_mqtt(view->monitoring));
    body_add(body, ",\"buses\":[");
    for (size_t i = 0; i < snapshot->bus_count; i++)
        add_item(body, i, encode_bus(&snapshot->buses[i]));
    body_add(body, "],\"devices\":[");
    for (size_t i = 0; i < snapshot->device_count; i++)
        add_item(body, i, encode_device_in_full(snapshot->devices[i]));
    body_add(body, "],\"tables\":[");
    for (size_t i = 0; i < snapshot->tables->count; i++)
        add_item(body, i, encode_table(&snapshot->tables->list[i]));
    body_add(body, "],\"clients\":[");
    for (size_t i = 0; i < snapshot->client_count; i++)
        add_item(body, i, encode_client(&snapshot->clients[i]));
    body_add(body, "]");
    add_history(body, "writes", &snapshot->histories[GATEWAY_WRITES]);
    add_history(body, "exceptions", &snapshot->histories[GATEWAY_EXCEPTIONS]);
    body_add(body, "}\n");
}

void api_write_tables(struct body *body, const struct view *view)
{
    const struct snapshot *const snapshot = view->monitoring->snapshot;
    size_t written = 0;

    open_answer(body, snapshot->time_ns);
    body_add(body, ",\"entries\":[");
    for (size_t i = 0; i < snapshot->tables->count; i++) {
        const struct seen_table *const table = &snapshot->tables->list[i];

        for (size_t entry = 0; entry < table->count; entry++)
            add_item(body, written++, encode_entry(table, &table->entries[entry]));
    }
    body_add(body, "]}\n");
}

static bool is_chosen(const struct view *view, size_t device)
{
    return !view->chosen || view->chosen[device];
}

void api_write_points(struct body *body, const struct view *view)
{
    const struct snapshot *const snapshot = view->monitoring->snapshot;
    size_t written = 0;

    open_answer(body, snapshot->time_ns);
    body_add(body, ",\"points\":[");
    for (size_t i = 0; i < snapshot->device_count; i++) {
        const struct seen_device *const device = snapshot->devices[i];

        for (size_t point = 0; is_chosen(view, i) && point < device->point_count; point++)
            add_item(body, written++, encode_point(device, &device->points[point]));
    }
    body_add(body, "]}\n");
}

/* There can be a million of these numbers, so they do not go through Jansson. */
static void add_series(struct body *body, const char *key, const float *ring, int64_t first_step,
                       int64_t last_step)
{
    char text[SENSORHAL_NUMBER_SIZE];

    if (first_step <= last_step - TREND_STEPS)
        first_step = last_step - TREND_STEPS + 1;
    body_printf(body, ",\"%s\":[", key);
    for (int64_t step = first_step; step <= last_step; step++) {
        const float value = ring[step % TREND_STEPS];

        body_add(body, isfinite(value) ? sensorhal_number_format(value, 0, text) : "null");
        body_add(body, step < last_step ? "," : "");
    }
    body_add(body, "]");
}

static void add_trend(struct body *body, const char *device, const struct trend *trend,
                      int64_t last_step)
{
    body_add(body, "{\"device\":");
    body_add_json(body, json_string(device));
    add_field(body, "point", json_string(trend->point));
    add_field(body, "unit", json_string(trend->unit));
    add_series(body, "values", trend->values, trend->first_step, last_step);
    if (trend->has_target)
        add_series(body, "targets", trend->targets, trend->first_step, last_step);
    else
        add_field(body, "targets", json_null());
    body_add(body, "}");
}

void api_write_trends(struct body *body, const struct view *view)
{
    const struct trends *const trends = &view->monitoring->trends;
    size_t written = 0;

    open_answer(body, trends->last_time_ns);
    add_field(body, "step_ms", json_integer(TREND_STEP_MS));
    body_add(body, ",\"trends\":[");
    for (size_t i = 0; i < trends->count; i++) {
        const struct device_trends *const device = &trends->devices[i];

        for (int channel = 0; is_chosen(view, i) && channel < SENSORHAL_CHANNELS; channel++) {
            if (!device->channels[channel])
                continue;
            body_add(body, written++ > 0 ? "," : "");
            add_trend(body, device->name, device->channels[channel], trends->last_step);
        }
    }
    body_add(body, "]}\n");
}
