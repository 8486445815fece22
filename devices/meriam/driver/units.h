/* From the unit that an instrument is set to, to the unit of the point. */
#ifndef DEVICES_MERIAM_DRIVER_UNITS_H
#define DEVICES_MERIAM_DRIVER_UNITS_H

#include "devices/meriam/driver/meriam.h"

/* Returns how to get from the instrument's unit to the point's. */
struct meriam_conversion meriam_convert(enum quantity quantity, const struct msp_unit *unit);

/* Returns a word that a unit's name must have if the conversion goes by its index, or NULL. */
const char *meriam_assumed_unit(enum quantity quantity, uint8_t index);

/* Returns the name of what a reading is in, which is not always the unit's own. */
const char *meriam_reading_unit(enum quantity quantity, const struct msp_unit *unit);

/* Runs the units command on one channel, and fails for a status that leaves no unit. */
sensorhal_status meriam_unit(struct turn *turn, enum msp_unit_mode mode,
                             const struct meriam_channel *channel, uint8_t index,
                             struct msp_unit *unit);

/* Asks for a channel's present unit. A refusal is no failure, but leaves it unknown or assumed. */
sensorhal_status meriam_read_conversion(struct turn *turn, const struct meriam_model *model,
                                        int number, struct meriam_conversion *conversion);

#endif
