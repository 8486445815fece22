/* The engineering units of Meriam's guide, in its order, worked out from their definitions. */
#ifndef TOOLS_SIM_MERIAM_UNITS_H
#define TOOLS_SIM_MERIAM_UNITS_H

#include "tools/sim/meriam/channel.h"

uint8_t sim_unit_count(enum quantity quantity);
const struct unit *sim_unit_at(enum quantity quantity, uint32_t index);

/* Convert to and from the channel's present unit. */
float channel_to_unit(const struct channel *channel, double value);
double channel_from_unit(const struct channel *channel, float value);

#endif
