/* Whether a device can take a change now. */
#ifndef LIB_DEVICE_ADMISSION_H
#define LIB_DEVICE_ADMISSION_H

#include "lib/device/device.h"

/*
 * Like device_attempt(), before a change. If the device cannot take one yet, it fails and gives
 * when to ask again. Otherwise `*retry_ns` is 0.
 */
sensorhal_status device_admit_change(sensorhal_device *device, struct turn *turn,
                                     device_step_fn *step, void *context, int64_t *retry_ns);

#endif
