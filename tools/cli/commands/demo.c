/* sensorhal demo: simulated devices with a gateway in front. */
#include "tools/cli/arguments/command.h"
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/count.h"
#include "tools/common/text.h"
#include "tools/gateway/gateway.h"
#include "tools/gateway/monitor/monitor.h"
#include "tools/gateway/shared/system.h"
#include "tools/sim/sim.h"

#include <errno.h>
#include <event2/event.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SCREEN_REFRESH_MS = 250,
    LINES_REFRESH_MS = 1000,
    FIRST_POLL_CHECK_MS = 20,
    LINE_SIZE = 256
};

/* They start with their outputs on and the laser at 0.25 A, so that there is something to see. */
static const char *const simulated[] = {"tec:2,2010:1=1", "ldd:3,2100=1,2102=0.25", "m1500:0x28"};

static const char rig_devices[] = "[device oven]\n"
                                  "bus = rack\n"
                                  "address = mecom:2\n"
                                  "model = TEC-1122\n"
                                  "unit = 1\n"
                                  "writable = tec1.target, tec1.enable, stop, reset\n"
                                  "tec1.target.min = 5\n"
                                  "tec1.target.max = 60\n"
                                  "[device diode]\n"
                                  "bus = rack\n"
                                  "address = mecom:3\n"
                                  "model = LDD-1321\n"
                                  "unit = 2\n"
                                  "writable = laser.target, laser.enable, stop\n"
                                  "[device inlet]\n"
                                  "bus = rack\n"
                                  "address = msp:0x28.0xf0.0x40\n"
                                  "unit = 3\n"
                                  "writable = reset-peaks\n";

static const struct shown {
    size_t device; /* Its place in the rig. */
    const char *point;
    const char *label;
    double resolution;
} shown[] = {
    {0, "tec1.temperature", "oven", 0.01},
    {0, "tec1.target", "target", 0.01},
    {1, "laser.current", "diode", 0.001},
    {2, "p1.pressure", "inlet", 0.01},
};

struct display {
    bool json;
    bool redraws;
    bool failed;
    const struct gateway *gateway;
    struct event *timer;
};

static bool take_latest(const struct gateway *gateway, const struct shown *wanted,
                        struct chosen_point *point)
{
    sensorhal_point number;

    point->device = sensorhal_rig_device(gateway_rig(gateway), wanted->device);
    if (sensorhal_device_find_point(point->device, wanted->point, &number, NULL) != SENSORHAL_OK)
        return false;
    sensorhal_device_latest(point->device, &number, 1, &point->sample);
    return sensorhal_device_point_info(point->device, number, &point->info);
}

static void add_to_line(char *line, const struct shown *wanted, const struct chosen_point *point)
{
    const size_t used = strlen(line);
    char number[SENSORHAL_NUMBER_SIZE] = "-";

    if (sample_has_value(&point->sample))
        sensorhal_number_format(point->sample.value, wanted->resolution, number);
    snprintf(line + used, LINE_SIZE - used, "%s%s %s %s", used > 0 ? "    " : "", wanted->label,
             number, point->info.unit);
}

static void on_refresh(evutil_socket_t unused, short events, void *user)
{
    struct display *const display = user;
    struct chosen_point point = {0};
    char line[LINE_SIZE] = "";

    (void)unused;
    (void)events;
    /* Output that nobody takes must not hold up the Modbus clients. */
    if (poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, 0) != 1)
        return;
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        if (!take_latest(display->gateway, &shown[i], &point))
            continue;
        if (display->json)
            jsonl_print(reading_json(&point));
        else
            add_to_line(line, &shown[i], &point);
    }
    if (display->redraws)
        printf(ERASE_LINE "%.*s", (int)text_fit(line, terminal_measure(STDOUT_FILENO).columns - 1),
               line);
    else if (!display->json)
        print_line("%s", line);
    if (!output_flush()) {
        display->failed = true;
        event_del(display->timer);
        raise(SIGTERM);
    }
}

static sensorhal_status start_display(void *user, const struct gateway *gateway,
                                      struct event_base *base, sensorhal_error *error)
{
    struct display *const display = user;

    display->gateway = gateway;
    display->timer = event_new(base, -1, EV_PERSIST, on_refresh, display);
    if (!display->timer)
        return gateway_lacks(error, "a timer");
    add_with_timeout(display->timer, display->redraws ? SCREEN_REFRESH_MS : LINES_REFRESH_MS);
    return SENSORHAL_OK;
}

static void stop_display(void *user)
{
    const struct display *const display = user;

    event_free(display->timer);
    if (display->redraws)
        fputs(ERASE_LINE, stdout);
}

/* The commands that are printed must work at once, also for a script. */
static void await_first_polls(const sensorhal_rig *rig)
{
    for (size_t i = 0; i < sensorhal_rig_device_count(rig); i++) {
        while (sensorhal_device_latest(sensorhal_rig_device(rig, i), NULL, 0, NULL) ==
               SENSORHAL_LINK_WAITING)
            poll(NULL, 0, FIRST_POLL_CHECK_MS);
    }
}

static int announce(const struct invocation *call, const struct gateway *gateway,
                    const struct monitor *monitor)
{
    const struct endpoint_name *const address = gateway_endpoint(gateway);
    const bool anywhere = strcmp(address->host, "0.0.0.0") == 0 || strcmp(address->host, "::") == 0;
    const char *const host = anywhere ? "127.0.0.1" : address->host;
    char reads[LINE_SIZE];
    char writes[LINE_SIZE];
    char url[MONITOR_URL_SIZE];
    const char *const page = monitor_url(monitor, url);
    int status = EXIT_DONE;

    /* -0 counts addresses from 0, and -B puts the high word first. */
    snprintf(reads, sizeof reads, "mbpoll -1 -0 -B -t 4:float -p %u -a 1 -r 100 %s", address->port,
             host);
    snprintf(writes, sizeof writes, "mbpoll -1 -0 -B -t 4:float -p %u -a 1 -r 150 %s 30",
             address->port, host);
    if (call->json)
        status = jsonl_print(json_pack("{s:s, s:s, s:s, s:s?}", "listen", address->text, "read",
                                       reads, "write", writes, "page", page));
    else
        printf("Three simulated devices on one line, behind a gateway listening on %s\n\n"
               "  unit 1  oven   TEC-1122  temperature at 100, target at 150, enable at 198\n"
               "  unit 2  diode  LDD-1321  current at 500, target at 550, enable at 598\n"
               "  unit 3  inlet  M1500     pressure at 100\n\n"
               "Status page: %s\n\n"
               "In another terminal, read the oven's temperature, and set its target to 30 °C:\n\n"
               "  %s\n  %s\n\nCtrl-C stops the demo.\n\n",
               address->text, page ? page : "off", reads, writes);
    return output_flush() ? status : EXIT_FAILED;
}

/* Makes a rig file for the line, whose path goes into PATH_MAX bytes. */
static bool write_rig(const struct sim_line *line, char *path)
{
    const char *const folder = getenv("TMPDIR");

    snprintf(path, PATH_MAX, "%s/sensorhal-demo-XXXXXX", folder && *folder ? folder : "/tmp");

    const int file = mkstemp(path);
    const bool written = file >= 0 && dprintf(file, "[bus rack]\nport = %s\ntimeout = 300ms\n%s",
                                              sim_line_port(line), rig_devices) > 0;
    if (!written)
        report("cannot write %s: %s; set TMPDIR to a folder that can be written", path,
               strerror(errno));
    if (file >= 0)
        close(file);
    if (file >= 0 && !written)
        unlink(path);
    return written;
}

static int serve_line(const struct invocation *call, const struct sim_line *line,
                      int64_t duration_ns)
{
    struct display display = {
        .json = call->json,
        .redraws = !call->json && terminal_is_screen(STDOUT_FILENO),
    };
    const char *const http = option_text(call, "http");
    struct monitor monitor = {.http = http ? http : "127.0.0.1:0"};
    const struct gateway_observer observers[] = {
        monitor_observer(&monitor),
        {.start = start_display, .stop = stop_display, .user = &display},
    };
    char path[PATH_MAX];
    const struct gateway_options options = {
        .rig_path = path,
        .listen = option_text(call, "listen"),
        .trace = call->trace,
        .log_prefix = display.redraws && terminal_is_screen(STDERR_FILENO) ? ERASE_LINE : NULL,
        .duration_ns = duration_ns,
        .observers = observers,
        .observer_count = COUNT_OF(observers),
    };
    struct gateway *gateway;
    sensorhal_error error;

    if (!write_rig(line, path))
        return EXIT_FAILED;

    const sensorhal_status opened = gateway_open(&options, &gateway, &error);
    unlink(path);
    if (opened == SENSORHAL_E_PORT && !monitor.gateway)
        return report_failure(EXIT_NO_ANSWER, "%s, as in --listen 127.0.0.1:1503", error.message);
    if (opened != SENSORHAL_OK)
        return report_error(&error);
    await_first_polls(gateway_rig(gateway));

    const int announced = announce(call, gateway, &monitor);
    const bool failed = announced == EXIT_DONE && gateway_run(gateway, &error) != SENSORHAL_OK;
    gateway_close(gateway);
    if (failed)
        return report_error(&error);
    return display.failed ? EXIT_FAILED : announced;
}

static int run_demo(const struct invocation *call)
{
    struct sim_line *line;
    sensorhal_error error;
    int64_t duration_ns = -1;

    if (!option_duration(call, "duration", &duration_ns))
        return EXIT_USAGE;
    if (duration_ns == 0)
        return usage_error(call, "--duration must be more than 0");
    if (sim_line_open(&(struct sim_options){0}, simulated, COUNT_OF(simulated), &line, &error) !=
        SENSORHAL_OK)
        return report_error(&error);

    const int status = serve_line(call, line, duration_ns > 0 ? duration_ns : 0);
    sim_line_close(line);
    return status;
}

static const struct command_option demo_options[] = {
    {.name = "listen",
     .value = "HOST:PORT",
     .help =
         "Where to serve Modbus TCP; the default is 127.0.0.1:1502, and port 0 picks a free one"},
    {.name = "http",
     .value = "HOST:PORT",
     .help = "Where to serve the status page; the default is a free port of 127.0.0.1"},
    {.name = "duration", .value = "TIME", .help = "Stop after this long, such as 30s"},
    {0},
};

const struct command demo_command = {
    .name = "demo",
    .summary = "Run simulated devices with a gateway in front",
    .help = "Starts a simulated TEC controller, laser driver and pressure instrument on one line, "
            "serves them over Modbus TCP, and shows their values. It prints the address of its "
            "status page, an mbpoll command that reads a temperature and one that sets its target. "
            "No hardware is touched.",
    .examples = "sensorhal demo\n"
                "sensorhal demo --listen 0.0.0.0:1502 --http 0.0.0.0:8080 --duration 10min",
    .options = demo_options,
    .run = run_demo,
    .rank = 210,
};
