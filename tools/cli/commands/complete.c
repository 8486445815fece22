/*
 * What the shell's completion offers, from the commands' tables. It prints the words that could
 * stand last on a command line, one a line, or ":file" or ":port" for the shell to look for. It
 * reads the rig file for names, and never opens a port.
 */
#include "tools/cli/arguments/options.h"
#include "tools/cli/arguments/parse.h"
#include "tools/cli/output/facts.h"
#include "tools/cli/output/report.h"

#include <stdio.h>
#include <string.h>

/* What the words before the last one say. */
struct context {
    const struct command *command;
    const struct command_option *awaiting; /* The option whose value the last word is. */
    const char *rig_path;
    const char *device_name;
    const char *last_argument;
    size_t argument_count;
};

static void read_words(const char *const *words, size_t count, struct context *context)
{
    for (size_t i = 0; i < count; i++) {
        const char *value = words[i];

        if (!words[i])
            continue;
        if (word_is_option(words[i])) {
            const struct command_option *option = options_find(context->command, words[i], &value);

            context->awaiting = option && option_needs_value(option) ? option : NULL;
        } else if (!context->awaiting) {
            context->last_argument = words[i];
            context->argument_count++;
        }
        if (!context->awaiting || !value)
            continue;
        if (strcmp(context->awaiting->name, "config") == 0)
            context->rig_path = value;
        if (strcmp(context->awaiting->name, "device") == 0)
            context->device_name = value;
        context->awaiting = NULL;
    }
}

static void offer_labels(sensorhal_device *device, sensorhal_point point)
{
    json_t *const labels = facts_of_labels(device, point);
    const char *label;
    json_t *number;

    json_object_foreach(labels, label, number) puts(label);
    json_decref(labels);
}

static void offer_from_device(const struct context *context, const char *kind,
                              sensorhal_device *device)
{
    const char *const prefix = context->device_name ? "" : sensorhal_device_name(device);
    const char *const dot = context->device_name ? "" : ".";
    sensorhal_point points[SENSORHAL_POINTS];
    const size_t count = sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS);
    char name[256];

    if (strstr(kind, "DEVICE") ||
        (*prefix && (strstr(kind, "POINT...") || strstr(kind, "CHANNEL"))))
        puts(sensorhal_device_name(device));
    for (int channel = 0; strstr(kind, "CHANNEL") && channel < SENSORHAL_CHANNELS; channel++) {
        if (sensorhal_device_channel_name(device, channel, name))
            printf("%s%s%s\n", prefix, dot, name);
    }
    for (size_t i = 0; i < count; i++) {
        sensorhal_point_info info;

        sensorhal_device_point_info(device, points[i], &info);
        snprintf(name, sizeof name, "%s%s%s", prefix, dot, info.name);
        if (strstr(kind, "POINT") &&
            (!strstr(kind, "SETPOINT") || SENSORHAL_IS_SETPOINT(points[i])))
            puts(name);
        if (strstr(kind, "VALUE") && context->last_argument &&
            strcmp(context->last_argument, name) == 0)
            offer_labels(device, points[i]);
    }
}

static void offer_from_rig(const struct context *context, const char *kind)
{
    sensorhal_rig *rig;

    if (!context->rig_path || sensorhal_rig_open(context->rig_path, &rig, NULL) != SENSORHAL_OK)
        return;
    for (size_t i = 0; i < sensorhal_rig_device_count(rig); i++) {
        sensorhal_device *const device = sensorhal_rig_device(rig, i);

        if (!context->device_name ||
            strcmp(context->device_name, sensorhal_device_name(device)) == 0)
            offer_from_device(context, kind, device);
    }
    sensorhal_rig_close(rig);
}

/* `kind` is the word that help has for the place, such as "[POINT...]" or "csv|json". */
static void offer_values(const struct context *context, const char *kind)
{
    if (strstr(kind, "FILE") || strstr(kind, "RIG")) {
        puts(":file");
    } else if (strstr(kind, "PORT") && !strstr(kind, ":PORT")) {
        puts(":port");
    } else if (strstr(kind, "ACTION")) {
        for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++)
            puts(sensorhal_action_name(action));
    } else if (strchr(kind, '|')) {
        for (size_t length; *kind; kind += length + (kind[length] != '\0')) {
            length = strcspn(kind, "[]|");
            if (*kind >= 'a' && *kind <= 'z')
                printf("%.*s\n", (int)length, kind);
        }
    } else {
        offer_from_rig(context, kind);
    }
}

static void offer_argument(const struct context *context)
{
    const char *word = context->command->arguments;
    char kind[128];

    if (!word || context->argument_count >= context->command->most_arguments)
        return;
    for (size_t i = 0; i < context->argument_count && strchr(word, ' '); i++)
        word = strchr(word, ' ') + 1;
    snprintf(kind, sizeof kind, "%.*s", (int)strcspn(word, " "), word);
    offer_values(context, kind);
}

static void offer(const struct context *context, const char *last)
{
    const struct command_option *options[OPTIONS_MAX];
    const struct command *commands[SUBCOMMANDS_MAX];

    if (context->awaiting) {
        offer_values(context, context->awaiting->value);
    } else if (last[0] == '-') {
        for (size_t i = 0, count = options_list(context->command, options); i < count; i++)
            printf("--%s\n", options[i]->name);
    } else if (context->command->subcommands) {
        for (size_t i = 0, count = subcommands_list(context->command, commands); i < count; i++)
            puts(commands[i]->name);
    } else {
        offer_argument(context);
    }
}

static int run_complete(const struct invocation *call)
{
    const size_t count = call->argument_count - 1;
    struct invocation typed;

    parse_command(call->root, call->arguments, count, &typed);

    struct context context = {.command = typed.command};
    read_words(call->arguments, count, &context);
    offer(&context, call->arguments[count]);
    return EXIT_DONE;
}

const struct command complete_command = {
    .name = "__complete",
    .summary = "Serve the shell's completion",
    .arguments = "-- WORD...",
    .least_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_complete,
    .rank = -1,
};
