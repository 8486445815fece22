/* sensorhal do: start an action on one device, or stop a whole rig. */
#include "tools/cli/arguments/selection.h"
#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/parallel.h"

#include <stdlib.h>
#include <string.h>

enum { BOARD = 0 };

struct deed {
    sensorhal_device *device;
    int channel;
    sensorhal_action action;
    sensorhal_status outcome;
    sensorhal_error error;
};

static void perform(void *item)
{
    struct deed *const deed = item;

    deed->outcome = sensorhal_device_act(deed->device, deed->channel, deed->action, &deed->error);
}

static int print_outcome(const struct invocation *call, const struct deed *deed)
{
    const char *const device = sensorhal_device_name(deed->device);
    const char *const action = sensorhal_action_name(deed->action);
    char channel[SENSORHAL_NAME_SIZE] = "board";

    if (deed->outcome != SENSORHAL_OK)
        return report_error(&deed->error);
    sensorhal_device_channel_name(deed->device, deed->channel, channel);
    if (call->json)
        return jsonl_print(json_pack("{s:o, s:s, s:s}", "device", to_json_text(device), "channel",
                                     channel, "action", action));
    print_line("%s: %s%s%s done", device, action, deed->channel == BOARD ? "" : " ",
               deed->channel == BOARD ? "" : channel);
    return EXIT_DONE;
}

/* A device whose model is not known yet may have an output. */
static bool may_have_stop(sensorhal_device *device)
{
    sensorhal_identity identity;

    sensorhal_device_get_identity(device, &identity);
    return identity.model[0] == '\0' || sensorhal_device_has_action(device, BOARD, SENSORHAL_STOP);
}

static int stop_rig(const struct invocation *call, const struct selection *selection)
{
    struct deed *const deeds = calloc(selection->device_count, sizeof *deeds);
    size_t count = 0;
    size_t concerned = 0;
    int status = EXIT_DONE;

    if (!deeds)
        return report_out_of_memory();
    for (size_t i = 0; i < selection->device_count; i++) {
        sensorhal_device *const device = selection->devices[i].device;

        if (may_have_stop(device))
            deeds[count++] = (struct deed){.device = device, .action = SENSORHAL_STOP};
    }
    parallel_for_each(deeds, count, sizeof *deeds, perform);
    for (size_t i = 0; i < count; i++) {
        if (may_have_stop(deeds[i].device)) {
            status = exit_status_worst(status, print_outcome(call, &deeds[i]));
            concerned++;
        }
    }
    free(deeds);
    return concerned > 0 ? status : report_failure(EXIT_FAILED, "no device of the rig has a stop");
}

/* Without a name, it is the only channel that has the action. */
static int choose_channel(const char *name, struct deed *deed)
{
    const char *const device = sensorhal_device_name(deed->device);
    const char *const action = sensorhal_action_name(deed->action);
    char names[SENSORHAL_CHANNELS * (SENSORHAL_NAME_SIZE + 2)] = "";
    size_t count = 0;

    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        const size_t used = strlen(names);
        char known[SENSORHAL_NAME_SIZE];

        if (sensorhal_device_has_action(deed->device, channel, deed->action) &&
            sensorhal_device_channel_name(deed->device, channel, known)) {
            snprintf(names + used, sizeof names - used, "%s%s", count++ == 0 ? "" : ", ", known);
            deed->channel = channel;
        }
    }
    if (count == 0)
        return report_failure(EXIT_FAILED, "%s has no action %s; \"sensorhal info\" lists its own",
                              device, action);
    if (*name == '\0' && count > 1)
        return report_failure(EXIT_USAGE, "%s: name the channel for %s: %s", device, action, names);
    if (*name != '\0' && sensorhal_device_find_channel(deed->device, name, &deed->channel,
                                                       &deed->error) != SENSORHAL_OK)
        return report_error(&deed->error);
    if (!sensorhal_device_has_action(deed->device, deed->channel, deed->action))
        return report_failure(EXIT_FAILED, "%s: %s is an action of %s, not of %s", device, action,
                              names, name);
    return EXIT_DONE;
}

static int confirm_zero(const struct invocation *call, const struct deed *deed)
{
    char channel[SENSORHAL_NAME_SIZE] = "";
    sensorhal_identity identity;

    sensorhal_device_get_identity(deed->device, &identity);
    sensorhal_device_channel_name(deed->device, deed->channel, channel);
    return prompt_confirm(call,
                          "This changes the calibration of %s (%s, serial %s): what %s reads now "
                          "becomes its zero.",
                          sensorhal_device_name(deed->device), identity.model, identity.serial,
                          channel);
}

/* For a failure that has been reported, and came before the library was asked to act. */
static int give_up(sensorhal_action action, int status)
{
    return action == SENSORHAL_STOP ? report_failure(status, "nothing was stopped") : status;
}

static int act_on_one(const struct invocation *call, const struct selection *selection,
                      sensorhal_action action)
{
    struct chosen_device *chosen;
    const char *channel = "";
    int status = call->arguments[1]
                     ? selection_split(selection, call->arguments[1], &chosen, &channel)
                     : selection_only(selection, &chosen);

    if (status != EXIT_DONE)
        return give_up(action, status);

    struct deed deed = {.device = chosen->device, .channel = BOARD, .action = action};
    /* A stop goes out even to a device that does not answer. */
    if (action != SENSORHAL_STOP || !may_have_stop(deed.device) ||
        (*channel != '\0' && strcmp(channel, "board") != 0)) {
        const bool of_board =
            *channel == '\0' && (action == SENSORHAL_SAVE || action == SENSORHAL_RESET);

        status = of_board ? selection_connect(chosen) : selection_connect_fully(chosen);
        if (status == EXIT_DONE)
            status = choose_channel(channel, &deed);
    }
    if (status == EXIT_DONE && action == SENSORHAL_ZERO)
        status = confirm_zero(call, &deed);
    if (status != EXIT_DONE)
        return give_up(action, status);
    interrupt_catch();
    perform(&deed);
    /* A stop does not ask first what the device of -p is. */
    if (action == SENSORHAL_STOP && !selection->rig && !may_have_stop(deed.device))
        return choose_channel(channel, &deed);
    return print_outcome(call, &deed);
}

static int run_do(const struct invocation *call)
{
    struct selection selection;
    sensorhal_action action;
    sensorhal_error error;

    if (sensorhal_action_find(call->arguments[0], &action, &error) != SENSORHAL_OK)
        return report_error(&error);

    int status = action == SENSORHAL_STOP ? selection_declare(call, &selection)
                                          : selection_open_lazily(call, &selection);
    if (status == EXIT_DONE && action == SENSORHAL_STOP) {
        /* Ctrl-C from a user in a hurry must not keep the stop from going out. */
        interrupt_set_buses(NULL, 0);
        interrupt_catch();
    }
    if (status == EXIT_DONE)
        status = action == SENSORHAL_STOP && selection.qualified && !call->arguments[1]
                     ? stop_rig(call, &selection)
                     : act_on_one(call, &selection, action);
    else
        give_up(action, status);
    selection_close(&selection);
    return status;
}

const struct command do_command = {
    .name = "do",
    .summary = "Start an action: stop, reset, save, zero or reset-peaks",
    .arguments = "ACTION [CHANNEL]",
    .help = "  stop         Switch all outputs off now. Never asks.\n"
            "  reset        Restart the device, and wait until it is back.\n"
            "  save         Save the settings to flash, and wait until that is done.\n"
            "  zero         Take the channel's present reading as zero. Asks first.\n"
            "  reset-peaks  Set the channel's min and max to its present reading.\n"
            "\n"
            "CHANNEL may be left out where only one has the action. With -c it starts with the "
            "device's name, or is that name alone. A stop with -c and no device goes to every "
            "device that has one, and carries on past those that fail.",
    .examples = "sensorhal do -c rig.ini stop\n"
                "sensorhal do -c rig.ini save oven\n"
                "sensorhal do -p /dev/ttyUSB0 -a msp:0x40 zero p1",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run_do,
    .rank = 50,
};
