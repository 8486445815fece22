/* From a [table] section to a table. */
#ifndef LIB_RIG_TABLES_H
#define LIB_RIG_TABLES_H

#include "lib/rig/rig.h"

/* All the devices have been added. */
sensorhal_status rig_add_table(sensorhal_rig *rig, const struct section *section,
                               sensorhal_error *error);

void rig_free_tables(sensorhal_rig *rig);

#endif
