/* From a [bus] section to a bus. */
#include "lib/rig/buses.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/rig/rig.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

/* Copies a port without its "@baud" into PATH_MAX bytes. */
static void copy_line_name(const sensorhal_bus *bus, char *name)
{
    text_copy(name, PATH_MAX, sensorhal_bus_port(bus));

    char *const at = strrchr(name, '@');
    if (at && at[1 + strspn(at + 1, "0123456789")] == '\0')
        *at = '\0';
}

/* An adapter has several names, such as /dev/ttyUSB0 and its link under /dev/serial/by-id. */
static bool same_line(const char *a, const char *b)
{
    struct stat of_a;
    struct stat of_b;

    if (strstr(a, "://"))
        return text_same(a, b);
    return strcmp(a, b) == 0 || (stat(a, &of_a) == 0 && stat(b, &of_b) == 0 &&
                                 of_a.st_dev == of_b.st_dev && of_a.st_ino == of_b.st_ino);
}

static sensorhal_status check_port_is_free(const sensorhal_rig *rig, const sensorhal_bus *bus,
                                           sensorhal_error *error)
{
    char name[PATH_MAX];
    char other[PATH_MAX];

    copy_line_name(bus, name);
    for (size_t i = 0; rig->buses[i] != bus; i++) {
        copy_line_name(rig->buses[i], other);
        if (same_line(name, other))
            return FAIL(error, SENSORHAL_E_RIG,
                        "[bus %s] already has this port (%.300s); put all devices of one line on "
                        "one bus",
                        sensorhal_bus_name(rig->buses[i]), other);
    }
    return SENSORHAL_OK;
}

/* Finds which key a refusal is about, by trying the port with one more key at a time. */
static const struct entry *refused_entry(const struct section *section,
                                         const struct bus_setup *setup, sensorhal_error *error)
{
    const struct {
        const char *key;
        struct bus_setup setup;
    } trials[] = {
        {"port", {setup->name, setup->port, .baud = 0}},
        {"baud", {setup->name, setup->port, .baud = setup->baud}},
        {"fast_baud", {setup->name, setup->port, setup->baud, .fast_baud = setup->fast_baud}},
        {"rs485", *setup},
    };

    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        const struct entry *const entry = section_entry(section, trials[i].key);
        sensorhal_bus *bus = NULL;

        if (entry && bus_create(&trials[i].setup, &bus, error) != SENSORHAL_OK)
            return entry;
        sensorhal_bus_close(bus);
    }
    return section_entry(section, "port");
}

sensorhal_status rig_add_bus(sensorhal_rig *rig, const struct section *section,
                             sensorhal_error *error)
{
    const struct entry *const port = section_entry(section, "port");
    const struct bus_setup setup = {
        .name = section->name,
        .port = port->value,
        .baud = section_number(section, "baud", 0),
        .fast_baud = section_number(section, "fast_baud", 0),
        .timeout_ms = section_number(section, "timeout", 0),
        .rs485 = section_number(section, "rs485", false),
    };
    sensorhal_bus *bus;
    const sensorhal_status status = bus_create(&setup, &bus, error);

    if (status != SENSORHAL_OK)
        return document_blame(&rig->document, refused_entry(section, &setup, error)->line, status,
                              error);
    rig->buses[rig->bus_count++] = bus;
    return document_blame(&rig->document, port->line, check_port_is_free(rig, bus, error), error);
}
