/* sensorhal serve: the Modbus TCP gateway. */
#include "tools/cli/arguments/command.h"
#include "tools/cli/arguments/options.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/gateway/gateway.h"
#include "tools/gateway/monitor/monitor.h"

static json_t *list_services(const struct gateway *gateway)
{
    json_t *const services = json_object();
    const sensorhal_bus *bus;

    for (size_t i = 0; (bus = sensorhal_rig_bus(gateway_rig(gateway), i)); i++) {
        const struct endpoint_name *const name = gateway_service(gateway, bus);

        if (name)
            json_object_set_new(services, sensorhal_bus_name(bus), json_string(name->text));
    }
    return services;
}

/* Whoever started the gateway learns from this that it is ready, and which port it got. */
static int announce(const struct invocation *call, const struct gateway *gateway,
                    const struct monitor *monitor)
{
    const size_t devices = sensorhal_rig_device_count(gateway_rig(gateway));
    char url[MONITOR_URL_SIZE];
    const char *const page = monitor_url(monitor, url);
    int status = EXIT_DONE;

    if (call->json)
        status = jsonl_print(
            json_pack("{s:s, s:I, s:s?, s:o}", "listen", gateway_endpoint(gateway)->text, "devices",
                      (json_int_t)devices, "page", page, "service", list_services(gateway)));
    else
        print_line("Serving %zu device%s over Modbus TCP, listening on %s", devices,
                   devices == 1 ? "" : "s", gateway_endpoint(gateway)->text);
    if (page && !call->json)
        print_line("Status page: %s", page);
    return output_flush() ? status : EXIT_FAILED;
}

static int run_serve(const struct invocation *call)
{
    struct monitor monitor = {0};
    const struct gateway_observer observer = monitor_observer(&monitor);
    struct gateway_options options = {
        .hangup_reloads = true,
        .trace = call->trace,
        .observers = &observer,
        .observer_count = 1,
    };
    struct gateway *gateway;
    sensorhal_error error;

    if (!option_rig_file(call, &options.rig_path))
        return EXIT_USAGE;
    if (gateway_open(&options, &gateway, &error) != SENSORHAL_OK)
        return report_error(&error);

    const int announced = announce(call, gateway, &monitor);
    const bool failed = announced == EXIT_DONE && gateway_run(gateway, &error) != SENSORHAL_OK;
    gateway_close(gateway);
    return failed ? report_error(&error) : announced;
}

const struct command serve_command = {
    .name = "serve",
    .summary = "Serve a rig's devices over Modbus TCP",
    .arguments = "[RIG]",
    .help = "Polls the devices of a rig file and serves each as a Modbus unit. The main reading of "
            "channel 1 is the float at 100, its quality is at 132, its target at 150 and its "
            "enable at 198; a laser has them from 500. \"sensorhal map\" prints the whole tag "
            "list. Nothing can "
            "be written unless the rig file lists it under \"writable\".\n"
            "\n"
            "Once clients can connect, it prints the address that it listens on. Writes, and "
            "devices that come and go, are logged on standard error. A missing port or device is "
            "no error: it is served as soon as it answers.\n"
            "\n"
            "With \"http\" in the rig file it also serves a status page, JSON under /api/, "
            "/healthz and Prometheus metrics at /metrics. With an [mqtt] section it publishes to a "
            "broker. All of that is read-only.\n"
            "\n"
            "With \"service\" in a [bus] section, other programs can use that line meanwhile, as "
            "through a serial server.\n"
            "\n"
            "SIGHUP reloads the rig file without dropping clients, and keeps the old rig if the "
            "new one is wrong. SIGTERM and Ctrl-C finish the write in progress and leave the "
            "outputs as they are.\n"
            "\n"
            "Modbus has no authentication. Whoever can reach the port from an allowed address can "
            "write what is writable.",
    .examples = "sensorhal serve rig.ini",
    .groups = OPTIONS_RIG,
    .most_arguments = 1,
    .run = run_serve,
    .rank = 100,
};
