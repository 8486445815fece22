/* sensorhal get: read points once. */
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/report.h"

#include <stdlib.h>

static int read_device(const struct chosen_device *chosen, struct point_list *list)
{
    sensorhal_point points[SENSORHAL_POINTS];
    sensorhal_sample samples[SENSORHAL_POINTS];
    sensorhal_error error;
    const size_t count = points_gather(list, chosen->device, points);

    if (count == 0 || chosen->failure != EXIT_DONE)
        return EXIT_DONE;
    if (sensorhal_device_read(chosen->device, points, count, samples, &error) != SENSORHAL_OK)
        return report_error(&error);
    points_scatter(list, chosen->device, samples);
    return EXIT_DONE;
}

/*
 * A channel's main reading has to have a value, and so has a point that was asked for by name. A
 * listing also holds setpoints that were never set, further sensors that are not fitted, and
 * whatever a gateway does not poll.
 */
static int check_quality(const struct chosen_point *point, bool silence_reported)
{
    const bool offline = point->sample.quality == SENSORHAL_OFFLINE;
    const bool needed = point->named || point_is_main_reading(point->info.point);

    if (point->sample.quality == SENSORHAL_ABSENT)
        return point->named ? reading_report_absent(point) : EXIT_DONE;
    if (sample_has_value(&point->sample) || (offline ? silence_reported : !needed))
        return EXIT_DONE;
    return report_failure(offline ? EXIT_NO_ANSWER : EXIT_FAILED,
                          "%s has no value: its quality is %s; \"sensorhal info\" shows the "
                          "device's present error",
                          point->name,
                          sensorhal_quality_name((sensorhal_quality)point->sample.quality));
}

static int read_and_print(const struct invocation *call, const struct selection *selection,
                          struct point_list *list)
{
    int status = list->failure;

    for (size_t i = 0; i < selection->device_count; i++)
        status = exit_status_worst(status, read_device(&selection->devices[i], list));

    const int lack = points_check_present(list->points, list->count);
    if (lack != EXIT_DONE)
        return lack;
    status = exit_status_worst(status, readings_print(list->points, list->count, call->json));
    if (!output_flush())
        return exit_status_worst(status, EXIT_FAILED);
    for (size_t i = 0; i < list->count; i++)
        status =
            exit_status_worst(status, check_quality(&list->points[i], status >= EXIT_NO_ANSWER));
    return status;
}

static int run_get(const struct invocation *call)
{
    struct selection selection;
    struct point_list list = {0};
    int status = selection_open_lazily(call, &selection);

    if (status == EXIT_DONE)
        status = points_choose(call, &selection, ALL_POINTS, &list);
    if (status == EXIT_DONE)
        status = read_and_print(call, &selection, &list);
    free(list.points);
    selection_close(&selection);
    return status;
}

const struct command get_command = {
    .name = "get",
    .summary = "Read points",
    .arguments = "[POINT...]",
    .help = "Reads the points that are named, or all. A POINT is \"tec1.target\", or \"tec1\" or "
            "\"tec1.*\" for a whole channel. With -c it starts with the device's name, and that "
            "name alone stands for all of the device's points.\n"
            "\n"
            "A quality other than good is shown beside the value. A point without a value shows "
            "\"-\"; the exit status is 1 if it was asked for by its full name, or is a channel's "
            "main reading and not absent.",
    .examples = "sensorhal get -p /dev/ttyUSB0\n"
                "sensorhal get -p /dev/ttyUSB0 -a mecom:2 tec1.temperature --json\n"
                "sensorhal get -c rig.ini oven.tec1 inlet.p1.pressure --unit psi",
    .options = (const struct command_option[]){UNIT_OPTION, {0}},
    .groups = OPTIONS_DEVICE,
    .most_arguments = ANY_NUMBER,
    .run = run_get,
    .rank = 30,
};
