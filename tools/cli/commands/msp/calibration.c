/* sensorhal msp zero, restore, recal-state and recal-abort: a calibration's changes of one step. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/msp/instrument.h"
#include "tools/cli/commands/msp/msp.h"
#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/terminal.h"

#include <string.h>
#include <strings.h>

/* `what` ends the sentence. From a "yes" on, Ctrl-C has the outcome reported. */
static int confirm(const struct instrument *instrument, const char *what)
{
    char names[INSTRUMENT_CHANNELS * (SENSORHAL_NAME_SIZE + 5)] = "";

    for (size_t i = 0, used = 0; i < instrument->count; i++, used = strlen(names))
        snprintf(names + used, sizeof names - used, "%s%s", i == 0 ? "" : " and ",
                 instrument->names[i]);

    const int status =
        prompt_confirm(instrument->call, "This changes the calibration of %s on %s: %s.", names,
                       instrument->title, what);
    interrupt_catch();
    return status;
}

static int print_done(const struct instrument *instrument, size_t index, const char *action)
{
    if (instrument->call->json)
        return instrument_print(instrument, index, json_pack("{s:s}", "action", action));
    print_line("%s: %s %s done", sensorhal_device_name(instrument->device), action,
               instrument->names[index]);
    return EXIT_DONE;
}

/* Returns the word's index in `words`, which ends with NULL, or -1. */
static int find_word(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++) {
        if (strcasecmp(word, words[i]) == 0)
            return i;
    }
    return -1;
}

static int zero(struct instrument *instrument, void *unused)
{
    int32_t statuses[INSTRUMENT_CHANNELS];
    int status = confirm(instrument, "the present reading becomes the zero");

    (void)unused;
    if (status != EXIT_DONE)
        return status;
    status = instrument_check(instrument,
                              sensorhal_msp_zero(instrument->device, instrument->channels,
                                                 instrument->count, statuses, &instrument->error));
    for (size_t i = 0; i < instrument->count; i++) {
        if (statuses[i] == SENSORHAL_MSP_GOOD)
            status = exit_status_worst(status, print_done(instrument, i, "zero"));
    }
    return status;
}

static int run_zero(const struct invocation *call)
{
    return instrument_run(call, ALL_ARGUMENTS, zero, NULL);
}

static int restore(struct instrument *instrument, void *context)
{
    static const char *const actions[] = {"restore-all", "restore-points", "restore-recal"};
    static const char *const effects[] = {
        "its field recalibration is erased for good, and its points go back to the factory's",
        "the points at which it is recalibrated go back to the factory's",
        "its field recalibration is erased for good",
    };
    const sensorhal_msp_restore_form form = *(const int *)context;
    int status = confirm(instrument, effects[form]);

    if (status == EXIT_DONE)
        status = instrument_check(instrument,
                                  sensorhal_msp_restore(instrument->device, instrument->channels[0],
                                                        form, &instrument->error));
    return status == EXIT_DONE ? print_done(instrument, 0, actions[form]) : status;
}

static int run_restore(const struct invocation *call)
{
    /* In the order of sensorhal_msp_restore_form. */
    int form = find_word(call->arguments[1], (const char *const[]){"all", "points", "recal", NULL});

    if (form < 0)
        return usage_error(call, "restore all, points or recal, and not \"%s\"",
                           call->arguments[1]);
    return instrument_run(call, 1, restore, &form);
}

static int get_or_set_state(struct instrument *instrument, void *context)
{
    const int wanted = *(const int *)context;
    const int channel = instrument->channels[0];
    bool enabled = wanted > 0;
    int status = EXIT_DONE;

    if (wanted >= 0)
        status = confirm(instrument, enabled ? "its field recalibration is applied from now on"
                                             : "its field recalibration is no longer applied");
    if (status != EXIT_DONE)
        return status;
    status = instrument_check(
        instrument, wanted >= 0 ? sensorhal_msp_set_recal_state(instrument->device, channel,
                                                                enabled, &instrument->error)
                                : sensorhal_msp_get_recal_state(instrument->device, channel,
                                                                &enabled, &instrument->error));
    if (status != EXIT_DONE)
        return status;
    if (instrument->call->json)
        return instrument_print(instrument, 0, json_pack("{s:b}", "enabled", enabled));
    print_line("%s  %s", instrument->names[0], enabled ? "on" : "off");
    return EXIT_DONE;
}

static int run_state(const struct invocation *call)
{
    const char *const word = call->arguments[1];
    int wanted = word ? find_word(word, (const char *const[]){"off", "on", NULL}) : -1;

    if (word && wanted < 0)
        return usage_error(call, "the state is on or off, and not \"%s\"", word);
    return instrument_run(call, 1, get_or_set_state, &wanted);
}

static int abort_leftover(struct instrument *instrument, void *unused)
{
    bool found;

    (void)unused;
    interrupt_catch();
    if (sensorhal_msp_abort_leftover(instrument->device, instrument->channels[0],
                                     instrument->procedure, &found,
                                     &instrument->error) != SENSORHAL_OK)
        return report_error(&instrument->error);
    if (instrument->call->json)
        return instrument_print(instrument, 0, json_pack("{s:b}", "aborted", found));
    print_line("%s: %s: %s", sensorhal_device_name(instrument->device), instrument->names[0],
               found ? "the recalibration is aborted" : "no recalibration was under way");
    return EXIT_DONE;
}

static int run_abort(const struct invocation *call)
{
    return instrument_run(call, 1, abort_leftover, NULL);
}

const struct command msp_zero_command = {
    .name = "zero",
    .summary = "Take the present readings of one or more channels as zero",
    .arguments = "CHANNEL...",
    .help = "Like \"sensorhal do zero\", but several channels go in one request. Asks first.",
    .examples = "sensorhal msp zero -p /dev/ttyUSB0 p1 p2",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = INSTRUMENT_CHANNELS,
    .run = run_zero,
};

const struct command msp_restore_command = {
    .name = "restore",
    .summary = "Put a channel's calibration back to the factory's",
    .arguments = "CHANNEL all|points|recal",
    .help = "  recal   Erase the correction that a field recalibration has stored.\n"
            "  points  Restore the values that a recalibration asks to have applied.\n"
            "  all     Do both.\n"
            "\n"
            "This cannot be undone, so it asks first. To set a recalibration aside and keep it, "
            "use \"sensorhal msp recal-state\".",
    .examples = "sensorhal msp restore -p /dev/ttyUSB0 p1 all",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 2,
    .most_arguments = 2,
    .run = run_restore,
};

const struct command msp_recal_state_command = {
    .name = "recal-state",
    .summary = "Show or change whether the field recalibration is applied",
    .arguments = "CHANNEL [on|off]",
    .help = "The stored recalibration is kept either way. A change asks first.",
    .examples = "sensorhal msp recal-state -p /dev/ttyUSB0 p1 off",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run_state,
};

const struct command msp_recal_abort_command = {
    .name = "recal-abort",
    .summary = "Abort a recalibration that was cut off",
    .arguments = "CHANNEL",
    .help = "For when a cable was pulled, or a program killed, in the middle of a recalibration. "
            "The stored calibration stays as it is.",
    .examples = "sensorhal msp recal-abort -p /dev/ttyUSB0 p1",
    .options = (const struct command_option[]){PROCEDURE_OPTION, {0}},
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_abort,
};
