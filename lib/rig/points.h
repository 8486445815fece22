/* The keys of a [device] section that are about its points. */
#ifndef LIB_RIG_POINTS_H
#define LIB_RIG_POINTS_H

#include "lib/rig/rig.h"

/* Gives a new device its user points, units, limits, and polled and writable points. */
sensorhal_status rig_set_up_points(const struct document *document, const struct section *section,
                                   sensorhal_device *device, sensorhal_error *error);

#endif
