/* One reading of the rig file, with its poller and its Modbus units. */
#include "tools/gateway/shared/served_rig.h"

#include "tools/common/clock.h"
#include "tools/gateway/shared/system.h"

#include <stdlib.h>
#include <string.h>

static bool setting_is(const sensorhal_rig *rig, const char *key, const char *word)
{
    return strcmp(sensorhal_rig_setting(rig, "gateway", key), word) == 0;
}

static void trace_frame(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text,
                        void *log)
{
    static const char marks[] = {
        [SENSORHAL_TRACE_SENT] = '>',
        [SENSORHAL_TRACE_RECEIVED] = '<',
        [SENSORHAL_TRACE_IGNORED] = '?',
    };

    log_always(log, "%s %c %s", sensorhal_bus_name(bus), marks[kind], text);
}

static void log_notice(const sensorhal_bus *bus, const char *text, void *log)
{
    (void)bus;
    log_event(log, "%s", text);
}

/* Runs in the bus's thread after each poll, so the loop need not wake to watch the links. */
static void log_link(sensorhal_device *device, const sensorhal_sample *samples, size_t count,
                     void *user)
{
    struct served_rig *const served = user;
    struct served_device *const entry = served_rig_find(served, device);
    const char *const name = sensorhal_device_name(device);
    sensorhal_identity identity;
    sensorhal_health health;

    (void)samples;
    (void)count;
    if (served_device_link(entry) == entry->logged_link)
        return;
    sensorhal_device_get_health(device, &health);
    sensorhal_device_get_identity(device, &identity);
    entry->logged_link = (sensorhal_link)health.link;
    if (health.link == SENSORHAL_LINK_ONLINE)
        log_always(served->log, "%s is online: %s, serial %s, firmware %s", name, identity.model,
                   identity.serial, identity.firmware);
    else
        log_always(served->log, "%s is offline: %s", name, health.reason);
}

static void take_rig(struct served_rig *served, sensorhal_rig *rig, bool trace)
{
    /* Taken from the clock, so that a revision comes back after neither reload nor restart. */
    const uint32_t revision = (uint32_t)(utc_ns() / 1000);

    served->rig = rig;
    served->order = setting_is(rig, "word_order", "little") ? SENSORHAL_MAP_LOW_FIRST
                                                            : SENSORHAL_MAP_HIGH_FIRST;
    served->offline = setting_is(rig, "offline", "nan") ? SENSORHAL_MAP_OFFLINE_NAN
                                                        : SENSORHAL_MAP_OFFLINE_EXCEPTION;
    served->max_clients = strtoul(sensorhal_rig_setting(rig, "gateway", "max_clients"), NULL, 10);
    served->device_count = sensorhal_rig_device_count(rig);
    for (size_t i = 0; i < served->device_count; i++) {
        sensorhal_device *const device = sensorhal_rig_device(rig, i);

        served->devices[i] = (struct served_device){.device = device, .first_revision = revision};
        if (sensorhal_device_has_modbus_unit(device))
            served->units[sensorhal_device_modbus_unit(device)] = &served->devices[i];
    }
    for (size_t i = 0; i < sensorhal_rig_bus_count(rig); i++) {
        sensorhal_bus_set_notice(sensorhal_rig_bus(rig, i), log_notice, served->log);
        if (trace)
            sensorhal_bus_set_trace(sensorhal_rig_bus(rig, i), trace_frame, served->log);
    }
}

static sensorhal_status resolve_services(struct served_rig *served, sensorhal_error *error)
{
    const size_t count = sensorhal_rig_bus_count(served->rig);
    sensorhal_status status = SENSORHAL_OK;

    served->services = calloc(count, sizeof *served->services);
    if (!served->services)
        return gateway_lacks(error, "room for the rig");
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        sensorhal_bus *const bus = sensorhal_rig_bus(served->rig, i);
        const char *const text = sensorhal_rig_service(served->rig, bus);
        struct served_service *const service = &served->services[served->service_count];

        if (!text)
            continue;
        served->service_count++;
        service->bus = bus;
        status = endpoint_resolve(text, &service->endpoint, error);
    }
    return status;
}

static const struct served_tag *find_value(const struct served_table *table, size_t from,
                                           const sensorhal_table_entry *of)
{
    for (const struct served_tag *tag = table->tags + from; tag < table->tags + table->count;
         tag++) {
        if (tag->entry->point == of->point && tag->entry->device == of->device &&
            tag->entry->kind == SENSORHAL_TAG_VALUE)
            return tag;
    }
    return NULL;
}

static bool take_table(struct served_rig *served, const sensorhal_table *source)
{
    const size_t count = sensorhal_table_count(source);
    struct served_table *const table = calloc(1, sizeof *table + count * sizeof table->tags[0]);

    if (!table)
        return false;
    served->tables[sensorhal_table_modbus_unit(source)] = table;
    table->name = sensorhal_table_name(source);
    table->count = count;
    for (size_t i = 0; i < count; i++)
        table->tags[i].entry = sensorhal_table_at(source, i);
    for (size_t i = 0; i < count; i++) {
        struct served_tag *const tag = &table->tags[i];

        if (tag->entry->device)
            tag->owner = served_rig_find(served, tag->entry->device);
        if (tag->owner)
            tag->owner->is_in_table = true;
        if (tag->entry->kind == SENSORHAL_TAG_VALUE)
            tag->value = find_value(table, i + 1, tag->entry);
        else if (tag->entry->kind == SENSORHAL_TAG_QUALITY)
            tag->value = find_value(table, 0, tag->entry);
    }
    return true;
}

sensorhal_status served_rig_open(const char *path, const char *listen, bool trace, struct log *log,
                                 struct served_rig **served, sensorhal_error *error)
{
    sensorhal_rig *rig;
    sensorhal_status status = sensorhal_rig_open(path, &rig, error);

    if (status != SENSORHAL_OK)
        return status;

    struct served_rig *const made =
        calloc(1, sizeof *made + sensorhal_rig_device_count(rig) * sizeof made->devices[0]);
    if (!made) {
        sensorhal_rig_close(rig);
        return gateway_lacks(error, "room for the rig");
    }
    made->log = log;
    take_rig(made, rig, trace);
    status = endpoint_resolve(listen ? listen : sensorhal_rig_setting(rig, "gateway", "listen"),
                              &made->listen, error);
    for (size_t i = 0; status == SENSORHAL_OK && i < sensorhal_rig_table_count(rig); i++) {
        if (!take_table(made, sensorhal_rig_table(rig, i)))
            status = gateway_lacks(error, "room for a table");
    }
    if (status == SENSORHAL_OK)
        status = resolve_services(made, error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_open(&made->poller, error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_add_rig(made->poller, rig, error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_set_callback(made->poller, log_link, made, error);
    if (status == SENSORHAL_OK)
        *served = made;
    else
        served_rig_close(made);
    return status;
}

static bool is_same_device(sensorhal_device *a, sensorhal_device *b)
{
    sensorhal_identity first;
    sensorhal_identity second;

    sensorhal_device_get_identity(a, &first);
    sensorhal_device_get_identity(b, &second);
    return strcmp(sensorhal_device_name(a), sensorhal_device_name(b)) == 0 &&
           strcmp(first.address, second.address) == 0 &&
           strcmp(sensorhal_bus_port(sensorhal_device_bus(a)),
                  sensorhal_bus_port(sensorhal_device_bus(b))) == 0;
}

/* A device that is as it was before a reload is no news. */
static void take_logged_links(struct served_rig *served, const struct served_rig *old)
{
    for (size_t i = 0; i < served->device_count; i++) {
        for (size_t j = 0; j < old->device_count; j++) {
            if (is_same_device(served->devices[i].device, old->devices[j].device))
                served->devices[i].logged_link = served_device_link(&old->devices[j]);
        }
    }
}

sensorhal_status served_rig_start(struct served_rig *served, struct served_rig *old,
                                  sensorhal_error *error)
{
    for (size_t i = 0; sensorhal_rig_warning(served->rig, i); i++)
        log_always(served->log, "warning: %s", sensorhal_rig_warning(served->rig, i));
    for (size_t i = 0; i < served->device_count; i++) {
        const sensorhal_device *const device = served->devices[i].device;

        if (!sensorhal_device_has_modbus_unit(device) && !served->devices[i].is_in_table)
            log_always(served->log, "%s has no unit in the rig file, so Modbus cannot reach it",
                       sensorhal_device_name(device));
    }
    if (!old) {
        for (size_t i = 0; i < served->device_count; i++)
            sensorhal_device_set_lazy(served->devices[i].device, true);
        return sensorhal_poller_start(served->poller, SENSORHAL_POLLER_WATCHDOG, error);
    }
    take_logged_links(served, old);
    return sensorhal_poller_take_over(served->poller, old->poller, SENSORHAL_POLLER_WATCHDOG,
                                      error);
}

void served_rig_close(struct served_rig *served)
{
    if (!served)
        return;
    sensorhal_poller_close(served->poller);
    sensorhal_rig_close(served->rig);
    free(served->services);
    for (size_t unit = 0; unit <= UINT8_MAX; unit++)
        free(served->tables[unit]);
    free(served);
}

bool served_rig_has_untried(const struct served_rig *served)
{
    for (size_t i = 0; i < served->device_count; i++) {
        if (served_device_link(&served->devices[i]) == SENSORHAL_LINK_WAITING)
            return true;
    }
    return false;
}

struct served_device *served_rig_unit(const struct served_rig *served, uint8_t unit)
{
    return served->units[unit];
}

bool served_rig_is_gateway(const struct served_rig *served, uint8_t unit)
{
    return (unit == SENSORHAL_MAP_GATEWAY_UNIT || unit == SENSORHAL_MAP_OTHER_GATEWAY_UNIT) &&
           !served->units[unit] && !served->tables[unit];
}

size_t served_table_find(const struct served_table *table, unsigned address, unsigned count,
                         const struct served_tag **first)
{
    size_t low = 0;

    for (size_t high = table->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const sensorhal_table_entry *const entry = table->tags[middle].entry;

        if (entry->address + entry->size <= address)
            low = middle + 1;
        else
            high = middle;
    }

    size_t end = low;
    while (end < table->count && table->tags[end].entry->address < address + count)
        end++;
    *first = table->tags + low;
    return end - low;
}

struct served_device *served_rig_find(struct served_rig *served, const sensorhal_device *device)
{
    struct served_device *const entry = served->units[sensorhal_device_modbus_unit(device)];

    if (entry && entry->device == device)
        return entry;
    for (size_t i = 0; i < served->device_count; i++) {
        if (served->devices[i].device == device)
            return &served->devices[i];
    }
    return NULL;
}

sensorhal_link served_device_link(const struct served_device *entry)
{
    return sensorhal_device_latest(entry->device, NULL, 0, NULL);
}
