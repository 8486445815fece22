/* What a Meerstetter device tells of its state, in words. */
#ifndef DEVICES_MEERSTETTER_DRIVER_FAULT_H
#define DEVICES_MEERSTETTER_DRIVER_FAULT_H

#include "devices/meerstetter/driver/family.h"

sensorhal_status mecom_fault(struct turn *turn, void *opaque, char *text, size_t size);
sensorhal_status mecom_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                               void *user);

#endif
