/* The live part of a device's map: channel blocks and coils, from the poller's latest samples. */
#ifndef TOOLS_GATEWAY_MODBUS_BLOCKS_H
#define TOOLS_GATEWAY_MODBUS_BLOCKS_H

#include "tools/gateway/modbus/request.h"
#include "tools/gateway/modbus/words.h"

/*
 * Fills a channel's block, or at least its offsets from `first` to before `end`. Returns the link's
 * state at the moment that the block shows.
 */
sensorhal_link block_render(sensorhal_device *device, int channel, unsigned first, unsigned end,
                            word_order order, uint16_t *block);

/* Returns the age in ms of the oldest of a channel's polled measurements, or UINT32_MAX. */
uint32_t block_measurement_age(const sensorhal_sample *measurements);

/* Returns the age in ms of the channel's oldest setpoint that is not offline, or UINT32_MAX. */
uint32_t block_setpoint_age(sensorhal_device *device, int channel);

/* Returns whether the channel's second setpoint, if it has one, is an `enable`. */
bool block_has_enable_slot(int channel);

/* Returns whether the setpoint is its channel's `enable`. */
bool block_is_enable(sensorhal_point setpoint);

/* Fills one byte for each of the request's coils, of which there can be SENSORHAL_CHANNELS. */
bool blocks_read_coils(const struct served_device *entry, const struct request *request,
                       uint8_t *coils, struct refusal *refusal);

/* Refuses a request that reaches past the last coil. */
bool blocks_check_coils(const struct request *request, struct refusal *refusal);

#endif
