/* One reading of the rig file, with its poller and its Modbus units. */
#include "tools/gateway/shared/served_rig.h"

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

/* Runs in the bus's thread after each poll, so the loop need not wake to watch the links. */
static void log_link(sensorhal_device *device, const sensorhal_sample *samples, size_t count,
                     void *user)
{
    struct plant *const plant = user;
    struct station *const station = plant_station_of(plant, device);
    const char *const name = sensorhal_device_name(device);
    sensorhal_identity identity;
    sensorhal_health health;

    (void)samples;
    (void)count;
    if (station_link(station) == station->logged_link)
        return;
    sensorhal_device_get_health(device, &health);
    sensorhal_device_get_identity(device, &identity);
    station->logged_link = (sensorhal_link)health.link;
    if (health.link == SENSORHAL_LINK_ONLINE)
        log_always(plant->log, "%s is online: %s, serial %s, firmware %s", name, identity.model,
                   identity.serial, identity.firmware);
    else
        log_always(plant->log, "%s is offline: %s", name, health.reason);
}

static void take_rig(struct plant *plant, sensorhal_rig *rig, bool trace)
{
    /* Taken from the clock, so that a revision comes back after neither reload nor restart. */
    const uint32_t revision = (uint32_t)(utc_ns() / 1000);

    plant->rig = rig;
    plant->order = setting_is(rig, "word_order", "little") ? SENSORHAL_MAP_LOW_FIRST
                                                           : SENSORHAL_MAP_HIGH_FIRST;
    plant->offline = setting_is(rig, "offline", "nan") ? SENSORHAL_MAP_OFFLINE_NAN
                                                       : SENSORHAL_MAP_OFFLINE_EXCEPTION;
    plant->max_clients = strtoul(sensorhal_rig_setting(rig, "gateway", "max_clients"), NULL, 10);
    plant->station_count = sensorhal_rig_device_count(rig);
    for (size_t i = 0; i < plant->station_count; i++) {
        sensorhal_device *const device = sensorhal_rig_device(rig, i);
        const int unit = sensorhal_device_modbus_unit(device);

        plant->stations[i] = (struct station){.device = device, .first_revision = revision};
        if (unit != 0)
            plant->units[unit] = &plant->stations[i];
    }
    for (size_t i = 0; trace && i < sensorhal_rig_bus_count(rig); i++)
        sensorhal_bus_set_trace(sensorhal_rig_bus(rig, i), trace_frame, plant->log);
}

sensorhal_status plant_open(const struct gateway_options *options, struct log *log,
                            struct plant **plant, sensorhal_error *error)
{
    sensorhal_rig *rig;
    sensorhal_status status = sensorhal_rig_open(options->rig_path, &rig, error);

    if (status != SENSORHAL_OK)
        return status;

    struct plant *const made =
        calloc(1, sizeof *made + sensorhal_rig_device_count(rig) * sizeof made->stations[0]);
    if (!made) {
        sensorhal_rig_close(rig);
        return gateway_lacks(error, "room for the rig");
    }
    made->log = log;
    take_rig(made, rig, options->trace);
    status = endpoint_resolve(options->listen ? options->listen
                                              : sensorhal_rig_setting(rig, "gateway", "listen"),
                              &made->listen, error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_open(&made->poller, error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_add_rig(made->poller, rig, error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_set_callback(made->poller, log_link, made, error);
    if (status == SENSORHAL_OK)
        *plant = made;
    else
        plant_close(made);
    return status;
}

sensorhal_status plant_start(struct plant *plant, struct plant *old, sensorhal_error *error)
{
    for (size_t i = 0; sensorhal_rig_warning(plant->rig, i); i++)
        log_always(plant->log, "warning: %s", sensorhal_rig_warning(plant->rig, i));
    for (size_t i = 0; i < plant->station_count; i++) {
        const sensorhal_device *const device = plant->stations[i].device;

        if (sensorhal_device_modbus_unit(device) == 0)
            log_always(plant->log, "%s has no unit in the rig file, so Modbus cannot reach it",
                       sensorhal_device_name(device));
    }
    if (old)
        return sensorhal_poller_take_over(plant->poller, old->poller, SENSORHAL_POLLER_WATCHDOG,
                                          error);
    return sensorhal_poller_start(plant->poller, SENSORHAL_POLLER_WATCHDOG, error);
}

void plant_close(struct plant *plant)
{
    if (!plant)
        return;
    sensorhal_poller_close(plant->poller);
    sensorhal_rig_close(plant->rig);
    free(plant);
}

static bool is_same_device(sensorhal_device *a, sensorhal_device *b)
{
    sensorhal_identity first;
    sensorhal_identity second;

    sensorhal_device_get_identity(a, &first);
    sensorhal_device_get_identity(b, &second);
    return strcmp(first.address, second.address) == 0 &&
           strcmp(sensorhal_bus_port(sensorhal_device_bus(a)),
                  sensorhal_bus_port(sensorhal_device_bus(b))) == 0;
}

void plant_succeed(struct plant *plant, struct plant *old)
{
    for (unsigned unit = 1; unit <= SENSORHAL_MAP_UNIT_MAX; unit++) {
        struct station *const station = plant->units[unit];

        if (station && old->units[unit] &&
            is_same_device(station->device, old->units[unit]->device))
            station->forerunner = old->units[unit];
    }
}

bool plant_has_untried(const struct plant *plant)
{
    for (size_t i = 0; i < plant->station_count; i++) {
        if (station_link(&plant->stations[i]) == SENSORHAL_LINK_WAITING)
            return true;
    }
    return false;
}

void plant_forget_forerunners(struct plant *plant)
{
    for (size_t i = 0; i < plant->station_count; i++)
        plant->stations[i].forerunner = NULL;
}

struct station *plant_station(const struct plant *plant, unsigned unit)
{
    return unit <= SENSORHAL_MAP_UNIT_MAX ? plant->units[unit] : NULL;
}

struct station *plant_station_of(struct plant *plant, const sensorhal_device *device)
{
    struct station *const station = plant->units[sensorhal_device_modbus_unit(device)];

    if (station && station->device == device)
        return station;
    for (size_t i = 0; i < plant->station_count; i++) {
        if (plant->stations[i].device == device)
            return &plant->stations[i];
    }
    return NULL;
}

/* Values and description come from one station, so a changed unit never labels an old value. */
struct station *station_shown(struct station *station)
{
    if (station->forerunner && station_link(station) == SENSORHAL_LINK_WAITING)
        return station->forerunner;
    return station;
}

sensorhal_link station_link(const struct station *station)
{
    return sensorhal_device_latest(station->device, NULL, 0, NULL);
}

bool refuse_unit(struct refusal *refusal, unsigned unit)
{
    return refuse(refusal, MODBUS_EXCEPTION_GATEWAY_PATH, SENSORHAL_E_NOT_FOUND,
                  "no device in the rig file has unit %u", unit);
}

bool refuse_offline(struct refusal *refusal, const struct station *station)
{
    sensorhal_health health;

    sensorhal_device_get_health(station->device, &health);
    return refuse(refusal, MODBUS_EXCEPTION_GATEWAY_TARGET,
                  health.link == SENSORHAL_LINK_MISMATCH ? SENSORHAL_E_MISMATCH
                                                         : SENSORHAL_E_NO_ANSWER,
                  "%s is offline: %s", sensorhal_device_name(station->device), health.reason);
}
