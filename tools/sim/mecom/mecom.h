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

/*
 * These make a device from an audit: one without parameters or NULL, then each line of the file,
 * and then the end. Before that it can only be destroyed.
 */
struct sim_device *sim_mecom_replay(uint8_t address, const struct sim_origin *origin);
bool sim_mecom_learn(struct sim_device *base, char *key, char *value, struct sim_reply *reply);
bool sim_mecom_end_replay(struct sim_device *base, struct sim_reply *reply);

/* Gives a request its `name`. */
void sim_mecom_name(struct sim_request *request);
bool sim_mecom_is_command(const char *name);

#endif
