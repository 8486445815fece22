/* A simulated TEC controller's temperature profiles: loading them with ?LT, and running them. */
#ifndef TOOLS_SIM_MECOM_LOOKUP_TABLE_H
#define TOOLS_SIM_MECOM_LOOKUP_TABLE_H

#include "tools/sim/mecom/call.h"

enum refusal call_load_table(struct call *call);

void table_finish_analysis(struct mecom_device *device);
void table_start(struct mecom_device *device);
void table_step(struct mecom_device *device, uint8_t channel, double seconds);
void table_written(struct mecom_device *device, const struct slot *slot);
bool table_runs(const struct mecom_device *device);
void table_say(const struct mecom_device *device, struct sim_reply *reply);
bool table_set(struct mecom_device *device, const char *hex, struct sim_reply *reply);

#endif
