/* One measuring channel of a simulated Meriam module. Its values are in kPa, V, mA or °C. */
#ifndef TOOLS_SIM_MERIAM_CHANNEL_H
#define TOOLS_SIM_MERIAM_CHANNEL_H

#include <stdbool.h>
#include <stdint.h>

enum { RECAL_POINTS = 3 };

enum quantity { PRESSURE, VOLTAGE, CURRENT, TEMPERATURE };

enum individual_status {
    GOOD = 0x00,
    BAD_UNIT = 0x01,
    NO_SENSOR = 0x03,
    NOT_FOR_CHANNEL = 0x05,
    BAD_ARGUMENT = 0x06,
    SOFT_OVER_RANGE = 0x20,
    HARD_OVER_RANGE = 0x21,
    TEMPERATURE_SOFT_OVER_RANGE = 0x22,
    TEMPERATURE_HARD_OVER_RANGE = 0x23,
    TOO_FAR_FROM_ZERO = 0x41,
    POINT_OUT_OF_RANGE = 0x42,
    POINT_IN_ERROR = 0x43,
    OUT_OF_SEQUENCE = 0x46,
};

enum recal_state { RECAL_IDLE, RECAL_VIEWING, RECAL_PERFORMING };

struct calibration {
    double shift[RECAL_POINTS];      /* How far each point was moved from the factory's. */
    double sensed[RECAL_POINTS];     /* What the sensor gave at each, */
    double correction[RECAL_POINTS]; /* and what was missing. */
};

struct recal {
    uint32_t state; /* enum recal_state */
    uint8_t number;
    uint8_t point; /* From 0. */
    bool point_saved;
    struct calibration draft;
};

struct channel {
    const char *name; /* NULL if the module has no such channel. */
    enum quantity quantity;
    uint32_t unit;
    double applied;
    double noise;
    double error;
    double range;
    bool numbered; /* `applied` is a frozen value, which is never over range. */
    uint32_t status;
    uint32_t refusal;

    double sensed; /* Before zero and field recalibration. */
    double reading;
    double minimum;
    double maximum;

    double zero;
    bool recal_enabled;
    struct calibration calibration;
    struct recal recal;
};

/* A value in this unit is the channel's own times `scale`, plus `offset`. */
struct unit {
    const char *text;
    double scale;
    double offset;
    double coefficient; /* What the instrument states, where that is not the factor from psi. */
};

extern const double sim_kpa_per_psi;

void channel_sample(struct channel *channel, uint64_t *random);
void channel_reset_peaks(struct channel *channel);
double channel_bottom(const struct channel *channel);

/*
 * ---- channel.c and recal.c: one channel's share of a command ----
 *
 * `mode` is the low half of the second command byte. `out` is the channel's group in the answer,
 * filled with zeros. Its first byte is for the individual status, which these return.
 */

struct share {
    struct channel *channel;
    uint8_t mode;
    uint8_t third; /* The third command byte. */
    const uint8_t *in;
    uint8_t *out;
};

uint8_t channel_units(const struct share *share);
uint8_t channel_measure(const struct share *share);

#endif
