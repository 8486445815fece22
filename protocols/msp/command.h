/* What MSP's everyday commands and their answers contain. */
#ifndef PROTOCOLS_MSP_COMMAND_H
#define PROTOCOLS_MSP_COMMAND_H

#include "protocols/msp/client.h"

/* A set of channels is these bits together. Answers for several come in ascending order. */
enum msp_channel {
    MSP_CHANNEL_1 = 0x10,
    MSP_CHANNEL_2 = 0x20,
    MSP_CHANNEL_TEMPERATURE = 0x80,
};

enum { MSP_CHANNELS_MAX = 4 };

size_t msp_count_channels(uint8_t channels);

/* Text is safe to show. */
struct msp_summary {
    uint8_t running_code;
    char stack_serial[25];
    char module_serial[25];
    uint8_t module_class;
    uint8_t type;
    uint8_t hardware_revision;
    uint8_t memory_map_revision;
    char firmware_revision[17];
    struct msp_node node;
};

sensorhal_status msp_read_summary(struct turn *turn, struct msp_summary *summary);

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

/* Fills one of `units` for each channel. `index` is for all of them, and not used to get. */
sensorhal_status msp_units(struct turn *turn, enum msp_unit_mode mode, uint8_t channels,
                           uint8_t index, struct msp_unit *units);

enum msp_measure_mode {
    MSP_MEASURE_PLAIN = 0,
    MSP_MEASURE_RESET_PEAKS = 1, /* This one changes the instrument. */
    MSP_MEASURE_PEAKS = 2,
    MSP_MEASURE_SCALED = 3,
};

/* In the channel's present unit. What the mode or the status does not give is NaN, or 0. */
struct msp_measurement {
    uint8_t status;
    int8_t accurate_decimals;
    int8_t precise_decimals;
    float value;
    float minimum;
    float maximum;
    uint16_t scaled;
};

/* Fills one of `measurements` for each channel. */
sensorhal_status msp_measure(struct turn *turn, enum msp_measure_mode mode, uint8_t channels,
                             struct msp_measurement *measurements);

/* Returns the size of one channel's part of that answer. */
size_t msp_measurement_size(enum msp_measure_mode mode);

/* Takes one channel's present reading as its zero. */
sensorhal_status msp_zero(struct turn *turn, uint8_t channel);

sensorhal_status msp_reset(struct turn *turn);

#endif
