/* The points that a command line names. */
#include "tools/cli/arguments/points.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/output/report.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void describe(const struct selection *selection, sensorhal_device *device,
                     sensorhal_point number, struct chosen_point *point)
{
    *point = (struct chosen_point){
        .device = device,
        .sample = {.value = NAN, .point = number, .quality = SENSORHAL_OFFLINE},
    };
    sensorhal_device_point_info(device, number, &point->info);
    snprintf(point->name, sizeof point->name, "%s%s%s",
             selection->qualified ? sensorhal_device_name(device) : "",
             selection->qualified ? "." : "", point->info.name);
}

/* The list has room for every point of every device. */
static void add(struct point_list *list, const struct chosen_point *point)
{
    for (size_t i = 0; i < list->count; i++) {
        struct chosen_point *const known = &list->points[i];

        if (known->device == point->device && known->info.point == point->info.point) {
            known->named |= point->named;
            return;
        }
    }
    list->points[list->count++] = *point;
}

/* Reports why nothing matches, in the library's words, which suggest what was meant. */
static int no_match(sensorhal_device *device, const char *pattern)
{
    const char *const dot = strchr(pattern, '.');
    sensorhal_error error;
    sensorhal_point point;
    char channel_name[64];
    int channel;

    snprintf(channel_name, sizeof channel_name, "%.*s", (int)strcspn(pattern, "."), pattern);
    if (dot && strcmp(dot, ".*") == 0 &&
        sensorhal_device_find_channel(device, channel_name, &channel, &error) != SENSORHAL_OK)
        return report_error(&error);
    if (sensorhal_device_find_point(device, pattern, &point, &error) != SENSORHAL_OK)
        return report_error(&error);
    return report_failure(EXIT_USAGE, "no point matches \"%s\"", pattern);
}

/* A pattern, and the advice for a wrong name, go by what the device really has. */
static int connect_for(struct chosen_device *chosen, const char *name)
{
    sensorhal_point point;

    if (strchr(name, '.') && !strchr(name, '*') &&
        (selection_connect(chosen) != EXIT_DONE ||
         sensorhal_device_find_point(chosen->device, name, &point, NULL) == SENSORHAL_OK))
        return chosen->failure;
    return selection_connect_fully(chosen);
}

/* An empty `name` stands for the whole device. */
static int add_matches(const struct selection *selection, struct chosen_device *chosen,
                       const char *name, enum point_scope scope, struct point_list *list)
{
    sensorhal_device *const device = chosen->device;
    sensorhal_point numbers[SENSORHAL_POINTS];
    char whole_channel[SENSORHAL_NAME_SIZE + 2];
    const char *pattern = *name ? name : "*";
    int channel;

    list->failure = exit_status_worst(list->failure, connect_for(chosen, name));
    if (chosen->failure != EXIT_DONE &&
        (!selection->rig || sensorhal_device_list_points(device, NULL, numbers, 1) == 0)) {
        list->left_out = device;
        return EXIT_DONE;
    }
    if (sensorhal_device_find_channel(device, name, &channel, NULL) == SENSORHAL_OK) {
        snprintf(whole_channel, sizeof whole_channel, "%s.*", name);
        pattern = whole_channel;
    }

    const size_t count = sensorhal_device_list_points(device, pattern, numbers, SENSORHAL_POINTS);
    for (size_t i = 0; i < count; i++) {
        struct chosen_point point;

        describe(selection, device, numbers[i], &point);
        point.named = !strchr(pattern, '*');
        if (*name || scope == ALL_POINTS || (point.info.flags & SENSORHAL_POINT_POLLED))
            add(list, &point);
    }
    if (count > 0 || *name == '\0')
        return EXIT_DONE;

    /* The first wrong name is told, which may have passed while the device was lazy. */
    const int lack = points_check_present(list->points, list->count);
    return lack != EXIT_DONE ? lack : no_match(device, pattern);
}

static int apply_unit(struct point_list *list, const char *unit)
{
    sensorhal_error error = {.message = "none of the points has a unit"};
    bool applied = false;

    for (size_t i = 0; i < list->count; i++) {
        struct chosen_point *const point = &list->points[i];
        double unused;

        if (point->info.unit[0] == '\0' ||
            sensorhal_unit_convert(0, point->info.unit, unit, &unused, &error) != SENSORHAL_OK)
            continue;
        if (sensorhal_device_set_unit(point->device, point->info.name, unit, &error) !=
            SENSORHAL_OK)
            return report_error(&error);
        sensorhal_device_point_info(point->device, point->info.point, &point->info);
        applied = true;
    }
    if (applied || list->left_out)
        return EXIT_DONE;
    return report_failure(EXIT_USAGE, "--unit %s fits none of the points: %s", unit, error.message);
}

int points_choose(const struct invocation *call, struct selection *selection,
                  enum point_scope scope, struct point_list *list)
{
    int status = EXIT_DONE;
    const char *unit;

    *list = (struct point_list){0};
    list->points = calloc(selection->device_count * SENSORHAL_POINTS, sizeof *list->points);
    if (!list->points)
        return report_out_of_memory();

    for (size_t i = 0; call->argument_count == 0 && i < selection->device_count; i++)
        add_matches(selection, &selection->devices[i], "", scope, list);
    for (size_t i = 0; i < call->argument_count && status == EXIT_DONE; i++) {
        struct chosen_device *chosen;
        const char *rest;

        if (call->arguments[i][0] == '\0')
            return usage_error(call, "a point's name is empty");
        status = selection_split(selection, call->arguments[i], &chosen, &rest);
        if (status == EXIT_DONE)
            status = add_matches(selection, chosen, rest, scope, list);
    }
    /* Without a rig there is nothing to show of a device that could not be opened. */
    if (status == EXIT_DONE && !selection->rig)
        status = list->failure;
    if (status == EXIT_DONE && list->count == 0)
        return list->failure != EXIT_DONE
                   ? list->failure
                   : report_failure(EXIT_FAILED, "there are no points to read; "
                                                 "\"sensorhal info\" tells what the device is");
    for (size_t i = 0; status == EXIT_DONE && (unit = option_text_at(call, "unit", i)); i++)
        status = apply_unit(list, unit);
    return status;
}

int points_choose_one(struct selection *selection, const char *name, struct chosen_point *point)
{
    struct chosen_device *chosen;
    sensorhal_point number;
    sensorhal_error error;
    const char *rest;
    int status = selection_split(selection, name, &chosen, &rest);

    if (status == EXIT_DONE && *rest == '\0')
        return report_failure(EXIT_USAGE, "\"%s\" is no point; \"sensorhal info\" lists them",
                              name);
    if (status == EXIT_DONE)
        status = connect_for(chosen, rest);
    if (status != EXIT_DONE)
        return status;
    if (sensorhal_device_find_point(chosen->device, rest, &number, &error) != SENSORHAL_OK)
        return report_error(&error);
    describe(selection, chosen->device, number, point);
    point->named = true;
    return EXIT_DONE;
}

int points_check_present(const struct chosen_point *points, size_t count)
{
    sensorhal_point_info info;

    for (size_t i = 0; i < count; i++) {
        if (points[i].named &&
            !sensorhal_device_point_info(points[i].device, points[i].info.point, &info))
            return no_match(points[i].device, points[i].info.name);
    }
    return EXIT_DONE;
}

bool point_is_main_reading(sensorhal_point point)
{
    const int channel = SENSORHAL_CHANNEL_OF(point);

    return point == SENSORHAL_MEASUREMENT(channel, 0) && channel != 0 &&
           channel != SENSORHAL_USER_CHANNEL;
}

size_t points_gather(const struct point_list *list, const sensorhal_device *device,
                     sensorhal_point *points)
{
    size_t count = 0;

    for (size_t i = 0; i < list->count; i++) {
        if (list->points[i].device == device)
            points[count++] = list->points[i].info.point;
    }
    return count;
}

void points_scatter(struct point_list *list, const sensorhal_device *device,
                    const sensorhal_sample *samples)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->points[i].device == device)
            list->points[i].sample = *samples++;
    }
}
