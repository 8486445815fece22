/* What MSP's everyday commands and their answers contain. */
#ifndef PROTOCOLS_MSP_COMMAND_H
#define PROTOCOLS_MSP_COMMAND_H

#include "protocols/msp/client.h"

/* A channel is one of these bits in a byte, and a set of channels is several. */
enum msp_channel {
    MSP_CHANNEL_1 = 0x10,
    MSP_CHANNEL_2 = 0x20,
    MSP_CHANNEL_TEMPERATURE = 0x80,
};

enum { MSP_CHANNELS_MAX = 4, MSP_MODE_BITS = 0x0F };

size_t msp_count_channels(uint8_t channels);

/* Fills every byte, so that two summaries can be compared whole. */
sensorhal_status msp_read_summary(struct turn *turn, sensorhal_msp_summary *summary);

struct msp_sensor {
    uint8_t type;
    uint8_t native_unit;
    uint8_t sold_unit; /* The limits are in this one. */
    float lower_limit;
    float upper_limit;
    uint8_t accuracy_type;
    uint8_t accuracy_data[16];
};

/* For channel 1 or 2. */
sensorhal_status msp_read_sensor(struct turn *turn, uint8_t channel, struct msp_sensor *sensor);

enum msp_unit_mode {
    MSP_UNIT_GET = 0,
    MSP_UNIT_SET = 1,
    MSP_UNIT_LOOK_UP = 2, /* Describes a unit without choosing it. */
};

/* Unless `status` allows it, the rest means nothing. */
struct msp_unit {
    uint8_t status;
    uint8_t index;
    int8_t whole_digits; /* These three are the most that a reading in this unit has. */
    int8_t accurate_decimals;
    int8_t precise_decimals;
    char name[15];
    float per_psi;
};

enum { MSP_UNIT_SIZE = 18 };

/* Reads one channel's part of an answer about units. */
struct msp_unit msp_decode_unit(const uint8_t *data);

/* Fills one of `units` for each channel. `index` is for all of them, and not used to get. */
sensorhal_status msp_units(struct turn *turn, enum msp_unit_mode mode, uint8_t channels,
                           uint8_t index, struct msp_unit *units);

/* In the channel's present unit. What the mode or the status does not give is NaN, or 0. */
struct msp_measurement {
    int32_t status;
    int8_t accurate_decimals;
    int8_t precise_decimals;
    float value;
    float minimum;
    float maximum;
    uint16_t scaled;
};

/* Fills one of `measurements` for each channel. */
sensorhal_status msp_measure(struct turn *turn, sensorhal_msp_mode mode, uint8_t channels,
                             struct msp_measurement *measurements);

/* Reads one channel's part of that answer. */
struct msp_measurement msp_decode_measurement(sensorhal_msp_mode mode, const uint8_t *data);

/* Returns the size of that part. */
size_t msp_measurement_size(sensorhal_msp_mode mode);

sensorhal_status msp_reset(struct turn *turn);

#endif
