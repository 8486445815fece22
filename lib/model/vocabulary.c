/* The names of points. Slots are fixed for good: tag lists in plants depend on them. */
#include "lib/model/vocabulary.h"

#define SETPOINT(slot) (SENSORHAL_SLOTS + (slot))

static const char *const states[] = {"init",       "ready",     "run", "error",
                                     "bootloader", "resetting", NULL};
static const char *const stabilities[] = {"inactive", "settling", "stable", NULL};
static const char *const enables[] = {"off", "on", "volatile", "hardware", NULL};
static const char *const modes[] = {"fixed", "controlled", "live", NULL};
static const char *const sources[] = {"target",   "volatile",  "analog", "power",
                                      "waveform", "generator", NULL};
static const char *const switches[] = {"off", "on", NULL};

const struct term terms[TERMS] = {
    [BOARD_TEMPERATURE] = {"temperature", 0, .unit = "°C"},
    [BOARD_SUPPLY] = {"supply", 1, .unit = "V"},
    [BOARD_STATE] = {"state", 2, .labels = states},
    [BOARD_ERROR] = {"error", 3, .integer = true},

    [TEC_TEMPERATURE] = {"temperature", 0, .unit = "°C"},
    [TEC_SINK_TEMPERATURE] = {"sink_temperature", 1, .unit = "°C"},
    [TEC_CURRENT] = {"current", 2, .unit = "A"},
    [TEC_VOLTAGE] = {"voltage", 3, .unit = "V"},
    [TEC_STABLE] = {"stable", 4, .labels = stabilities},
    [TEC_RAMP_TEMPERATURE] = {"ramp_temperature", 5, .unit = "°C"},
    [TEC_OUTPUT] = {"output", 6, .unit = "%"},
    [TEC_TARGET] = {"target", SETPOINT(0), .unit = "°C"},
    [TEC_ENABLE] = {"enable", SETPOINT(1), .labels = enables, .settable_labels = 2},
    [TEC_RAMP_RATE] = {"ramp_rate", SETPOINT(2), .unit = "°C/s"},
    [TEC_KP] = {"kp", SETPOINT(3), .unit = "%/°C"},
    [TEC_TI] = {"ti", SETPOINT(4), .unit = "s"},
    [TEC_TD] = {"td", SETPOINT(5), .unit = "s"},
    [TEC_CURRENT_LIMIT] = {"current_limit", SETPOINT(6), .unit = "A"},
    [TEC_VOLTAGE_LIMIT] = {"voltage_limit", SETPOINT(7), .unit = "V"},
    [TEC_MODE] = {"mode", SETPOINT(8), .labels = modes, .settable_labels = 2},
    [TEC_FIXED_CURRENT] = {"fixed_current", SETPOINT(9), .unit = "A"},
    [TEC_FIXED_VOLTAGE] = {"fixed_voltage", SETPOINT(10), .unit = "V"},
    [TEC_EXTERNAL_TEMPERATURE] = {"external_temperature", SETPOINT(11), .unit = "°C"},

    [LASER_CURRENT] = {"current", 0, .unit = "A"},
    [LASER_VOLTAGE] = {"voltage", 1, .unit = "V"},
    [LASER_POWER] = {"power", 2, .unit = "W"},
    [LASER_PHOTODIODE] = {"photodiode", 3, .unit = "mA"},
    [LASER_RAMP_CURRENT] = {"ramp_current", 4, .unit = "A"},
    [LASER_TARGET] = {"target", SETPOINT(0), .unit = "A"},
    [LASER_ENABLE] = {"enable", SETPOINT(1), .labels = enables, .settable_labels = 2},
    [LASER_SLOPE_LIMIT] = {"slope_limit", SETPOINT(2), .unit = "A/s"},
    [LASER_CURRENT_LIMIT] = {"current_limit", SETPOINT(3), .unit = "A"},
    [LASER_POWER_TARGET] = {"power_target", SETPOINT(4), .unit = "W"},
    [LASER_SOURCE] = {"source", SETPOINT(5), .labels = sources, .settable_labels = 6},
    [LASER_SUPPLY_ENABLE] = {"supply_enable", SETPOINT(6), .labels = switches,
                             .settable_labels = 2},

    [PRESSURE_READING] = {"pressure", 0, .unit = "kPa"},
    [PRESSURE_MIN] = {"min", 1, .unit = "kPa"},
    [PRESSURE_MAX] = {"max", 2, .unit = "kPa"},
    [VOLTS_READING] = {"voltage", 0, .unit = "V"},
    [VOLTS_MIN] = {"min", 1, .unit = "V"},
    [VOLTS_MAX] = {"max", 2, .unit = "V"},
    [LOOP_READING] = {"current", 0, .unit = "mA"},
    [LOOP_MIN] = {"min", 1, .unit = "mA"},
    [LOOP_MAX] = {"max", 2, .unit = "mA"},

    [LASER_TEMPERATURE] = {"temperature", 5, .unit = "°C"},

    [INPUT_TEMPERATURE] = {"temperature", 1, .unit = "°C"},
    [INPUT_RESISTANCE] = {"resistance", 2, .unit = "Ω"},
    [INPUT_VOLTAGE] = {"voltage", 3, .unit = "V"},
    [CONVERSION_RESULT1] = {"result1", 1, .unit = ""},
    [CONVERSION_RESULT2] = {"result2", 2, .unit = ""},
    [CONVERSION_RESULT3] = {"result3", 3, .unit = ""},
    [CONVERSION_RESULT4] = {"result4", 4, .unit = ""},
};
