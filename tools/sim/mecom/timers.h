/* What a simulated device is to do later. */
#ifndef TOOLS_SIM_MECOM_TIMERS_H
#define TOOLS_SIM_MECOM_TIMERS_H

#include "tools/sim/mecom/device.h"

void device_arm(struct mecom_device *device, enum timer timer, int64_t delay);

#endif
