/* Changing a Meerstetter device: setpoints, reset, save and the watchdog. */
#ifndef DEVICES_MEERSTETTER_DRIVER_WRITE_H
#define DEVICES_MEERSTETTER_DRIVER_WRITE_H

#include "devices/meerstetter/driver/family.h"

sensorhal_status mecom_limits(struct turn *turn, void *state, sensorhal_point point,
                              struct range *limits);
sensorhal_status mecom_write_point(struct turn *turn, void *opaque, sensorhal_point point,
                                   double value);
sensorhal_status mecom_act(struct turn *turn, void *state, int channel, sensorhal_action action);
sensorhal_status mecom_saved(struct turn *turn, void *opaque, bool *ended);
sensorhal_status mecom_set_watchdog(struct turn *turn, void *opaque, uint32_t watchdog_ms);

#endif
