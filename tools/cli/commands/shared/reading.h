/* How a point's sample is shown, to a person and as JSON. */
#ifndef TOOLS_CLI_COMMANDS_SHARED_READING_H
#define TOOLS_CLI_COMMANDS_SHARED_READING_H

#include "tools/cli/arguments/points.h"

#include <jansson.h>

/* Returns whether the sample has a value: it is good or uncertain. */
bool sample_has_value(const sensorhal_sample *sample);

/* Returns the value's name, or its significant digits in `text`, or "-" if there is no value. */
const char *reading_text(const struct chosen_point *point, char text[SENSORHAL_NUMBER_SIZE]);

/* Reports why a point may be absent. Returns the exit status. */
int reading_report_absent(const struct chosen_point *point);

/* Returns a new object with device, point, value, unit, quality and time. */
json_t *reading_json(const struct chosen_point *point);

/* Prints the points as a table, or as JSON lines. Returns an exit status. */
int readings_print(const struct chosen_point *points, size_t count, bool json);

#endif
