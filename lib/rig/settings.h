/* The [gateway] and [mqtt] sections. */
#ifndef LIB_RIG_SETTINGS_H
#define LIB_RIG_SETTINGS_H

#include "lib/rig/rig.h"

/* Checks what the keys of [gateway] and [mqtt] say together, and reads the access lists. */
sensorhal_status rig_read_settings(sensorhal_rig *rig, sensorhal_error *error);

/* Checks a [bus] section's "service", once all buses and devices have been added. */
sensorhal_status rig_check_service(sensorhal_rig *rig, const struct section *section,
                                   sensorhal_error *error);

#endif
