/* What a simulated device's family and firmware make of it. */
#include "tools/sim/mecom/traits.h"

#include "tools/sim/mecom/device.h"

uint32_t device_edition(const struct mecom_device *device)
{
    return device->edition != 0 ? device->edition : device->firmware;
}

bool device_is_later_ldd(const struct mecom_device *device)
{
    return device->family == &sim_ldd1321 && device_edition(device) >= LATER_LDD;
}

bool device_is_old_tec(const struct mecom_device *device)
{
    return device->family == &sim_tec && device_edition(device) < MODERN_FIRMWARE;
}

bool device_has_autosave(const struct mecom_device *device)
{
    return device_is_old_tec(device) || device->family == &sim_ldd112x ||
           (device->family == &sim_ldd130x && device_edition(device) < LDD130X_WITHOUT_AUTOSAVE);
}

bool device_defers_address(const struct mecom_device *device)
{
    return device_is_later_ldd(device) ||
           (device->family == &sim_ldd130x && device_edition(device) >= 210);
}
