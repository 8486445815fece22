/* Meriam's modules, as they are built into the M330 and the M1500. */
#ifndef DEVICES_MERIAM_MERIAM_H
#define DEVICES_MERIAM_MERIAM_H

#include "lib/driver.h"
#include "protocols/msp/command.h"

enum meriam_class { CLASS_MEASUREMENT = 0, CLASS_COMMUNICATION = 1, CLASS_REPOSITORY = 2 };

enum {
    MODULE_FIRST = 0x10,
    MODULE_LAST = 0x70,
    /* The guide names the codes "BOOT, RAM, FW" and gives no numbers. This follows its order. */
    RUNNING_BOOT_CODE = 0,
    MERIAM_CHANNELS = 3, /* The board, and two sensors. */
};

enum quantity { QUANTITY_TEMPERATURE, QUANTITY_PRESSURE, QUANTITY_VOLTS, QUANTITY_MILLIAMPS };

struct meriam_channel {
    const char *name; /* NULL if the module has none of this number. */
    enum msp_channel bit;
    enum quantity quantity;
    enum term_index reading; /* On a sensor's channel, "min" and "max" follow it. */
};

struct meriam_model {
    const char *name;
    const char *description;
    enum meriam_class module_class;
    uint8_t type;
    struct meriam_channel channels[MERIAM_CHANNELS]; /* By the channel's number. */
};

/* A value in the point's unit is `scale * value + offset`. */
struct meriam_conversion {
    bool known;
    double scale;
    double offset;
};

struct meriam_sensor {
    bool present;
    struct meriam_conversion conversion; /* From the unit that it was last seen to have. */
    int64_t unit_read_ns;                /* 0 for never. */
    float minimum;                       /* As it last reported them, in that unit. */
    float maximum;
};

struct meriam_state {
    const struct meriam_model *model;
    struct msp_summary summary;
    int64_t verified_ns;
    unsigned failed_groups; /* Requests in a row for several channels that came to nothing. */
    struct meriam_sensor sensors[MERIAM_CHANNELS];
};

/* In scheme.c. A greeting's `type` is the module's class times 256 plus its type. */
extern const struct scheme msp_scheme;

/* In search.c. */
sensorhal_status meriam_search(struct search *search);

/* In units.c. Returns how to get from the instrument's unit to the point's. */
struct meriam_conversion meriam_convert(enum quantity quantity, const struct msp_unit *unit);

/* In read.c. */
sensorhal_quality meriam_quality(uint8_t status);
sensorhal_status meriam_verify(struct turn *turn, void *opaque);
sensorhal_status meriam_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings);
int64_t meriam_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns);

#endif
