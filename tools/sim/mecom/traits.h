/* What a simulated device's family and firmware make of it. */
#ifndef TOOLS_SIM_MECOM_TRAITS_H
#define TOOLS_SIM_MECOM_TRAITS_H

#include "tools/sim/mecom/device.h"

uint32_t device_edition(const struct mecom_device *device);
bool device_is_later_ldd(const struct mecom_device *device);
bool device_is_old_tec(const struct mecom_device *device);

/* It saves each change by itself, unless parameter 108 is 1. */
bool device_has_autosave(const struct mecom_device *device);

/* It takes a new address only when it starts. */
bool device_defers_address(const struct mecom_device *device);

#endif
