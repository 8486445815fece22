/* sensorhal set: change one setpoint, and show what the device made of it. */
#include "tools/cli/commands/shared/fault.h"
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"

/* The write has read the point back already, unless that went wrong. */
static sensorhal_status read_back(struct chosen_point *point, sensorhal_error *error)
{
    sensorhal_device_latest(point->device, &point->info.point, 1, &point->sample);
    return sample_has_value(&point->sample)
               ? SENSORHAL_OK
               : sensorhal_device_read(point->device, &point->info.point, 1, &point->sample, error);
}

static bool is_value(const struct chosen_point *point, const char *text)
{
    double value;

    return sensorhal_device_parse_value(point->device, point->info.point, text, &value, NULL) ==
           SENSORHAL_OK;
}

/* Which values a point takes, or whether it is there at all, is told of the device as it is. */
static int choose_point(const struct invocation *call, struct selection *selection,
                        struct chosen_point *point)
{
    const int status = points_choose_one(selection, call->arguments[0], point);

    if (status != EXIT_DONE || is_value(point, call->arguments[1]))
        return status;
    for (size_t i = 0; i < selection->device_count; i++) {
        if (selection->devices[i].device == point->device)
            selection_connect_fully(&selection->devices[i]);
    }
    return points_choose_one(selection, call->arguments[0], point);
}

static int write_point(const struct invocation *call, struct chosen_point *point)
{
    const sensorhal_point number = point->info.point;
    char caveat[SENSORHAL_CAVEAT_SIZE];
    sensorhal_error error;
    double value;

    if (sensorhal_device_parse_value(point->device, number, call->arguments[1], &value, &error) !=
        SENSORHAL_OK)
        return report_error(&error);

    /* From here on the user has to be told whether the change was made. */
    interrupt_catch();
    if (sensorhal_device_write(point->device, &number, &value, 1, &error) != SENSORHAL_OK) {
        const int lack =
            error.status == SENSORHAL_E_NOT_FOUND ? points_check_present(point, 1) : EXIT_DONE;

        return lack != EXIT_DONE ? lack : report_error(&error);
    }
    if (read_back(point, &error) != SENSORHAL_OK) {
        report("%s is set, but could not be read back: %s", point->name, error.message);
        return readings_print(point, 1, call->json);
    }
    if (sensorhal_device_read_caveat(point->device, number, caveat, NULL) == SENSORHAL_OK &&
        caveat[0] != '\0')
        report("%s is set, but %s", point->name, caveat);
    fault_report(point);
    return readings_print(point, 1, call->json);
}

static int run_set(const struct invocation *call)
{
    struct selection selection;
    struct chosen_point point;
    int status = selection_open_lazily(call, &selection);

    if (status == EXIT_DONE)
        status = choose_point(call, &selection, &point);
    if (status == EXIT_DONE)
        status = write_point(call, &point);
    selection_close(&selection);
    return status;
}

const struct command set_command = {
    .name = "set",
    .summary = "Change a setpoint",
    .arguments = "SETPOINT VALUE",
    .help = "VALUE is a number in the point's unit, a number with a unit of the same kind (25C, "
            "298.15K, 150mA), or a value's name (on, off). It is checked against the device's "
            "limits and the rig file's before it is sent. What is shown is read back from the "
            "device, which may have rounded it. If the device is in error, that is named on "
            "standard error.\n"
            "\n"
            "\"sensorhal do save\" keeps the settings over a power cycle.",
    .examples = "sensorhal set -p /dev/ttyUSB0 tec1.target -5\n"
                "sensorhal set -p /dev/ttyUSB0 -a mecom:5 laser.target 150mA\n"
                "sensorhal set -c rig.ini oven.tec1.enable on",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 2,
    .most_arguments = 2,
    .run = run_set,
    .rank = 40,
};
