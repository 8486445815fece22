/* Checking and writing setpoints. */
#ifndef LIB_DEVICE_WRITE_H
#define LIB_DEVICE_WRITE_H

#include "lib/device/change.h"
#include "lib/model/layout.h"

/* Checks what can be checked without the device. After success, change_end() must follow. */
sensorhal_status change_from_write(struct change *change, const sensorhal_point *points,
                                   const double *values, size_t count, sensorhal_error *error);

/* One try, for change_try(). Needs the bus. */
sensorhal_status write_try(struct change *change, struct turn *turn);

/* Allows for the rounding of a 32-bit float. */
bool range_holds(struct range range, double value);

#endif
