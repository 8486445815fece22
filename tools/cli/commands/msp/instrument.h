/* What the msp subcommands share. Each call that returns an int returns an exit status. */
#ifndef TOOLS_CLI_COMMANDS_MSP_INSTRUMENT_H
#define TOOLS_CLI_COMMANDS_MSP_INSTRUMENT_H

#include "tools/cli/arguments/command.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"

#include <sensorhal/msp.h>

enum { INSTRUMENT_CHANNELS = 3, ALL_ARGUMENTS = -1 };

#define PROCEDURE_OPTION                                                                        \
    {                                                                                           \
        "procedure", 0, "N", "The instrument's number for the recalibration (default 0)", false \
    }

struct instrument {
    const struct invocation *call;
    sensorhal_device *device;
    char title[160]; /* "inlet (EPI, serial 1064)" */
    int procedure;   /* From PROCEDURE_OPTION. */

    /* The channels that were named or, if none was, all that measure. */
    size_t count;
    int channels[INSTRUMENT_CHANNELS];
    char names[INSTRUMENT_CHANNELS][SENSORHAL_NAME_SIZE];

    sensorhal_error error; /* For any call to use. */
};

typedef int instrument_fn(struct instrument *instrument, void *context);

/*
 * Opens the chosen device and has `work` done on it. The first `named` arguments, or with
 * ALL_ARGUMENTS all, are channels as far as they are given. With 0 there are no channels.
 */
int instrument_run(const struct invocation *call, int named, instrument_fn *work, void *context);

/* Reports `instrument->error` unless the status is SENSORHAL_OK. */
int instrument_check(const struct instrument *instrument, sensorhal_status status);

/* Prints a JSON line of "device", "channel" and then `fields`, which it releases. */
int instrument_print(const struct instrument *instrument, size_t index, json_t *fields);

/* Reads "50" or "3.4 bar" as a value in `unit`. Fills in `error` and returns false if it is none.
 */
bool quantity_parse(const char *text, const char *unit, double *value, sensorhal_error *error);

/* Writes a value with the instrument's count of decimals, or "-" for NaN. Returns `text`. */
const char *digits_format(double value, int decimals, char text[SENSORHAL_NUMBER_SIZE]);

/* Returns a number's few digits as a float, in storage that lasts to the end of the block. */
#define NUMBER_TEXT(value) sensorhal_number_format(value, 0, (char[SENSORHAL_NUMBER_SIZE]){0})
#define DIGITS_TEXT(value, decimals) \
    digits_format(value, decimals, (char[SENSORHAL_NUMBER_SIZE]){0})

/* Aborts and closes a recalibration. Says so unless `quietly`, and always if the abort fails. */
int recal_give_up(struct instrument *instrument, sensorhal_msp_recal *recal, bool quietly);

#endif
