/* Which of a rig's devices Modbus clients can reach. */
#ifndef TOOLS_CLI_COMMANDS_SHARED_SERVED_H
#define TOOLS_CLI_COMMANDS_SHARED_SERVED_H

#include <sensorhal/table.h>

/* Returns whether the device has a unit, or a tag in a table. */
bool is_served(const sensorhal_rig *rig, const sensorhal_device *device);

#endif
