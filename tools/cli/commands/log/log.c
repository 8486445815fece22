/* sensorhal log: CSV or JSON lines at a fixed rate. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/log/follow.h"
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/commands/shared/sampler.h"
#include "tools/cli/output/report.h"
#include "tools/common/clock.h"

#include <stdlib.h>

/* What is kept of a point from one row to the next. */
struct column {
    int64_t read_ns;
    bool repeated;
    bool told_uncertain;
};

/* Returns whether the device has measurements in the log, and none that is new. */
static bool has_nothing_new(const struct point_list *list, const struct column *columns,
                            const sensorhal_device *device)
{
    bool any = false;

    for (size_t i = 0; i < list->count; i++) {
        if (list->points[i].device != device || SENSORHAL_IS_SETPOINT(list->points[i].info.point))
            continue;
        if (!columns[i].repeated)
            return false;
        any = true;
    }
    return any;
}

/*
 * The library calls a sample good for a second after its device fell silent, which may be many
 * rows. So no measurement is logged twice. Setpoints are read back more seldom, and go with the
 * measurements of their device. Returns whether a value was dropped.
 */
static bool drop_old_values(struct point_list *list, struct column *columns)
{
    bool dropped = false;

    for (size_t i = 0; i < list->count; i++) {
        columns[i].repeated = list->points[i].sample.time_ns == columns[i].read_ns;
        columns[i].read_ns = list->points[i].sample.time_ns;
    }
    for (size_t i = 0; i < list->count; i++) {
        struct chosen_point *const point = &list->points[i];

        if (columns[i].repeated && sample_has_value(&point->sample) &&
            (!SENSORHAL_IS_SETPOINT(point->info.point) ||
             has_nothing_new(list, columns, point->device))) {
            point->sample.quality = SENSORHAL_OFFLINE;
            dropped = true;
        }
    }
    return dropped;
}

static void tell_of_uncertain_values(const struct point_list *list, struct column *columns)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->points[i].sample.quality == SENSORHAL_UNCERTAIN && !columns[i].told_uncertain) {
            report("%s is uncertain; --quality would mark such values", list->points[i].name);
            columns[i].told_uncertain = true;
        }
    }
}

static int record(struct sampler *sampler, struct logfile *file, enum log_format format)
{
    struct point_list *const list = &sampler->list;
    struct column *const columns = calloc(list->count, sizeof *columns);
    bool told_of_gaps = false;

    if (!columns)
        return report_out_of_memory();

    int status = log_begin(file, format, list);
    if (status == EXIT_DONE)
        status = sampler_start(sampler);
    while (status == EXIT_DONE && sampler_next(sampler)) {
        if (drop_old_values(list, columns) && !told_of_gaps) {
            report("cells stay empty where there is no new reading; if that lasts while the device "
                   "answers, log fewer points or take a longer --interval");
            told_of_gaps = true;
        }
        status = log_follow_with_row(file, format, list, sampler->time_ns);
        sampler_report_links(sampler);
        if (format == LOG_CSV)
            tell_of_uncertain_values(list, columns);
    }
    free(columns);

    const char *const fate = status == EXIT_DONE ? logfile_fate(file) : NULL;
    if (fate && !file->stays)
        report("%s %s", file->name, fate);
    return status;
}

static int run_log(const struct invocation *call)
{
    const enum log_format csv = option_given(call, "quality") ? LOG_CSV_WITH_QUALITY : LOG_CSV;
    struct sampler sampler;
    struct logfile file = {.descriptor = -1};
    int status = sampler_open(call, NS_PER_S, &sampler);

    if (status == EXIT_DONE && sampler.list.left_out)
        status = report_failure(sampler.list.failure,
                                "the columns for %s are unknown while it is silent; give it a "
                                "\"model\" in the rig file, or name the other devices",
                                sensorhal_device_name(sampler.list.left_out));
    if (status == EXIT_DONE)
        status = logfile_open(option_text(call, "output"), &file);
    if (status == EXIT_DONE)
        status = record(&sampler, &file, call->json ? LOG_JSON : csv);
    sampler_close(&sampler);
    return exit_status_worst(status, logfile_close(&file));
}

static const struct command_option options[] = {
    {"output", 'o', "FILE", "Append to this file (default: standard output)", false},
    {"interval", 'i', "TIME", "The time between rows (default: 1s)", false},
    COUNT_OPTION,
    DURATION_OPTION,
    {"quality", 0, NULL, "Put a column with its quality after each point's, in CSV", false},
    UNIT_OPTION,
    {0},
};

const struct command log_command = {
    .name = "log",
    .summary = "Record points at a fixed rate, as CSV or JSON lines",
    .arguments = "[POINT...]",
    .help = "Points are named as for get. Without any, it records all that the rig file polls, or "
            "all of the device. Times are in UTC. It runs until Ctrl-C, or for --count rows or "
            "--duration.\n"
            "\n"
            "A device that drops off leaves empty cells until it is back; no measurement is "
            "written twice. Each row is written whole. A file that exists is appended to only if "
            "it has the same columns. If it is rotated, emptied, deleted or saved by an editor, "
            "the log says so and goes on under the same name.",
    .examples = "sensorhal log -c rig.ini -o run.csv\n"
                "sensorhal log -p /dev/ttyUSB0 tec1.temperature -i 100ms --duration 10min\n"
                "sensorhal log -c rig.ini inlet.p1.pressure --json -n 60",
    .options = options,
    .groups = OPTIONS_DEVICE,
    .most_arguments = ANY_NUMBER,
    .run = run_log,
    .rank = 70,
};
