/* sensorhal probe: find the devices on some ports. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/probe/rig_writer.h"
#include "tools/cli/commands/probe/survey.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/outfile.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { COLUMNS_FOR_DESCRIPTION = 110 };

struct listing {
    struct survey *survey;
    int status;
};

static void add_adapter(const char *port, const char *description, void *user)
{
    struct listing *const listing = user;

    (void)description;
    if (listing->status == EXIT_DONE)
        listing->status = survey_add_port(listing->survey, port);
}

static int choose_ports(const struct invocation *call, struct survey *survey)
{
    struct listing listing = {survey, EXIT_DONE};
    sensorhal_error error;
    const char *port;

    for (size_t i = 0; (port = call->arguments[i]); i++)
        add_adapter(port, NULL, &listing);
    for (size_t i = 0; (port = option_text_at(call, "port", i)); i++)
        add_adapter(port, NULL, &listing);
    if (survey->port_count > 0 || listing.status != EXIT_DONE)
        return listing.status;

    if (sensorhal_ports_list(add_adapter, &listing, &error) != SENSORHAL_OK)
        return report_error(&error);
    if (survey->port_count == 0 && listing.status == EXIT_DONE)
        return report_failure(EXIT_NO_ANSWER,
                              "there is no USB serial adapter; name a port, such as /dev/ttyS0 or "
                              "tcp://host:50000, or try \"sensorhal demo\" without hardware");
    return listing.status;
}

static int print_json(const struct surveyed_port *port, const struct found_device *device)
{
    const sensorhal_identity *const is = &device->identity;

    return jsonl_print(json_pack(
        "{s:o, s:o, s:s, s:s, s:s, s:s, s:s}", "port", to_json_text(port->name), "baud",
        device->baud ? json_integer(device->baud) : json_null(), "address", is->address, "driver",
        is->driver, "model", is->model, "serial", is->serial, "firmware", is->firmware));
}

/* The port is a heading and no column, since a lasting name takes most of a terminal's width. */
static int print_table(const struct surveyed_port *port)
{
    const bool narrow = terminal_is_screen(STDOUT_FILENO) &&
                        terminal_measure(STDOUT_FILENO).columns < COLUMNS_FOR_DESCRIPTION;
    struct table table = {.layout = narrow ? "lrlll" : "lrllll", .indent = "  "};

    print_line("%s", port->name);
    table_row(&table,
              (const char *[]){"ADDRESS", "BAUD", "MODEL", "SERIAL", "FIRMWARE", "DESCRIPTION"});
    for (size_t i = 0; i < port->device_count; i++) {
        const sensorhal_identity *const is = &port->devices[i].identity;
        char baud[16] = "-";

        if (port->devices[i].baud != 0)
            snprintf(baud, sizeof baud, "%" PRIu32, port->devices[i].baud);
        table_row(&table, (const char *[]){is->address, baud, is->model, is->serial, is->firmware,
                                           is->description});
    }
    return table_print(&table, stdout);
}

static int print_devices(const struct invocation *call, const struct survey *survey)
{
    int status = EXIT_DONE;

    for (size_t i = 0; i < survey->port_count; i++) {
        const struct surveyed_port *const port = &survey->ports[i];

        for (size_t k = 0; call->json && k < port->device_count; k++)
            status = exit_status_worst(status, print_json(port, &port->devices[k]));
        if (!call->json && port->device_count > 0)
            status = exit_status_worst(status, print_table(port));
    }
    return output_flush() ? status : EXIT_FAILED;
}

/* Returns whether any port has a device. */
static bool tell_of_empty_ports(const struct survey *survey)
{
    bool any = false;

    for (size_t i = 0; i < survey->port_count; i++) {
        const struct surveyed_port *const port = &survey->ports[i];

        any |= port->device_count > 0;
        if (port->device_count > 0 || port->outcome != SENSORHAL_OK)
            continue;
        if (strncasecmp(port->name, "can:", 4) == 0 || strncasecmp(port->name, "slcan:", 6) == 0)
            report("%s: no device found; check the bit rate and the termination, and that CAN has "
                   "been enabled through the device's serial port",
                   port->name);
        else
            report("%s: no device found; check the power and the wiring (on RS-485, swap A and B), "
                   "give an unusual rate as PORT@BAUD, or try %s--answer-timeout 500ms",
                   port->name, survey->flags & SENSORHAL_PROBE_FULL ? "" : "--full or ");
    }
    return any;
}

static int probe(const struct invocation *call, struct survey *survey, const char *rig_path)
{
    int status = survey_run(survey, call);

    if (!rig_path || strcmp(rig_path, "-") != 0)
        status = exit_status_worst(status, print_devices(call, survey));
    if (status == EXIT_INTERRUPTED || status == EXIT_USAGE)
        return status;
    if (!tell_of_empty_ports(survey))
        return EXIT_NO_ANSWER;
    return rig_path ? exit_status_worst(status, rigwriter_write(survey, rig_path, call->yes))
                    : status;
}

static int run_probe(const struct invocation *call)
{
    const char *const rig_path = option_text(call, "write-config");
    struct survey survey = {.flags = option_given(call, "full") ? SENSORHAL_PROBE_FULL : 0};
    int status = rig_path ? outfile_check(rig_path, call->yes) : EXIT_DONE;

    if (status == EXIT_DONE)
        status = choose_ports(call, &survey);
    if (status == EXIT_DONE)
        status = probe(call, &survey, rig_path);
    survey_free(&survey);
    return status;
}

static const struct command_option options[] = {
    {"write-config", 'w', "FILE",
     "Write a rig file for what was found, in which nothing is writable; \"-\" prints it. A file "
     "that exists is replaced only with --yes",
     false},
    {"full", 0, NULL,
     "Also try the addresses that are seldom used, and MeCom addresses behind a router; slow",
     false},
    {"port", 'p', "PORT", "The same as an argument; may be repeated", true},
    {0},
};

const struct command probe_command = {
    .name = "probe",
    .summary = "Find devices, with their baud rate and address",
    .arguments = "[PORT...]",
    .help =
        "Searches the ports, all at once, for devices of both protocols at every common baud "
        "rate, or at the one in PORT@BAUD. Without a port it searches every USB serial adapter, "
        "and no other port. It only reads, but whatever else is on a line sees its requests.\n"
        "\n"
        "The exit status is 3 if nothing was found, or if a port could not be used.",
    .examples = "sensorhal probe\n"
                "sensorhal probe /dev/ttyUSB0@57600 tcp://192.0.2.7:50000 --json\n"
                "sensorhal probe /dev/ttyUSB0 --write-config rig.ini",
    .options = options,
    .groups = OPTIONS_ANSWER_TIMEOUT,
    .most_arguments = ANY_NUMBER,
    .run = run_probe,
    .rank = 10,
};
