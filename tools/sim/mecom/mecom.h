/* Simulated Meerstetter devices, as a line sees them. */
#ifndef TOOLS_SIM_MECOM_MECOM_H
#define TOOLS_SIM_MECOM_MECOM_H

#include "tools/sim/model/device.h"

enum { SIM_MECOM_BUSY = 2 };

struct sim_family;

extern const struct sim_family sim_tec;
extern const struct sim_family sim_ldd1321;
extern const struct sim_family sim_rmm1182;
extern const struct sim_family sim_ldd130x;
extern const struct sim_family sim_ldd112x;

/* Returns NULL when out of memory. */
struct sim_device *sim_mecom_create(const struct sim_family *family, uint8_t address,
                                    const struct sim_origin *origin);

/* Returns a device that has no parameters yet, or NULL when out of memory. */
struct mecom_device *device_make(const struct sim_family *family, uint8_t address,
                                 const struct sim_origin *origin);

#endif
