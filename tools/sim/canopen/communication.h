/* The objects of a simulated node's communication segment. */
#ifndef TOOLS_SIM_CANOPEN_COMMUNICATION_H
#define TOOLS_SIM_CANOPEN_COMMUNICATION_H

#include "tools/sim/canopen/node.h"

enum { INDEX_STORE = 0x1010, INDEX_MANUFACTURER = 0x2000, SIGNATURE_SAVE = 0x65766173 };

void sim_communication_defaults(struct communication *objects, uint8_t node);

enum sdo_abort sim_communication_find(struct sim_node *node, uint16_t index, uint8_t subindex,
                                      struct node_entry *entry);

/* Takes an entry that is writable. */
enum sdo_abort sim_communication_write(struct sim_node *node, uint16_t index,
                                       const struct node_entry *entry, uint32_t value);

/* Whether the identifier is that of SYNC, or of a receive PDO that is switched on. */
bool sim_communication_consumes(const struct sim_node *node, uint32_t id);

uint8_t sim_error_register(const struct sim_node *node);

#endif
