/* Noticing that a device has restarted. Each call needs the bus. */
#ifndef LIB_DEVICE_RESTART_H
#define LIB_DEVICE_RESTART_H

#include "lib/model/driver.h"

/* Counts and tells what a new opening shows. The opening has not been installed yet. */
void restart_review(sensorhal_device *device, const struct driver *driver, const void *previous,
                    const void *state);

/* Returns a bit for each channel whose enable was on when it was last read. */
unsigned restart_outputs_on(sensorhal_device *device);

/* Where a restart would not show, tells of each of those outputs that has now been read as off. */
void restart_review_outputs(sensorhal_device *device, unsigned were_on);

#endif
