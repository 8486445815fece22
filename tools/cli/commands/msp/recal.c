/* sensorhal msp recal: guides a technician through a field recalibration. */
#include "tools/cli/commands/msp/msp.h"
#include "tools/cli/commands/msp/record.h"
#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/interrupt.h"
#include "tools/common/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void explain_rejection(const sensorhal_error *error)
{
    dialogue_say("  Rejected: %s. Try again.", error->device_code != 0
                                                   ? sensorhal_msp_code_text(error->device_code)
                                                   : "no point can have that value");
}

static int take_point(struct instrument *instrument, sensorhal_msp_recal *recal,
                      const sensorhal_msp_point *point, struct observation *seen)
{
    dialogue_say("Point %d of %d: apply %s %s, or anything from %s to %s.", point->number,
                 point->count, NUMBER_TEXT(point->apply), point->unit, NUMBER_TEXT(point->minimum),
                 NUMBER_TEXT(point->maximum));
    dialogue_say("  The reading may be off by up to %s %s.", NUMBER_TEXT(point->max_error),
                 point->unit);
    for (;;) {
        const int status = dialogue_observe(instrument, point->apply, point->unit, seen);

        if (status != EXIT_DONE || isnan(seen->applied))
            return status != EXIT_DONE ? status : EXIT_FAILED;

        const sensorhal_status saved =
            sensorhal_msp_recal_save(recal, seen->applied, &instrument->error);
        if (saved != SENSORHAL_E_RANGE)
            return instrument_check(instrument, saved);
        explain_rejection(&instrument->error);
    }
}

static int take_points(struct instrument *instrument, sensorhal_msp_recal *recal,
                       struct record *record)
{
    dialogue_say("At each point, wait for a steady reading. Then press Enter, or first type the");
    dialogue_say("value that is really applied. Ctrl-C or q aborts, and changes nothing.");
    for (;;) {
        struct record_point *const entry = &record->points[record->count++];
        sensorhal_msp_point point;

        sensorhal_msp_recal_get_point(recal, &point);
        memcpy(record->unit, point.unit, sizeof record->unit);
        entry->asked = point.apply;
        entry->after.applied = NAN;

        int status = take_point(instrument, recal, &point, &entry->before);
        if (interrupted())
            return EXIT_INTERRUPTED;
        if (status != EXIT_DONE || point.number >= point.count)
            return status;
        status = instrument_check(instrument, sensorhal_msp_recal_next(recal, &instrument->error));
        if (status != EXIT_DONE)
            return status;
    }
}

/* The handle is closed afterwards, whatever has happened. */
static int perform(struct instrument *instrument, sensorhal_msp_recal *recal, struct record *record)
{
    sensorhal_status stored = SENSORHAL_E_CANCELLED;
    int status = take_points(instrument, recal, record);

    if (status == EXIT_DONE)
        status = prompt_confirm(instrument->call, "All points are taken. The new calibration is "
                                                  "now to be stored, and applied.");
    if (status == EXIT_DONE && !interrupted()) {
        stored = sensorhal_msp_recal_finish(recal, SENSORHAL_MSP_ENABLE, &instrument->error);
        status = instrument_check(instrument, stored);
    }
    if (stored == SENSORHAL_OK) {
        sensorhal_msp_recal_close(recal);
        return EXIT_DONE;
    }
    status = exit_status_worst(status,
                               recal_give_up(instrument, recal, stored == SENSORHAL_E_UNCONFIRMED));
    if (stored == SENSORHAL_E_UNCONFIRMED)
        report("%s has either its old calibration or the whole new one; check it against the "
               "reference",
               instrument->names[0]);
    return interrupted() ? EXIT_INTERRUPTED : status;
}

/* The last point is still applied, so the check goes from there back to the first. */
static int check_points(struct instrument *instrument, struct record *record)
{
    int status = EXIT_DONE;

    dialogue_say("Stored. For the record, go through the points once more; q skips the rest.");
    for (size_t i = record->count; i-- > 0 && status == EXIT_DONE;) {
        struct record_point *const point = &record->points[i];
        struct observation seen;

        dialogue_say("Check of point %zu: apply %s %s.", i + 1, NUMBER_TEXT(point->before.applied),
                     record->unit);
        status = dialogue_observe(instrument, point->before.applied, record->unit, &seen);
        if (status != EXIT_DONE || isnan(seen.applied))
            break;
        point->after = seen;
    }
    if (status != EXIT_DONE)
        report("the check is cut short, but the new calibration is stored");
    return status;
}

static int recalibrate(struct instrument *instrument, void *context)
{
    const int channel = instrument->channels[0];
    struct record *const record = context;
    sensorhal_msp_recal *recal;

    if (sensorhal_msp_get_recal_state(instrument->device, channel, &record->was_enabled,
                                      &instrument->error) != SENSORHAL_OK)
        return report_error(&instrument->error);

    int status = prompt_confirm(instrument->call,
                                "This replaces the field recalibration of %s on %s. It needs a "
                                "reference to apply known values with.",
                                instrument->names[0], instrument->title);
    if (status != EXIT_DONE)
        return status;
    interrupt_catch();
    if (sensorhal_msp_recal_start(instrument->device, channel, SENSORHAL_MSP_PERFORM,
                                  instrument->procedure, &recal,
                                  &instrument->error) != SENSORHAL_OK)
        return report_error(&instrument->error);
    status = perform(instrument, recal, record);
    if (status != EXIT_DONE)
        return status;
    record->time_ns = utc_ns();
    status = check_points(instrument, record);
    return exit_status_worst(status, record_print(instrument, record));
}

static int run_recal(const struct invocation *call)
{
    struct record *const record = calloc(1, sizeof *record);
    const int status =
        record ? instrument_run(call, 1, recalibrate, record) : report_out_of_memory();

    free(record);
    return status;
}

const struct command msp_recal_command = {
    .name = "recal",
    .summary = "Recalibrate a channel against a reference, point by point",
    .arguments = "CHANNEL",
    .help = "For each point it shows what to apply, the limits and the live reading. Press Enter, "
            "or first type the value that is really applied, with a unit if that is not the "
            "instrument's. A rejected point can be tried again. Nothing is stored before the last "
            "question, and Ctrl-C, q or an error aborts on the instrument.\n"
            "\n"
            "It then offers to go through the points once more, and prints a record of the "
            "readings before and after. Only the record goes to standard output. Without a "
            "terminal it needs --yes, and reads its answers from standard input.",
    .examples = "sensorhal msp recal -p /dev/ttyUSB0 p1 >record.txt",
    .options = (const struct command_option[]){PROCEDURE_OPTION, {0}},
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_recal,
};
