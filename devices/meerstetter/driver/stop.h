/* Stopping a Meerstetter device. */
#ifndef DEVICES_MEERSTETTER_DRIVER_STOP_H
#define DEVICES_MEERSTETTER_DRIVER_STOP_H

#include "devices/meerstetter/driver/family.h"

sensorhal_status mecom_stop(struct turn *turn, struct mecom_state *state);
sensorhal_status mecom_finish_stop(struct turn *turn, void *opaque);

sensorhal_status mecom_stop_unknown(struct turn *turn);

#endif
