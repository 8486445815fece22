/* Reading points from a gateway's channel blocks. */
#ifndef LIB_REMOTE_READ_H
#define LIB_REMOTE_READ_H

#include "lib/remote/remote.h"

sensorhal_status remote_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings);

/* Returns the decimal number that a float stands for: 0.1 and not 0.100000001. */
double remote_decimal(float value);

/* Turns a number in the gateway's unit into the point's. */
double remote_convert(const struct remote_point *point, double value);

#endif
