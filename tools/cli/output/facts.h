/* All that a device tells of itself, as the object that "info --json" prints. */
#ifndef TOOLS_CLI_OUTPUT_FACTS_H
#define TOOLS_CLI_OUTPUT_FACTS_H

#include <jansson.h>
#include <sensorhal.h>

/* Only reads. Returns an exit status, and after success an object that the caller releases. */
int facts_read(sensorhal_device *device, json_t **facts);

/* Returns a new object from the names of a point's values to their numbers. */
json_t *facts_of_labels(sensorhal_device *device, sensorhal_point point);

#endif
