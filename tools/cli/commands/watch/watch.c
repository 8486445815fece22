/* sensorhal watch: a live table, or plain lines where there is no terminal. */
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/commands/watch/screen.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { DEFAULT_INTERVAL_MS = 500 };

static void print_plain(const struct sampler *sampler)
{
    char time[UTC_TEXT_SIZE];

    utc_text(sampler->time_ns, time);
    for (size_t i = 0; i < sampler->list.count; i++) {
        const struct chosen_point *const point = &sampler->list.points[i];
        char text[SENSORHAL_NUMBER_SIZE];

        print_line("%s %s %s %s %s", time, point->name, reading_text(point, text),
                   point->info.unit[0] ? point->info.unit : "-",
                   sensorhal_quality_name((sensorhal_quality)point->sample.quality));
    }
}

static int show(const struct invocation *call, struct sampler *sampler)
{
    const bool live = !call->json && !call->trace && terminal_is_screen(STDOUT_FILENO);
    struct screen screen = {.trends = calloc(sampler->list.count, sizeof *screen.trends),
                            .notices.lock = PTHREAD_MUTEX_INITIALIZER};

    if (live)
        sampler_set_notice(sampler, notices_add, &screen.notices);

    int status = screen.trends ? sampler_start(sampler) : report_out_of_memory();

    /* A whole picture at a time, so that it does not flicker. */
    setvbuf(stdout, NULL, _IOFBF, 0);
    while (status == EXIT_DONE && sampler_next(sampler)) {
        if (!live)
            sampler_report_links(sampler);
        if (live)
            screen_draw(&screen, sampler);
        else if (call->json)
            status = readings_print(sampler->list.points, sampler->list.count, true);
        else
            print_plain(sampler);
        if (!output_flush())
            status = EXIT_FAILED;
    }
    if (live)
        sampler_set_notice(sampler, NULL, NULL);
    free(screen.trends);
    return status;
}

static int run_watch(const struct invocation *call)
{
    struct sampler sampler;
    int status = sampler_open(call, DEFAULT_INTERVAL_MS * NS_PER_MS, &sampler);

    if (status == EXIT_DONE)
        status = show(call, &sampler);
    sampler_close(&sampler);
    return status;
}

static const struct command_option options[] = {
    {"interval", 'i', "TIME", "The time between updates (default: 500ms)", false},
    COUNT_OPTION,
    DURATION_OPTION,
    UNIT_OPTION,
    {0},
};

const struct command watch_command = {
    .name = "watch",
    .summary = "Show points live, each with its quality and trend",
    .arguments = "[POINT...]",
    .help =
        "Points are named as for get. Without any, it shows all that the rig file polls, or all "
        "of the device. Each trend is scaled from its own lowest to its highest value. "
        "NO_COLOR turns colour off.\n"
        "\n"
        "Where the output is no terminal, and with --trace, each update is a line a point: "
        "time, name, value, unit and quality, with \"-\" for what is missing.",
    .examples = "sensorhal watch -c rig.ini\n"
                "sensorhal watch -p /dev/ttyUSB0 tec1.temperature tec1.current -i 200ms",
    .options = options,
    .groups = OPTIONS_DEVICE,
    .most_arguments = ANY_NUMBER,
    .run = run_watch,
    .rank = 60,
};
