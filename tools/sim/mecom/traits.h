/* What a simulated device's family and firmware make of it. */
#ifndef TOOLS_SIM_MECOM_TRAITS_H
#define TOOLS_SIM_MECOM_TRAITS_H

#include "tools/sim/mecom/device.h"

uint32_t device_edition(const struct mecom_device *device);
bool device_is_later_ldd(const struct mecom_device *device);
bool device_is_old_tec(const struct mecom_device *device);

#endif
