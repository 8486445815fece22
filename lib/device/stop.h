/* A stop. */
#ifndef LIB_DEVICE_STOP_H
#define LIB_DEVICE_STOP_H

#include "lib/device/change.h"

/* One try, for change_try(). Needs the bus. */
sensorhal_status stop_try(struct change *change, struct turn *turn);

#endif
