/* sensorhal msp measure: readings just as the instrument gives them. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/msp/instrument.h"
#include "tools/cli/commands/msp/msp.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/table.h"
#include "tools/common/json.h"

static int print_json(const struct instrument *instrument, size_t index,
                      const sensorhal_msp_measurement *is)
{
    const bool bad = is->quality == SENSORHAL_BAD;

    return instrument_print(
        instrument, index,
        json_pack("{s:o, s:s, s:s, s:o, s:o, s:o, s:o, s:o, s:o, s:i, s:s}", "value",
                  to_json_number(is->value), "unit", is->unit, "quality",
                  sensorhal_quality_name((sensorhal_quality)is->quality), "time",
                  to_json_time(is->time_ns), "min", to_json_number(is->minimum), "max",
                  to_json_number(is->maximum), "scaled",
                  is->scaled < 0 ? json_null() : json_integer(is->scaled), "accuracy_decimals",
                  bad ? json_null() : json_integer(is->accuracy_decimals), "precision_decimals",
                  bad ? json_null() : json_integer(is->precision_decimals), "status", is->status,
                  "status_text", sensorhal_msp_code_text(is->status)));
}

static void add_row(struct table *table, const char *name, int mode,
                    const sensorhal_msp_measurement *is)
{
    const bool peaks = mode >= SENSORHAL_MSP_PEAKS;
    const char *const quality = sensorhal_quality_name((sensorhal_quality)is->quality);

    table_cell(table, "%s", name);
    table_cell(table, "%s", DIGITS_TEXT(is->value, is->precision_decimals));
    table_cell(table, "%s", is->unit);
    table_cell(table, "%s", DIGITS_TEXT(is->value, is->accuracy_decimals));
    table_cell(table, "%s", peaks ? DIGITS_TEXT(is->minimum, is->precision_decimals) : "");
    table_cell(table, "%s", peaks ? DIGITS_TEXT(is->maximum, is->precision_decimals) : "");
    table_cell(table, "%s",
               mode != SENSORHAL_MSP_SCALED ? ""
               : is->scaled < 0             ? "-"
                                            : NUMBER_TEXT(is->scaled));
    if (is->status == SENSORHAL_MSP_GOOD)
        table_cell(table, "%s", quality);
    else
        table_cell(table, "%s: %s", quality, sensorhal_msp_code_text(is->status));
}

static int print_table(const struct instrument *instrument, int mode,
                       const sensorhal_msp_measurement *measurements)
{
    const bool peaks = mode >= SENSORHAL_MSP_PEAKS;
    struct table table = {.layout = "lrurrrrl"};

    table_row(&table, (const char *[]){"CHANNEL", "VALUE", "", "ACCURATE", peaks ? "MIN" : "",
                                       peaks ? "MAX" : "",
                                       mode == SENSORHAL_MSP_SCALED ? "SCALED" : "", "QUALITY"});
    for (size_t i = 0; i < instrument->count; i++)
        add_row(&table, instrument->names[i], mode, &measurements[i]);
    return table_print(&table, stdout);
}

static int measure(struct instrument *instrument, void *context)
{
    const int mode = *(const int *)context;
    sensorhal_msp_measurement measurements[INSTRUMENT_CHANNELS];

    interrupt_catch();

    int status = instrument_check(
        instrument,
        sensorhal_msp_measure(instrument->device, (sensorhal_msp_mode)mode, instrument->channels,
                              instrument->count, measurements, &instrument->error));
    if (status != EXIT_DONE)
        return status;
    if (!instrument->call->json)
        status = print_table(instrument, mode, measurements);
    for (size_t i = 0; i < instrument->count; i++) {
        if (instrument->call->json)
            status = exit_status_worst(status, print_json(instrument, i, &measurements[i]));
        if (measurements[i].quality == SENSORHAL_BAD)
            status = exit_status_worst(status, EXIT_FAILED);
    }
    return status;
}

static int run_measure(const struct invocation *call)
{
    /* In the order of sensorhal_msp_mode. */
    static const char *const modes[] = {"plain", "reset-peaks", "peaks", "scaled", NULL};
    int mode = SENSORHAL_MSP_PEAKS;

    if (!option_choice(call, "mode", modes, &mode))
        return EXIT_USAGE;
    return instrument_run(call, ALL_ARGUMENTS, measure, &mode);
}

const struct command msp_measure_command = {
    .name = "measure",
    .summary = "Show readings as the instrument gives them",
    .arguments = "[CHANNEL...]",
    .help = "Measures the channels, all by default, in one request. VALUE has the digits of the "
            "instrument's precision, and ACCURATE those of its accuracy. The exit status is 1 if a "
            "reading is bad.",
    .examples = "sensorhal msp measure -p /dev/ttyUSB0 -a msp:0x40\n"
                "sensorhal msp measure -c rig.ini inlet.p1 --mode scaled --json",
    .options =
        (const struct command_option[]){
            {"mode", 0, "plain|peaks|scaled|reset-peaks",
             "The reading alone; with its minimum and maximum (the default); with those and the "
             "scaled integer; or alone, setting minimum and maximum to it",
             false},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .most_arguments = INSTRUMENT_CHANNELS,
    .run = run_measure,
};
