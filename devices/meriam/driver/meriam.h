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
    enum msp_channel bit;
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
    unsigned failed_groups; /* Requests in a row for several channels that came to nothing. */
    struct meriam_sensor sensors[MERIAM_CHANNELS];
};

/* In scheme.c. A greeting's `type` is the module's class times 256 plus its type. */
extern const struct scheme msp_scheme;

/* In search.c. */
sensorhal_status meriam_search(struct search *search);

/* In units.c. Returns how to get from the instrument's unit to the point's. */
struct meriam_conversion meriam_convert(enum quantity quantity, const struct msp_unit *unit);

/* Returns a word that a unit's name must have if the conversion goes by its index, or NULL. */
const char *meriam_assumed_unit(enum quantity quantity, uint8_t index);

/* Returns the name of what a reading is in, which is not always the unit's own. */
const char *meriam_reading_unit(enum quantity quantity, const struct msp_unit *unit);

/* Runs the units command on one channel, and fails for a status that leaves no unit. */
sensorhal_status meriam_unit(struct turn *turn, enum msp_unit_mode mode,
                             const struct meriam_channel *channel, uint8_t index,
                             struct msp_unit *unit);

/* In measure.c. Both arrays are by channel number. */
struct harvest {
    bool wanted[MERIAM_CHANNELS];
    struct msp_measurement measurements[MERIAM_CHANNELS];
};

/* A channel that the instrument refuses to measure gets the refusal as its status. */
sensorhal_status meriam_measure(struct turn *turn, struct meriam_state *state,
                                sensorhal_msp_mode mode, struct harvest *harvest);
sensorhal_quality meriam_quality(int32_t status);

/* Returns the wanted channels as a set, and where one of them stands in the answer for that set. */
uint8_t meriam_channel_bits(const struct meriam_model *model, const bool *wanted);
size_t meriam_answer_place(uint8_t bits, const struct meriam_channel *channel);

/* In identity.c. */
sensorhal_status meriam_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                                void *user);

/* In audit.c. */
sensorhal_status meriam_audit(sensorhal_device *device, sensorhal_audit *audit,
                              sensorhal_error *error);

/* In fault.c. */
sensorhal_status meriam_fault(struct turn *turn, void *opaque, char *text, size_t size);

/* In read.c. */
sensorhal_status meriam_verify(struct turn *turn, void *opaque);
sensorhal_status meriam_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings);
int64_t meriam_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns);

#endif
