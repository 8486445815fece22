/* Actions: reset, save, zero and the like, and the acceptance of a stop. */
#ifndef LIB_DEVICE_ACT_H
#define LIB_DEVICE_ACT_H

#include "lib/device/change.h"

/* Checks what can be checked without the device. After success, change_end() must follow. */
sensorhal_status change_from_action(struct change *change, int channel, sensorhal_action action,
                                    sensorhal_error *error);

/* One try, for change_try(). Needs the bus. */
sensorhal_status act_try(struct change *change, struct turn *turn);

#endif
