/* From a [device] section to a device. */
#include "lib/rig/devices.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/device/device.h"
#include "lib/device/settings.h"
#include "lib/poller/watchdog.h"
#include "lib/rig/detour.h"
#include "lib/rig/points.h"
#include "lib/rig/rig.h"

#include <string.h>

/* One late poll and one lost answer must not switch an output off. */
enum { POLLS_IN_WATCHDOG = 3 };

static sensorhal_status find_bus(const sensorhal_rig *rig, const struct entry *entry,
                                 sensorhal_bus **bus, sensorhal_error *error)
{
    const char *names[RIG_BUSES_MAX];

    for (size_t i = 0; i < rig->bus_count; i++) {
        *bus = rig->buses[i];
        names[i] = sensorhal_bus_name(*bus);
        if (text_same(names[i], entry->value))
            return SENSORHAL_OK;
    }
    error_set(error, SENSORHAL_E_RIG, "there is no [bus %.80s] section", entry->value);
    if (rig->bus_count == 0)
        error_append(error, "; add one, with a line such as \"port = /dev/ttyUSB0\"");
    advise_names(error, entry->value, names, rig->bus_count);
    return document_blame(&rig->document, entry->line, SENSORHAL_E_RIG, error);
}

static sensorhal_status refuse_clash(sensorhal_device *earlier, sensorhal_device *device,
                                     sensorhal_error *error)
{
    sensorhal_identity theirs;
    sensorhal_identity own;

    sensorhal_device_get_identity(earlier, &theirs);
    sensorhal_device_get_identity(device, &own);
    if (text_same(theirs.address, own.address))
        return FAIL(error, SENSORHAL_E_RIG,
                    "[device %s] already has the address %s on this bus; each device on a line "
                    "needs its own",
                    sensorhal_device_name(earlier), own.address);
    return FAIL(error, SENSORHAL_E_RIG,
                "%s cannot share a bus with [device %s] at %s, since both would obey what is sent "
                "to address 0; use each device's own address",
                own.address, sensorhal_device_name(earlier), theirs.address);
}

static sensorhal_status check_unique(const sensorhal_rig *rig, const struct section *section,
                                     sensorhal_device *device, sensorhal_error *error)
{
    const struct entry *const address = section_entry(section, "address");

    for (sensorhal_device *const *other = rig->devices; *other != device; other++) {
        if (device_clashes(*other, device))
            return document_blame(&rig->document, address->line,
                                  refuse_clash(*other, device, error), error);
    }
    return SENSORHAL_OK;
}

/* A line runs at a rate that all of its devices can follow. */
static sensorhal_status settle_rate(sensorhal_rig *rig, sensorhal_device *device,
                                    sensorhal_error *error)
{
    if (!device_cancels_fast_baud(device))
        return SENSORHAL_OK;

    const struct section *const bus = document_section(
        &rig->document, SECTION_BUS, sensorhal_bus_name(sensorhal_device_bus(device)));
    sensorhal_error warning;

    error_set(&warning, SENSORHAL_E_RIG,
              "has no effect, since [device %s] cannot change its rate; give that device a line "
              "of its own",
              sensorhal_device_name(device));
    return warnings_add(&rig->warnings, &rig->document, section_entry(bus, "fast_baud"), &warning,
                        error);
}

static sensorhal_status set_watchdog(sensorhal_device *device, uint32_t watchdog_ms,
                                     sensorhal_error *error)
{
    const uint32_t poll_ms = sensorhal_device_poll_ms(device);

    if (watchdog_ms > 0 && watchdog_ms < POLLS_IN_WATCHDOG * poll_ms)
        return FAIL(error, SENSORHAL_E_RIG,
                    "with a poll every %ums, one late answer would trip it; make it %ums at least, "
                    "or poll more often",
                    (unsigned)poll_ms, (unsigned)(POLLS_IN_WATCHDOG * poll_ms));
    return device_set_watchdog(device, watchdog_ms, error);
}

/* Finds which key a refusal is about, by trying the address alone. */
static const struct entry *refused_entry(const struct section *section, sensorhal_bus *bus,
                                         sensorhal_error *error)
{
    const struct entry *const address = section_entry(section, "address");
    const struct entry *const model = section_entry(section, "model");
    const struct device_setup setup = {.name = section->name, .address = address->value};
    sensorhal_device *device;

    if (!model || device_create(bus, &setup, &device, error) != SENSORHAL_OK)
        return address;
    sensorhal_device_close(device);
    return model;
}

sensorhal_status rig_add_device(sensorhal_rig *rig, const struct section *section,
                                sensorhal_error *error)
{
    const struct entry *const watchdog = section_entry(section, "watchdog");
    const struct entry *const channels = section_entry(section, "channels");
    const struct device_setup setup = {
        .name = section->name,
        .address = section_text(section, "address"),
        .model = section_text(section, "model"),
        .serial = section_text(section, "serial"),
        .poll_ms = section_number(section, "poll", DEFAULT_POLL_MS),
        .modbus_unit = (int)section_number(section, "unit", 0),
        .has_modbus_unit = section_entry(section, "unit") != NULL,
    };
    sensorhal_bus *bus = NULL;
    sensorhal_device *device;
    sensorhal_status status = find_bus(rig, section_entry(section, "bus"), &bus, error);

    if (status != SENSORHAL_OK)
        return status;
    status = device_create(bus, &setup, &device, error);
    if (status != SENSORHAL_OK)
        return document_blame(&rig->document, refused_entry(section, bus, error)->line, status,
                              error);
    rig->devices[rig->device_count++] = device;
    device->stop_holds = section_number(section, "stop_holds", false);
    status = check_unique(rig, section, device, error);
    if (status == SENSORHAL_OK)
        status = settle_rate(rig, device, error);
    if (status == SENSORHAL_OK && channels)
        status = document_blame_entry(&rig->document, channels,
                                      device_set_channels(device, channels->number, error), error);
    if (status == SENSORHAL_OK && watchdog)
        status = document_blame_entry(&rig->document, watchdog,
                                      set_watchdog(device, watchdog->number, error), error);
    if (status == SENSORHAL_OK && rig->takes_detours) {
        status = rig_take_detour(rig, section, setup, &device, error);
        rig->devices[rig->device_count - 1] = device;
    }
    if (status == SENSORHAL_OK)
        status = rig_set_up_points(&rig->document, section, device, error);
    return status;
}

sensorhal_status sensorhal_rig_find_device(const sensorhal_rig *rig, const char *name,
                                           sensorhal_device **device, sensorhal_error *error)
{
    const char *names[RIG_DEVICES_MAX];

    for (size_t i = 0; i < rig->device_count; i++) {
        names[i] = sensorhal_device_name(rig->devices[i]);
        if (text_same(names[i], name)) {
            *device = rig->devices[i];
            return SENSORHAL_OK;
        }
    }
    *device = NULL;
    error_set(error, SENSORHAL_E_NOT_FOUND, "%.400s has no device \"%.80s\"", rig->document.path,
              name);
    advise_names(error, name, names, rig->device_count);
    return SENSORHAL_E_NOT_FOUND;
}

bool sensorhal_rig_watchdog_gap(const sensorhal_rig *rig, sensorhal_device *device,
                                uint32_t *watchdog_ms, uint32_t *gap_ms)
{
    *watchdog_ms = device->watchdog_ms;
    *gap_ms =
        *watchdog_ms != 0 ? whole_ms(watchdog_gap_ns(device, rig->devices, rig->device_count)) : 0;
    return *watchdog_ms != 0;
}

bool sensorhal_rig_advises_stop_holds(const sensorhal_rig *rig, sensorhal_device *device)
{
    const struct section *const section =
        document_section(&rig->document, SECTION_DEVICE, sensorhal_device_name(device));

    return !section_entry(section, "stop_holds") &&
           sensorhal_device_action_writable(device, BOARD_CHANNEL, SENSORHAL_STOP) &&
           device_has_writable_enable(device);
}

sensorhal_status rig_review_watchdog(sensorhal_rig *rig, const struct section *section,
                                     sensorhal_error *error)
{
    sensorhal_device *const *place = rig->devices;
    sensorhal_error warning;
    uint32_t watchdog_ms;
    uint32_t gap_ms;

    while (strcmp(sensorhal_device_name(*place), section->name) != 0)
        place++;
    /* A tenth is kept in hand, for the machine's own delays. */
    if (!sensorhal_rig_watchdog_gap(rig, *place, &watchdog_ms, &gap_ms) ||
        gap_ms <= watchdog_ms - watchdog_ms / 10)
        return SENSORHAL_OK;
    error_set(
        &warning, SENSORHAL_E_RIG,
        "may trip, since one lost answer on its line can leave %s without a request for %ums; "
        "lengthen it, or shorten the bus's \"timeout\"",
        section->name, (unsigned)gap_ms);
    return warnings_add(&rig->warnings, &rig->document, section_entry(section, "watchdog"),
                        &warning, error);
}
