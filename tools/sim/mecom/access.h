/* What a host's read or write of a parameter does, by whichever protocol it comes. */
#ifndef TOOLS_SIM_MECOM_ACCESS_H
#define TOOLS_SIM_MECOM_ACCESS_H

#include "tools/sim/mecom/device.h"

/* Whether its value tells the device from another, or from itself before a restart. */
bool access_identifies(const struct slot *slot);

bool access_in_range(const struct mecom_device *device, const struct parameter *row, uint64_t bits);
enum refusal access_write(struct mecom_device *device, struct slot *slot, uint64_t bits);

#endif
