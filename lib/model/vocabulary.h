/* The names of points. A name has the same slot, unit and meaning on every family. */
#ifndef LIB_MODEL_VOCABULARY_H
#define LIB_MODEL_VOCABULARY_H

#include <sensorhal.h>

struct term {
    const char *name;
    int place; /* Within its channel: a measurement's slot, or SENSORHAL_SLOTS and a setpoint's. */
    const char *unit;
    const char *const *labels; /* The names of the values from 0, up to a NULL. May be NULL. */
    int settable_labels;       /* How many of them can be written. Any others are only read. */
    bool integer;
};

enum term_index {
    BOARD_TEMPERATURE,
    BOARD_SUPPLY,
    BOARD_STATE,
    BOARD_ERROR,

    TEC_TEMPERATURE,
    TEC_SINK_TEMPERATURE,
    TEC_CURRENT,
    TEC_VOLTAGE,
    TEC_STABLE,
    TEC_RAMP_TEMPERATURE,
    TEC_OUTPUT,
    TEC_TARGET,
    TEC_ENABLE,
    TEC_RAMP_RATE,
    TEC_KP,
    TEC_TI,
    TEC_TD,
    TEC_CURRENT_LIMIT,
    TEC_VOLTAGE_LIMIT,
    TEC_MODE,
    TEC_FIXED_CURRENT,
    TEC_FIXED_VOLTAGE,
    TEC_EXTERNAL_TEMPERATURE,

    LASER_CURRENT,
    LASER_VOLTAGE,
    LASER_POWER,
    LASER_PHOTODIODE,
    LASER_RAMP_CURRENT,
    LASER_TARGET,
    LASER_ENABLE,
    LASER_SLOPE_LIMIT,
    LASER_CURRENT_LIMIT,
    LASER_POWER_TARGET,
    LASER_SOURCE,
    LASER_SUPPLY_ENABLE,

    /* Each of these readings is followed by its "min" and its "max". */
    PRESSURE_READING,
    PRESSURE_MIN,
    PRESSURE_MAX,
    VOLTS_READING,
    VOLTS_MIN,
    VOLTS_MAX,
    LOOP_READING,
    LOOP_MIN,
    LOOP_MAX,

    LASER_TEMPERATURE,

    /* Any of these may be unused, so none is its channel's main reading. */
    INPUT_TEMPERATURE,
    INPUT_RESISTANCE,
    INPUT_VOLTAGE,
    CONVERSION_RESULT1,
    CONVERSION_RESULT2,
    CONVERSION_RESULT3,
    CONVERSION_RESULT4,

    TERMS
};

extern const struct term terms[TERMS];

enum { BOARD_CHANNEL = 0, FIRST_TEC_CHANNEL = 1, LASER_CHANNEL = 5 };

/* The values of `enable` and `mode`, whatever a family's own numbers for them are. */
enum { ENABLE_OFF, ENABLE_ON, ENABLE_VOLATILE, ENABLE_HARDWARE };
enum { MODE_FIXED, MODE_CONTROLLED, MODE_LIVE };

#endif
