/* From a [device] section to a device. */
#include "lib/rig/rig.h"
#include "lib/setup.h"
#include "lib/text.h"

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

static bool same_place(sensorhal_device *a, sensorhal_device *b)
{
    sensorhal_identity of_a;
    sensorhal_identity of_b;

    if (sensorhal_device_bus(a) != sensorhal_device_bus(b))
        return false;
    sensorhal_device_get_identity(a, &of_a);
    sensorhal_device_get_identity(b, &of_b);
    return text_same(of_a.address, of_b.address);
}

static sensorhal_status check_unique(const sensorhal_rig *rig, const struct section *section,
                                     sensorhal_device *device, sensorhal_error *error)
{
    const struct entry *const address = section_entry(section, "address");
    const struct entry *const unit = section_entry(section, "unit");

    for (sensorhal_device *const *other = rig->devices; *other != device; other++) {
        if (same_place(*other, device))
            return MISTAKE(&rig->document, address->line, error,
                           "[device %s] already has the address %s on this bus; each device on a "
                           "line needs its own",
                           sensorhal_device_name(*other), address->value);
        if (unit && sensorhal_device_modbus_unit(*other) == (int)unit->number)
            return MISTAKE(&rig->document, unit->line, error,
                           "[device %s] already has unit %s; each device needs its own",
                           sensorhal_device_name(*other), unit->value);
    }
    return SENSORHAL_OK;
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
    const struct device_setup setup = {
        .name = section->name,
        .address = section_text(section, "address"),
        .model = section_text(section, "model"),
        .serial = section_text(section, "serial"),
        .poll_ms = section_number(section, "poll", DEFAULT_POLL_MS),
        .modbus_unit = (int)section_number(section, "unit", 0),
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
    status = check_unique(rig, section, device, error);
    if (status == SENSORHAL_OK && watchdog)
        status = document_blame_entry(&rig->document, watchdog,
                                      set_watchdog(device, watchdog->number, error), error);
    if (status == SENSORHAL_OK)
        status = rig_set_up_points(&rig->document, section, device, error);
    return status;
}
