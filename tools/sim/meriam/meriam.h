/* Simulated Meriam modules, as a line sees them. */
#ifndef TOOLS_SIM_MERIAM_MERIAM_H
#define TOOLS_SIM_MERIAM_MERIAM_H

#include "tools/sim/model/device.h"

enum { SIM_MSP_BUSY = 1, SIM_MSP_WILDCARD = 0xF0 };

enum sim_module_type { SIM_EPI, SIM_EVI, SIM_COMM, SIM_REPOSITORY, SIM_MODULE_TYPES };

/* `network` is 0 for a bare module. Returns NULL when out of memory. */
struct sim_device *sim_meriam_create(enum sim_module_type type, uint8_t network, uint8_t address,
                                     const struct sim_origin *origin);

#endif
