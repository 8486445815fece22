/* Simulated CANopen nodes, as a line sees them. */
#ifndef TOOLS_SIM_CANOPEN_CANOPEN_H
#define TOOLS_SIM_CANOPEN_CANOPEN_H

#include "tools/sim/mecom/mecom.h"

/* Takes a family that has CANopen. Returns NULL when out of memory. */
struct sim_device *sim_canopen_create(const struct sim_family *family, uint8_t id,
                                      const struct sim_origin *origin);

/* Whether the firmware that the settings have given the node has CANopen. */
bool sim_canopen_check(const struct sim_device *base, struct sim_reply *reply);

uint32_t sim_canopen_bitrate(const struct sim_device *base);

/* Whether its controller is on the bus, and acknowledges any frame at that rate. */
bool sim_canopen_acknowledges(const struct sim_device *base, uint32_t bitrate);

#endif
