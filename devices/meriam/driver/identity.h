/* What a module and its sensors tell of themselves, for programs and in words. */
#ifndef DEVICES_MERIAM_DRIVER_IDENTITY_H
#define DEVICES_MERIAM_DRIVER_IDENTITY_H

#include "devices/meriam/driver/meriam.h"

sensorhal_status meriam_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                                void *user);

#endif
