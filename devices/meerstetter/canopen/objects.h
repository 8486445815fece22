/* A Meerstetter device's parameters as CANopen objects. */
#ifndef DEVICES_MEERSTETTER_CANOPEN_OBJECTS_H
#define DEVICES_MEERSTETTER_CANOPEN_OBJECTS_H

#include "devices/meerstetter/canopen/dictionary.h"
#include "devices/meerstetter/driver/interface.h"
#include "protocols/canopen/network.h"

/*
 * It goes by what the node has last said that it is, and never by what is expected there. Where
 * that is not known, as after a boot-up, it sends nothing and fails with SENSORHAL_E_MISMATCH.
 */
extern const struct mecom_interface canopen_interface;

/* Returns the dictionary that a node has been found to have, or NULL. */
const struct dictionary *dictionary_of(const struct canopen_node *node);

/* Notes a reset in the turn, if this write is one and may have been carried out. */
void objects_note_reset(struct turn *turn, uint16_t index, sensorhal_status outcome);

#endif
