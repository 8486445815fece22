/* From a [device] section to a device. */
#ifndef LIB_RIG_DEVICES_H
#define LIB_RIG_DEVICES_H

#include "lib/rig/rig.h"

sensorhal_status rig_add_device(sensorhal_rig *rig, const struct section *section,
                                sensorhal_error *error);

/* Warns if a device's watchdog may trip on its line. All the devices have been added. */
sensorhal_status rig_review_watchdog(sensorhal_rig *rig, const struct section *section,
                                     sensorhal_error *error);

#endif
