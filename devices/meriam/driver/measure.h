/* Measuring several channels: in one request where the instrument takes that, else one by one. */
#ifndef DEVICES_MERIAM_DRIVER_MEASURE_H
#define DEVICES_MERIAM_DRIVER_MEASURE_H

#include "devices/meriam/driver/meriam.h"

/* A channel that the instrument refuses to measure gets the refusal as its status. */
sensorhal_status meriam_measure(struct turn *turn, struct meriam_state *state,
                                sensorhal_msp_mode mode, struct harvest *harvest);

/* Sets `state->ascending`. `alone` has each channel's answer to a request of its own, with peaks.
 */
sensorhal_status meriam_check_order(struct turn *turn, struct meriam_state *state,
                                    const struct harvest *alone);

sensorhal_msp_mode meriam_polling_mode(const struct meriam_model *model);
sensorhal_quality meriam_quality(int32_t status);

/* Returns the wanted channels as a set, and where one of them stands in the answer for that set. */
uint8_t meriam_channel_bits(const struct meriam_model *model, const bool *wanted);
size_t meriam_answer_place(uint8_t bits, const struct meriam_channel *channel);

#endif
