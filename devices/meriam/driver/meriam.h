/* Meriam's modules, as they are built into the M330 and the M1500. */
#ifndef DEVICES_MERIAM_DRIVER_MERIAM_H
#define DEVICES_MERIAM_DRIVER_MERIAM_H

#include "lib/model/driver.h"
#include "protocols/msp/command.h"

enum {
    MODULE_FIRST = 0x10,
    MODULE_LAST = 0x70,
    MERIAM_CHANNELS = 3, /* The board, and two sensors. */
};

enum quantity { QUANTITY_TEMPERATURE, QUANTITY_PRESSURE, QUANTITY_VOLTS, QUANTITY_MILLIAMPS };

struct meriam_channel {
    const char *name; /* NULL if the module has none of this number. */
    uint8_t bit;      /* Of enum msp_channel. */
    enum quantity quantity;
    enum term_index reading; /* On a sensor's channel, "min" and "max" follow it. */
};

struct meriam_model {
    const char *name;
    const char *description;
    enum sensorhal_msp_class module_class;
    uint8_t type;
    struct meriam_channel channels[MERIAM_CHANNELS]; /* By the channel's number. */
};

/* A value in the point's unit is `scale * value + offset`. */
struct meriam_conversion {
    bool known;
    double scale;
    double offset;
    bool assumed; /* The module has not named the unit. */
};

struct meriam_sensor {
    bool present;
    struct meriam_conversion conversion; /* From the unit that it was last seen to have. */
    int64_t unit_read_ns;                /* 0 for never. */
    struct msp_measurement checked;      /* What it read just before that. */
    float minimum;                       /* As it last reported them, in that unit. */
    float maximum;
};

struct meriam_state {
    const struct meriam_model *model;
    sensorhal_msp_summary summary;
    int64_t verified_ns;
    bool ascending; /* It was seen to answer for several channels in the order of their bits. */
    unsigned failed_groups; /* Requests in a row for several channels that came to nothing. */
    struct meriam_sensor sensors[MERIAM_CHANNELS];
};

/*
 * In scheme.c. A greeting's `type` is the module's class times 256 plus its type, and its `rest` is
 * the summary.
 */
extern const struct scheme msp_scheme;

/* In measure.c. Both arrays are by channel number. */
struct harvest {
    bool wanted[MERIAM_CHANNELS];
    struct msp_measurement measurements[MERIAM_CHANNELS];
};

/* Of a communication module the guide shows one plain measurement, and promises nothing else. */
static inline bool meriam_is_bridge(const struct meriam_model *model)
{
    return model->module_class == SENSORHAL_MSP_CLASS_COMMUNICATION;
}

#endif
