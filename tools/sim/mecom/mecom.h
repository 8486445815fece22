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

/*
 * For a model that has a device as the first member of its own allocation. The second gives it its
 * parameters, or else destroys it and returns NULL.
 */
void device_init(struct mecom_device *device, const struct sim_family *family, uint8_t address,
                 const struct sim_origin *origin);
struct sim_device *device_equip(struct mecom_device *device);

/* These are parts of its sim_model. */
void device_freeze(struct sim_device *base);
void device_commit(struct sim_device *base);
void device_destroy(struct sim_device *base);

#endif
