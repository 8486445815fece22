/* Reading a Meriam module. */
#ifndef DEVICES_MERIAM_DRIVER_READ_H
#define DEVICES_MERIAM_DRIVER_READ_H

#include "devices/meriam/driver/meriam.h"

sensorhal_status meriam_verify(struct turn *turn, void *opaque);
sensorhal_status meriam_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings);
int64_t meriam_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns);

#endif
