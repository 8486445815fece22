/* sensorhal check: validates a rig file, and tells what it asks of each line. */
#include "tools/cli/arguments/command.h"
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/check/review.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"

#include <math.h>

static void add_number_cell(struct table *table, bool known, size_t number)
{
    if (known)
        table_cell(table, "%zu", number);
    else
        table_cell(table, "-");
}

static void add_load_cell(struct table *table, const struct line_load *load)
{
    if (load->flat_out > 0)
        table_cell(table, "full (poll = 0)");
    else if (load->unknown == 0)
        table_cell(table, "%.0f%%", load->share * 100);
    else if (load->unknown < load->devices)
        table_cell(table, "over %.0f%% (a device has no model)", load->share * 100);
    else
        table_cell(table, "unknown without a model");
}

static int print_buses(const sensorhal_rig *rig)
{
    struct table table = {.layout = "llrrl"};
    const sensorhal_bus *bus;

    table_row(&table, (const char *const[]){"BUS", "PORT", "BAUD", "DEVICES", "LOAD"});
    for (size_t i = 0; (bus = sensorhal_rig_bus(rig, i)); i++) {
        const struct line_load load = review_line(rig, bus);

        table_cell(&table, "%s", sensorhal_bus_name(bus));
        table_cell(&table, "%s", sensorhal_bus_port(bus));
        add_number_cell(&table, sensorhal_bus_baud(bus) > 0, sensorhal_bus_baud(bus));
        add_number_cell(&table, true, load.devices);
        add_load_cell(&table, &load);
    }
    return table_print(&table, stdout);
}

static int print_devices(const sensorhal_rig *rig)
{
    struct table table = {.layout = "llllrrrr"};
    sensorhal_device *device;

    table_row(&table, (const char *const[]){"DEVICE", "BUS", "ADDRESS", "MODEL", "UNIT", "POLL",
                                            "POLLED", "WRITABLE"});
    for (size_t i = 0; (device = sensorhal_rig_device(rig, i)); i++) {
        const struct device_use use = review_device(device);
        const int unit = sensorhal_device_modbus_unit(device);
        sensorhal_identity identity;

        sensorhal_device_get_identity(device, &identity);
        table_cell(&table, "%s", sensorhal_device_name(device));
        table_cell(&table, "%s", sensorhal_bus_name(sensorhal_device_bus(device)));
        table_cell(&table, "%s", identity.address);
        table_cell(&table, "%s", use.known ? identity.model : "-");
        add_number_cell(&table, sensorhal_device_has_modbus_unit(device), (size_t)unit);
        table_cell(&table, "%ums", (unsigned)sensorhal_device_poll_ms(device));
        add_number_cell(&table, use.known, use.polled);
        add_number_cell(&table, use.known, use.writable);
    }
    return table_print(&table, stdout);
}

/* Prints nothing, not even the empty line after it, unless a device has a watchdog. */
static int print_watchdogs(const sensorhal_rig *rig)
{
    struct table table = {.layout = "lrr"};
    sensorhal_device *device;
    bool any = false;

    for (size_t i = 0; (device = sensorhal_rig_device(rig, i)); i++) {
        uint32_t watchdog_ms;
        uint32_t gap_ms;

        if (!sensorhal_rig_watchdog_gap(rig, device, &watchdog_ms, &gap_ms))
            continue;
        if (!any)
            table_row(&table, (const char *const[]){"DEVICE", "WATCHDOG", "LONGEST GAP"});
        any = true;
        table_cell(&table, "%s", sensorhal_device_name(device));
        table_cell(&table, "%ums", (unsigned)watchdog_ms);
        table_cell(&table, "%ums", (unsigned)gap_ms);
    }
    if (!any)
        return EXIT_DONE;

    const int status = table_print(&table, stdout);
    putchar('\n');
    return status;
}

/* Likewise, unless the rig has a table. */
static int print_tables(const sensorhal_rig *rig)
{
    struct table table = {.layout = "lrrrr"};
    const sensorhal_table *map;

    if (sensorhal_rig_table_count(rig) == 0)
        return EXIT_DONE;
    table_row(&table, (const char *const[]){"TABLE", "UNIT", "ENTRIES", "FIRST", "LAST"});
    for (size_t i = 0; (map = sensorhal_rig_table(rig, i)); i++) {
        table_cell(&table, "%s", sensorhal_table_name(map));
        table_cell(&table, "%d", sensorhal_table_modbus_unit(map));
        table_cell(&table, "%zu", sensorhal_table_count(map));
        table_cell(&table, "%u", (unsigned)sensorhal_table_at(map, 0)->address);
        table_cell(&table, "%u", review_table_end(map) - 1);
    }

    const int status = table_print(&table, stdout);
    putchar('\n');
    return status;
}

static void print_warning(const char *text, void *count)
{
    report("warning: %s", text);
    ++*(size_t *)count;
}

static int print_text(const char *path, const sensorhal_rig *rig)
{
    size_t warnings = 0;
    int status = print_buses(rig);

    putchar('\n');
    status = exit_status_worst(status, print_devices(rig));
    putchar('\n');
    status = exit_status_worst(status, print_watchdogs(rig));
    status = exit_status_worst(status, print_tables(rig));
    if (!output_flush())
        return EXIT_FAILED;
    review_rig(rig, print_warning, &warnings);
    if (warnings > 0)
        print_line("%s is valid, with %zu warning%s.", path, warnings, warnings > 1 ? "s" : "");
    else
        print_line("%s is valid.", path);
    return status;
}

static json_t *number_or_null(bool known, double number)
{
    return to_json_number(known ? number : NAN);
}

static json_t *bus_json(const sensorhal_rig *rig, const sensorhal_bus *bus)
{
    const struct line_load load = review_line(rig, bus);
    const double share = load.flat_out > 0 ? fmax(load.share, 1) : load.share;

    return json_pack("{s:o, s:o, s:o, s:o}", "bus", to_json_text(sensorhal_bus_name(bus)), "port",
                     to_json_text(sensorhal_bus_port(bus)), "baud",
                     number_or_null(sensorhal_bus_baud(bus) > 0, sensorhal_bus_baud(bus)), "load",
                     number_or_null(load.unknown == 0, round(share * 1000) / 1000));
}

static json_t *device_json(const sensorhal_rig *rig, sensorhal_device *device)
{
    const struct device_use use = review_device(device);
    const int unit = sensorhal_device_modbus_unit(device);
    sensorhal_identity identity;
    uint32_t watchdog_ms;
    uint32_t gap_ms;
    const bool armed = sensorhal_rig_watchdog_gap(rig, device, &watchdog_ms, &gap_ms);

    sensorhal_device_get_identity(device, &identity);
    return json_pack(
        "{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "device",
        to_json_text(sensorhal_device_name(device)), "bus",
        to_json_text(sensorhal_bus_name(sensorhal_device_bus(device))), "address",
        to_json_text(identity.address), "model", to_json_text(use.known ? identity.model : NULL),
        "unit_id", number_or_null(sensorhal_device_has_modbus_unit(device), unit), "poll_ms",
        to_json_number(sensorhal_device_poll_ms(device)), "polled",
        number_or_null(use.known, (double)use.polled), "writable",
        number_or_null(use.known, (double)use.writable), "watchdog_ms",
        number_or_null(armed, watchdog_ms), "longest_gap_ms", number_or_null(armed, gap_ms));
}

static json_t *table_json(const sensorhal_table *table)
{
    return json_pack(
        "{s:o, s:i, s:i, s:i, s:i}", "table", to_json_text(sensorhal_table_name(table)), "unit_id",
        sensorhal_table_modbus_unit(table), "entries", (int)sensorhal_table_count(table), "first",
        (int)sensorhal_table_at(table, 0)->address, "last", (int)review_table_end(table) - 1);
}

/* An array that lost an item becomes NULL, which fails the whole object. */
static void append(json_t **array, json_t *item)
{
    if (json_array_append_new(*array, item) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

static void append_warning(const char *text, void *array)
{
    append(array, to_json_text(text));
}

static int print_json(const char *path, const sensorhal_rig *rig)
{
    json_t *buses = json_array();
    json_t *devices = json_array();
    json_t *tables = json_array();
    json_t *warnings = json_array();

    for (size_t i = 0; i < sensorhal_rig_bus_count(rig); i++)
        append(&buses, bus_json(rig, sensorhal_rig_bus(rig, i)));
    for (size_t i = 0; i < sensorhal_rig_device_count(rig); i++)
        append(&devices, device_json(rig, sensorhal_rig_device(rig, i)));
    for (size_t i = 0; i < sensorhal_rig_table_count(rig); i++)
        append(&tables, table_json(sensorhal_rig_table(rig, i)));
    review_rig(rig, append_warning, &warnings);
    return jsonl_print(json_pack("{s:o, s:o, s:o, s:o, s:o}", "file", to_json_text(path), "buses",
                                 buses, "devices", devices, "tables", tables, "warnings",
                                 warnings));
}

static int run(const struct invocation *call)
{
    const char *path;
    sensorhal_error error;
    sensorhal_rig *rig;

    if (!option_rig_file(call, &path))
        return EXIT_USAGE;
    if (sensorhal_rig_open(path, &rig, &error) != SENSORHAL_OK)
        return report_error(&error);

    const int status = call->json ? print_json(path, rig) : print_text(path, rig);
    sensorhal_rig_close(rig);
    return status;
}

const struct command check_command = {
    .name = "check",
    .summary = "Validate a rig file, without touching any device",
    .arguments = "[RIG]",
    .help =
        "Reads the rig file as \"sensorhal serve\" would, and reports its first mistake with "
        "the line. No port is opened, so it works before the hardware arrives and while a "
        "gateway runs.\n\n"
        "Where the devices have a \"model\", it works out how much of each line their polls "
        "take, and how long a device with a \"watchdog\" may go without a request. It warns if "
        "the poll rates cannot be met, if a watchdog may trip, if any host may write, and of other "
        "settings that are probably not what was meant. Warnings leave the exit status at 0.",
    .examples = "sensorhal check rig.ini\n"
                "sensorhal check -c rig.ini --json",
    .groups = OPTIONS_RIG,
    .most_arguments = 1,
    .run = run,
    .rank = 110,
};
