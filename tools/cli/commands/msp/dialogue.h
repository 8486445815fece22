/* Asking a technician what is being applied, with the live reading above the question. */
#ifndef TOOLS_CLI_COMMANDS_MSP_DIALOGUE_H
#define TOOLS_CLI_COMMANDS_MSP_DIALOGUE_H

#include "tools/cli/commands/msp/instrument.h"

/* What was applied, and what the instrument read just after the technician said so. */
struct observation {
    double applied; /* NaN if the technician gave up, or the input ended. */
    sensorhal_msp_measurement reading;
};

/* Prints a line on standard error, made safe for a terminal. */
void dialogue_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/*
 * Asks until it gets a value, or an empty line for `usual`, or "q". Returns an exit status, and has
 * reported a failure to read the instrument.
 */
int dialogue_observe(struct instrument *instrument, double usual, const char *unit,
                     struct observation *observation);

/* Reads the instrument's first chosen channel. Returns an exit status. */
int dialogue_read(struct instrument *instrument, sensorhal_msp_measurement *reading);

#endif
