/* sensorhal msp points: the values that a field recalibration asks to have applied. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/msp/instrument.h"
#include "tools/cli/commands/msp/msp.h"
#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/table.h"
#include "tools/common/json.h"

#include <stdlib.h>
#include <string.h>

enum { POINTS_MAX = 256 };

/* By the point's number less one. */
struct plan {
    size_t count;
    sensorhal_msp_point points[POINTS_MAX];
    bool moves[POINTS_MAX];
    double values[POINTS_MAX];
};

static sensorhal_status go_to_point(struct instrument *instrument, sensorhal_msp_recal *recal,
                                    struct plan *plan, size_t index)
{
    sensorhal_status status =
        index > 0 ? sensorhal_msp_recal_next(recal, &instrument->error) : SENSORHAL_OK;

    if (status == SENSORHAL_OK && plan->moves[index])
        status = sensorhal_msp_recal_save(recal, plan->values[index], &instrument->error);
    sensorhal_msp_recal_get_point(recal, &plan->points[index]);
    plan->count = (size_t)plan->points[index].count;
    return status;
}

/* The instrument shows its points only within a recalibration, which a mere look then aborts. */
static int walk(struct instrument *instrument, struct plan *plan, bool store)
{
    sensorhal_msp_recal *recal;
    sensorhal_status outcome =
        sensorhal_msp_recal_start(instrument->device, instrument->channels[0], SENSORHAL_MSP_VIEW,
                                  instrument->procedure, &recal, &instrument->error);

    if (outcome != SENSORHAL_OK)
        return report_error(&instrument->error);
    plan->count = 1;
    for (size_t i = 0; i < plan->count && outcome == SENSORHAL_OK && !interrupted(); i++)
        outcome = go_to_point(instrument, recal, plan, i);

    const bool stores = store && outcome == SENSORHAL_OK && !interrupted();
    if (stores)
        outcome = sensorhal_msp_recal_finish(recal, SENSORHAL_MSP_AS_BEFORE, &instrument->error);

    int status = instrument_check(instrument, outcome);
    if (interrupted() && !(stores && outcome == SENSORHAL_OK))
        status = EXIT_INTERRUPTED;

    const bool may_be_stored =
        stores && (outcome == SENSORHAL_OK || outcome == SENSORHAL_E_UNCONFIRMED);
    return exit_status_worst(status, recal_give_up(instrument, recal, !store || may_be_stored));
}

static int plan_move(struct instrument *instrument, struct plan *plan, const char *text)
{
    const struct invocation *const call = instrument->call;
    char *rest;
    const unsigned long number = strtoul(text, &rest, 10);

    if (number < 1 || number > plan->count)
        return usage_error(call, "\"%s\": %s has the points 1 to %zu", text, instrument->names[0],
                           plan->count);

    const sensorhal_msp_point *const point = &plan->points[number - 1];
    double *const value = &plan->values[number - 1];
    if (plan->moves[number - 1])
        return usage_error(call, "point %lu is given twice", number);
    if (!quantity_parse(rest + 1, point->unit, value, &instrument->error))
        return usage_error(call, "\"%s\": %s", text, instrument->error.message);
    /* The limits are floats, and a user may give one back as it was shown. */
    if ((float)*value < (float)point->minimum || (float)*value > (float)point->maximum)
        return report_failure(
            EXIT_FAILED, "\"%s\" is out of range: point %lu may be from %s to %s %s", text, number,
            NUMBER_TEXT(point->minimum), NUMBER_TEXT(point->maximum), point->unit);
    plan->moves[number - 1] = true;
    return EXIT_DONE;
}

static int confirm(const struct instrument *instrument, const struct plan *plan)
{
    char moves[640] = "";

    for (size_t i = 0, used = 0; i < plan->count; i++, used = strlen(moves)) {
        if (plan->moves[i])
            snprintf(moves + used, sizeof moves - used, "%spoint %zu from %s to %s %s",
                     used == 0 ? "" : ", ", i + 1, NUMBER_TEXT(plan->points[i].apply),
                     NUMBER_TEXT(plan->values[i]), plan->points[i].unit);
    }
    return prompt_confirm(instrument->call,
                          "This changes the points at which %s on %s is recalibrated: %s.",
                          instrument->names[0], instrument->title, moves);
}

static int print(const struct instrument *instrument, const struct plan *plan)
{
    struct table table = {.layout = "rrrrrl"};
    int status = EXIT_DONE;

    if (!instrument->call->json)
        table_row(&table, (const char *[]){"POINT", "APPLY", "MIN", "MAX", "MAX ERROR", "UNIT"});
    for (size_t i = 0; i < plan->count && status == EXIT_DONE; i++) {
        const sensorhal_msp_point *const point = &plan->points[i];

        if (instrument->call->json)
            status = instrument_print(
                instrument, 0,
                json_pack("{s:i, s:o, s:o, s:o, s:o, s:s}", "number", point->number, "apply",
                          to_json_number(point->apply), "min", to_json_number(point->minimum),
                          "max", to_json_number(point->maximum), "max_error",
                          to_json_number(point->max_error), "unit", point->unit));
        else
            table_row(&table,
                      (const char *[]){NUMBER_TEXT(point->number), NUMBER_TEXT(point->apply),
                                       NUMBER_TEXT(point->minimum), NUMBER_TEXT(point->maximum),
                                       NUMBER_TEXT(point->max_error), point->unit});
    }
    return exit_status_worst(status, table_print(&table, stdout));
}

static int view_or_move(struct instrument *instrument, void *context)
{
    const struct invocation *const call = instrument->call;
    struct plan *const plan = context;

    interrupt_catch();

    int status = walk(instrument, plan, false);
    for (size_t i = 1; i < call->argument_count && status == EXIT_DONE; i++)
        status = plan_move(instrument, plan, call->arguments[i]);
    if (status == EXIT_DONE && call->argument_count > 1)
        status = confirm(instrument, plan);
    if (status == EXIT_DONE && call->argument_count > 1)
        status = walk(instrument, plan, true);
    return status == EXIT_DONE ? print(instrument, plan) : status;
}

static int run_points(const struct invocation *call)
{
    struct plan plan = {0};

    for (size_t i = 1; i < call->argument_count; i++) {
        const char *const text = call->arguments[i];
        const size_t digits = strspn(text, "0123456789");

        if (digits == 0 || text[digits] != '=')
            return usage_error(call, "write a change as NUMBER=VALUE, such as 2=55, and not \"%s\"",
                               text);
    }
    return instrument_run(call, 1, view_or_move, &plan);
}

const struct command msp_points_command = {
    .name = "points",
    .summary = "Show or move the points of a field recalibration",
    .arguments = "CHANNEL [NUMBER=VALUE...]",
    .help = "Shows what each point asks to have applied, between which limits that may lie, and "
            "how far the reading may be from it. A VALUE is in the instrument's unit unless it "
            "names another. Moving points asks first, and moves all of them or none.",
    .examples = "sensorhal msp points -p /dev/ttyUSB0 p1\n"
                "sensorhal msp points -p /dev/ttyUSB0 p1 2=55 3=6.5bar",
    .options = (const struct command_option[]){PROCEDURE_OPTION, {0}},
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_points,
};
