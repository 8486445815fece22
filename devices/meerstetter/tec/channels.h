/* Which channels a TEC controller has. */
#ifndef DEVICES_MEERSTETTER_TEC_CHANNELS_H
#define DEVICES_MEERSTETTER_TEC_CHANNELS_H

#include "devices/meerstetter/tec/tec.h"

bool tec_is_known(uint32_t type);

/* Sets of channels are as mecom_open() takes them. */
unsigned tec_possible_channels(uint32_t type);

/* Returns those that are shown whenever the device answers for them. */
unsigned tec_likely_channels(const struct opening *opening);
sensorhal_status tec_find_channels(struct turn *turn, const struct mecom_family *family,
                                   const struct opening *opening, unsigned *shown);
sensorhal_status tec_check_spare_channels(struct turn *turn, struct mecom_state *state);

#endif
