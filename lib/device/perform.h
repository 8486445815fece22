/* Trying a change, and the blocking calls that try it until it has ended. */
#ifndef LIB_DEVICE_PERFORM_H
#define LIB_DEVICE_PERFORM_H

#include "lib/device/change.h"

/* Takes and releases the bus. If it sets `retry_ns`, the result is that of giving up now. */
sensorhal_status change_try(struct change *change, struct turn *turn);

/* Tries until it has ended, and ends it. */
sensorhal_status change_carry_out(struct change *change, struct turn *turn);

#endif
