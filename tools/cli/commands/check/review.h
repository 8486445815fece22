/* What can be told about a valid rig without touching it: its lines' load, and doubtful settings.
 */
#ifndef TOOLS_CLI_COMMANDS_CHECK_REVIEW_H
#define TOOLS_CLI_COMMANDS_CHECK_REVIEW_H

#include <sensorhal/table.h>

struct line_load {
    double share; /* Of the line's time, for the devices that have a model and a poll period. */
    size_t devices;
    size_t unknown;  /* How many have no model. */
    size_t flat_out; /* How many are polled as fast as the line allows. */
};

struct line_load review_line(const sensorhal_rig *rig, const sensorhal_bus *bus);

struct device_use {
    bool known; /* Without a model, the counts are not. */
    size_t polled;
    size_t writable; /* Setpoints and actions. */
};

struct device_use review_device(sensorhal_device *device);

/* Returns the address behind the table's last register. */
unsigned review_table_end(const sensorhal_table *table);

typedef void (*warning_fn)(const char *text, void *user);

/* Calls `warn` for each setting that works, but probably not as its author meant. */
void review_rig(const sensorhal_rig *rig, warning_fn warn, void *user);

#endif
