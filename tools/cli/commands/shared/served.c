/* Which of a rig's devices Modbus clients can reach. */
#include "tools/cli/commands/shared/served.h"

bool is_served(const sensorhal_rig *rig, const sensorhal_device *device)
{
    bool served = sensorhal_device_has_modbus_unit(device);
    const sensorhal_table *table;
    const sensorhal_table_entry *entry;

    for (size_t i = 0; !served && (table = sensorhal_rig_table(rig, i)); i++) {
        for (size_t j = 0; !served && (entry = sensorhal_table_at(table, j)); j++)
            served = entry->device == device;
    }
    return served;
}
