/* sensorhal msp units and unit: the unit that the instrument itself is set to. */
#include "tools/cli/commands/msp/instrument.h"
#include "tools/cli/commands/msp/msp.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/table.h"
#include "tools/common/json.h"

static int print_json(const struct instrument *instrument, size_t index,
                      const sensorhal_msp_unit *unit, bool selected)
{
    return instrument_print(instrument, index,
                            json_pack("{s:s, s:i, s:o, s:i, s:i, s:i, s:b}", "unit", unit->name,
                                      "index", unit->index, "factor", to_json_number(unit->factor),
                                      "whole_digits", unit->whole_digits, "accuracy_decimals",
                                      unit->accuracy_decimals, "precision_decimals",
                                      unit->precision_decimals, "selected", selected));
}

static int list_channel(struct instrument *instrument, size_t index, struct table *table)
{
    const int channel = instrument->channels[index];
    sensorhal_msp_unit units[SENSORHAL_MSP_UNITS_MAX];
    sensorhal_msp_unit selected;
    size_t count = 0;
    sensorhal_status read =
        sensorhal_msp_get_unit(instrument->device, channel, &selected, &instrument->error);

    if (read == SENSORHAL_OK)
        read = sensorhal_msp_list_units(instrument->device, channel, units, SENSORHAL_MSP_UNITS_MAX,
                                        &count, &instrument->error);

    int status = instrument_check(instrument, read);
    for (size_t i = 0; i < count && status == EXIT_DONE; i++) {
        const sensorhal_msp_unit *const unit = &units[i];
        const bool is_selected = unit->index == selected.index;

        if (instrument->call->json)
            status = print_json(instrument, index, unit, is_selected);
        else
            table_row(table, (const char *[]){instrument->names[index], NUMBER_TEXT(unit->index),
                                              unit->name, NUMBER_TEXT(unit->factor),
                                              NUMBER_TEXT(unit->whole_digits),
                                              NUMBER_TEXT(unit->accuracy_decimals),
                                              NUMBER_TEXT(unit->precision_decimals),
                                              is_selected ? "selected" : ""});
    }
    return status;
}

static int list(struct instrument *instrument, void *unused)
{
    struct table table = {.layout = "lrlrrrrl"};
    int status = EXIT_DONE;

    (void)unused;
    table_row(&table, (const char *[]){"CHANNEL", "INDEX", "UNIT", "FACTOR", "DIGITS", "ACCURACY",
                                       "PRECISION", ""});
    for (size_t i = 0; i < instrument->count && status == EXIT_DONE; i++)
        status = list_channel(instrument, i, &table);
    if (status == EXIT_DONE && !instrument->call->json)
        return table_print(&table, stdout);
    table_clear(&table);
    return status;
}

static sensorhal_status set(struct instrument *instrument, const char *name)
{
    sensorhal_msp_unit unit;
    const sensorhal_status status = sensorhal_msp_find_unit(
        instrument->device, instrument->channels[0], name, &unit, &instrument->error);

    if (status != SENSORHAL_OK)
        return status;
    interrupt_catch();
    return sensorhal_msp_set_unit(instrument->device, instrument->channels[0], unit.index,
                                  &instrument->error);
}

static int get_or_set(struct instrument *instrument, void *unused)
{
    const struct invocation *const call = instrument->call;
    struct table table = {.layout = "ll"};
    int status = call->argument_count == 2
                     ? instrument_check(instrument, set(instrument, call->arguments[1]))
                     : EXIT_DONE;

    (void)unused;
    for (size_t i = 0; i < instrument->count && status == EXIT_DONE; i++) {
        sensorhal_msp_unit unit;

        status = instrument_check(instrument, sensorhal_msp_get_unit(instrument->device,
                                                                     instrument->channels[i], &unit,
                                                                     &instrument->error));
        if (status == EXIT_DONE && call->json)
            status = print_json(instrument, i, &unit, true);
        else if (status == EXIT_DONE)
            table_row(&table, (const char *[]){instrument->names[i], unit.name});
    }
    return exit_status_worst(status, table_print(&table, stdout));
}

static int run_units(const struct invocation *call)
{
    return instrument_run(call, ALL_ARGUMENTS, list, NULL);
}

static int run_unit(const struct invocation *call)
{
    return instrument_run(call, 1, get_or_set, NULL);
}

const struct command msp_units_command = {
    .name = "units",
    .summary = "List the units that the instrument offers",
    .arguments = "[CHANNEL...]",
    .help = "Changes nothing. For pressure, FACTOR is how many of the unit make one psi. DIGITS is "
            "the most that a reading has before the point; ACCURACY and PRECISION count decimals.",
    .examples = "sensorhal msp units -p /dev/ttyUSB0 p1",
    .groups = OPTIONS_DEVICE,
    .most_arguments = INSTRUMENT_CHANNELS,
    .run = run_units,
};

const struct command msp_unit_command = {
    .name = "unit",
    .summary = "Show or change the unit that the instrument is set to",
    .arguments = "[CHANNEL [UNIT]]",
    .help = "UNIT is a name or an index from \"sensorhal msp units\". The instrument keeps it. "
            "Points such as p1.pressure do not depend on it: to see one in another unit, use "
            "\"sensorhal get --unit\".",
    .examples = "sensorhal msp unit -p /dev/ttyUSB0\n"
                "sensorhal msp unit -p /dev/ttyUSB0 p1 inW20C",
    .groups = OPTIONS_DEVICE,
    .most_arguments = 2,
    .run = run_unit,
};
