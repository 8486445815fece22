/* sensorhal info: what a device is, what it has, and what is wrong with it. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/arguments/selection.h"
#include "tools/cli/output/facts.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/count.h"

#include <string.h>

enum { LIST_SIZE = 512 };

static const char *text_of(const json_t *object, const char *key)
{
    const char *const text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

static void append_word(char list[LIST_SIZE], const char *word)
{
    const size_t used = strlen(list);

    snprintf(list + used, LIST_SIZE - used, "%s%s", used > 0 ? ", " : "", word);
}

static int print_identity(const json_t *facts)
{
    static const char *const keys[] = {"port",  "baud",   "address",  "driver",  "vendor",
                                       "model", "serial", "firmware", "hardware"};
    struct table table = {.layout = "ll", .indent = "  "};
    const char *const fault = json_string_value(json_object_get(facts, "error"));
    const char *key;
    json_t *value;

    print_line("%s: %s", text_of(facts, "device"),
               text_of(facts, *text_of(facts, "description") ? "description" : "model"));
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        value = json_object_get(facts, keys[i]);
        if (json_is_integer(value)) {
            table_cell(&table, "%s", keys[i]);
            table_cell(&table, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        } else if (json_string_length(value) > 0) {
            table_row(&table, (const char *[]){keys[i], json_string_value(value)});
        }
    }
    json_object_foreach(json_object_get(facts, "details"), key, value)
        table_row(&table, (const char *[]){key, json_string_value(value)});
    table_row(&table, (const char *[]){"error", !fault ? "unknown" : *fault ? fault : "none"});
    return table_print(&table, stdout);
}

static int print_channels(const json_t *channels)
{
    struct table table = {.layout = "lrl", .indent = "  "};

    table_row(&table, (const char *[]){"CHANNEL", "NUMBER", "ACTIONS"});
    for (size_t i = 0; i < json_array_size(channels); i++) {
        const json_t *const channel = json_array_get(channels, i);
        const json_t *const actions = json_object_get(channel, "actions");
        char list[LIST_SIZE] = "";

        for (size_t k = 0; k < json_array_size(actions); k++)
            append_word(list, json_string_value(json_array_get(actions, k)));
        table_cell(&table, "%s", text_of(channel, "channel"));
        table_cell(&table, "%d", (int)json_integer_value(json_object_get(channel, "number")));
        table_cell(&table, "%s", list);
    }
    return table_print(&table, stdout);
}

static void add_values_cell(struct table *table, const json_t *point)
{
    const json_t *const minimum = json_object_get(point, "min");
    const json_t *const maximum = json_object_get(point, "max");
    char low[SENSORHAL_NUMBER_SIZE];
    char high[SENSORHAL_NUMBER_SIZE];
    char list[LIST_SIZE] = "";
    const char *label;
    json_t *number;

    json_object_foreach(json_object_get(point, "values"), label, number)
    {
        if (!json_is_number(maximum) || json_number_value(number) <= json_number_value(maximum))
            append_word(list, label);
    }
    sensorhal_number_format(json_number_value(minimum), 0, low);
    sensorhal_number_format(json_number_value(maximum), 0, high);
    if (*list || (json_is_null(minimum) && json_is_null(maximum)))
        table_cell(table, "%s", list);
    else if (json_is_null(minimum))
        table_cell(table, "up to %s", high);
    else if (json_is_null(maximum))
        table_cell(table, "from %s", low);
    else
        table_cell(table, "%s to %s", low, high);
}

static int print_points(const json_t *points)
{
    struct table table = {.layout = "llll", .indent = "  "};

    table_row(&table, (const char *[]){"POINT", "KIND", "UNIT", "VALUES"});
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *const point = json_array_get(points, i);

        table_cell(&table, "%s", text_of(point, "point"));
        table_cell(&table, "%s", text_of(point, "kind"));
        table_cell(&table, "%s", text_of(point, "unit"));
        add_values_cell(&table, point);
    }
    return table_print(&table, stdout);
}

static int show(const struct invocation *call, struct chosen_device *chosen, size_t *shown)
{
    json_t *facts;
    int status = selection_connect(chosen);

    if (status == EXIT_DONE)
        status = facts_read(chosen->device, &facts);
    if (status != EXIT_DONE)
        return status;
    if (call->json)
        return jsonl_print(facts);

    if ((*shown)++ > 0)
        putchar('\n');
    status = print_identity(facts);
    if (json_array_size(json_object_get(facts, "points")) > 0) {
        putchar('\n');
        status = exit_status_worst(status, print_channels(json_object_get(facts, "channels")));
        putchar('\n');
        status = exit_status_worst(status, print_points(json_object_get(facts, "points")));
    }
    json_decref(facts);
    return status;
}

static int show_all(const struct invocation *call, const struct selection *selection)
{
    struct chosen_device *chosen;
    const char *rest;
    size_t shown = 0;
    int status = EXIT_DONE;

    if (call->argument_count == 0) {
        for (size_t i = 0; i < selection->device_count; i++)
            status = exit_status_worst(status, show(call, &selection->devices[i], &shown));
        return status;
    }
    status = selection_split(selection, call->arguments[0], &chosen, &rest);
    if (status == EXIT_DONE && *rest != '\0')
        return usage_error(call, "unexpected \"%s\": info takes the name of a rig's device", rest);
    return status == EXIT_DONE ? show(call, chosen, &shown) : status;
}

static int run_info(const struct invocation *call)
{
    struct selection selection;
    int status = selection_open(call, &selection);

    if (status == EXIT_DONE)
        status = show_all(call, &selection);
    selection_close(&selection);
    return status;
}

const struct command info_command = {
    .name = "info",
    .summary = "Show what a device is, what it has, and its present error",
    .arguments = "[DEVICE]",
    .help = "Shows the identity, the present error in words, the channels with their actions, and "
            "the points with their units and limits. With -c it shows every device of the rig, or "
            "the one that is named.",
    .examples = "sensorhal info -p /dev/ttyUSB0 -a mecom:2\n"
                "sensorhal info -c rig.ini oven --json",
    .groups = OPTIONS_DEVICE,
    .most_arguments = 1,
    .run = run_info,
    .rank = 20,
};
