/* From a [bus] section to a bus. */
#ifndef LIB_RIG_BUSES_H
#define LIB_RIG_BUSES_H

#include "lib/rig/rig.h"

/* Each makes the next bus or device from its section. All buses come before any device. */
sensorhal_status rig_add_bus(sensorhal_rig *rig, const struct section *section,
                             sensorhal_error *error);

#endif
