/* Which parameter is behind each object of a Meerstetter node. */
#ifndef TOOLS_SIM_CANOPEN_INDICES_H
#define TOOLS_SIM_CANOPEN_INDICES_H

#include "tools/sim/mecom/mecom.h"

/* The index rises with the ID's last two decimal digits, written as hex digits. */
struct index_run {
    uint16_t index; /* That of `first`. 0 ends a table. */
    uint16_t first;
    uint16_t last;
    uint8_t instances; /* If not 0, the object has no more than these. */
};

struct node_product {
    const struct sim_family *family;
    uint32_t code;
    uint32_t since; /* The first firmware with CANopen, in hundredths. */
    const struct index_run *runs;
};

/* Returns NULL for a family without CANopen. */
const struct node_product *sim_node_product(const struct sim_family *family);

/* Returns NULL if no run has the index. The device may still lack the parameter. */
const struct index_run *sim_index_find(const struct node_product *product, uint16_t index,
                                       uint16_t *id);

#endif
