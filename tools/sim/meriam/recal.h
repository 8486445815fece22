/* Zero and field recalibration of a simulated Meriam channel. */
#ifndef TOOLS_SIM_MERIAM_RECAL_H
#define TOOLS_SIM_MERIAM_RECAL_H

#include "tools/sim/meriam/channel.h"

uint8_t channel_zero(const struct share *share);
uint8_t channel_restore(const struct share *share);
uint8_t channel_recal_start(const struct share *share);
uint8_t channel_recal_save(const struct share *share);
uint8_t channel_recal_next(const struct share *share);
uint8_t channel_recal_finish(const struct share *share);
uint8_t channel_recal_state(const struct share *share);

#endif
