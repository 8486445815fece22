/* What may be holding an enable or a mode that does not stay as it was written. */
#ifndef DEVICES_MEERSTETTER_DRIVER_HOLDER_H
#define DEVICES_MEERSTETTER_DRIVER_HOLDER_H

#include "devices/meerstetter/driver/family.h"

/* These add to the turn's message what may be holding a value. They only read. */

/* Adds nothing if there is no pin that can switch an output. Returns whether there is one. */
bool mecom_name_pins(struct turn *turn, const struct mecom_state *state);
void mecom_name_parameter_holder(struct turn *turn, const struct mecom_state *state,
                                 const struct mecom_entry *entry);
void mecom_name_holder(struct turn *turn, void *opaque, sensorhal_point point);

#endif
