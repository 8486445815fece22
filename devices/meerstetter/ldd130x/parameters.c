/*
 * The LDD-130x's parameters. The vendor's library has its readings, and the release notes name a
 * few settings. The unproven rows are from tables that merge several models' documents, and from
 * the EDS file of 2.21, which has no IDs.
 */
#include "devices/meerstetter/ldd130x/parameters.h"

#include "devices/meerstetter/driver/scheme.h"

const struct mecom_entry ldd130x_entries[] = {
    /* The board. */
    {ID_AUTOSAVE_DISABLED, "autosave", MECOM_INT32, CONTROL | UNDATED, "",
     .about = "Save each change to flash (early firmware)", .labels = LABELS("on", "off"),
     .before = 221},
    {ID_ERROR_TEXT, "error_text", MECOM_LATIN1, READING | BIG | UNDATED, "",
     .about = "The present error in words"},
    {111, "reset", MECOM_INT32, TRIGGER | UNDATED, "", .about = "1 restarts the device"},
    {ID_FIRMWARE_AS_FLOAT, "firmware_number", MECOM_FLOAT32, READING | UNDATED, "",
     .about = "The version as a decimal"},
    {1051, "firmware_build", MECOM_INT32, READING, "", .about = "Build number"},
    {1054, "oldest_firmware", MECOM_INT32, READING, "", .about = "Lowest version to go back to"},
    {1060, "supply_voltage", MECOM_FLOAT32, READING, "V", .about = "Input voltage"},
    {1061, "supply_12v", MECOM_FLOAT32, READING, "V", .about = "Internal 12 V supply"},
    {1062, "supply_5v", MECOM_FLOAT32, READING, "V", .about = "Internal 5 V supply"},
    {1063, "supply_3v3", MECOM_FLOAT32, READING, "V", .about = "Internal 3.3 V supply"},
    {1064, "supply_minus_5v", MECOM_FLOAT32, READING, "V", .about = "Internal -5 V supply"},
    {1065, "device_temperature", MECOM_FLOAT32, READING, "°C",
     .about = "The board's own temperature"},

    /* Communication. */
    {2050, "baud_rate", MECOM_INT32, LINK | UNPROVEN, "baud", .about = "Base rate of an interface",
     .instances = 3},
    {2051, "address", MECOM_INT32, LINK | AFTER_RESET, "", .about = "MeCom address",
     .range = RANGE(0, 254), .since = 210},
    {2051, "address", MECOM_INT32, LINK, "", .about = "MeCom address", .range = RANGE(0, 254),
     .before = 210},
    {2052, "response_delay", MECOM_INT32, LINK | UNPROVEN, "µs", .about = "Pause before an answer",
     .instances = 3},
    {2060, "watchdog", MECOM_FLOAT32, SETTING | UNPROVEN, "s",
     .about = "Trip after this much silence"},

    /* The output stage. An LDD-1301 has no phases. */
    {1100, "laser_current", MECOM_FLOAT32, READING, "A", .about = "Output current"},
    {1101, "laser_voltage", MECOM_FLOAT32, READING, "V", .about = "Output voltage"},
    {1300, "phase_current", MECOM_FLOAT32, READING, "A",
     .about = "Current of a phase of the power stage", .instances = 3},
    {1301, "phase_balance", MECOM_FLOAT32, READING, "", .about = "Factor that evens the phases out",
     .instances = 3},
    {1302, "phase_temperature", MECOM_FLOAT32, READING, "°C",
     .about = "Temperature of a part of the power stage", .instances = 6},
    {1402, "laser_ramp_current", MECOM_FLOAT32, READING, "A",
     .about = "Where the ramp to the target is"},
    {1403, "current_loop_level", MECOM_FLOAT32, READING, "", .about = "Output of the current loop"},
    {1404, "calculated_input_current", MECOM_FLOAT32, READING, "A",
     .about = "What the device reckons that it draws"},
    {1405, "calculated_output_current", MECOM_FLOAT32, READING, "A",
     .about = "What the device reckons that it drives"},

    /*
     * The laser's current. The release notes give the enable's ID, and say that it lost "volatile"
     * with 2.00 and its pin with 2.10. They give none of its numbers.
     */
    {2100, "laser_enable", MECOM_INT32, ENABLE | UNPROVEN, "", .about = "The laser output",
     .labels = mecom_switch_labels, .since = 210},
    {2100, "laser_enable", MECOM_INT32, ENABLE | UNPROVEN, "", .about = "The laser output",
     .labels = LABELS("off", "on", ""), .since = 200, .before = 210},
    {2100, "laser_enable", MECOM_INT32, ENABLE | UNPROVEN, "", .about = "The laser output",
     .labels = LABELS("off", "on", "", ""), .before = 200},
    {2101, "laser_source", MECOM_INT32, SETTING | NAMELESS | UNPROVEN, "",
     .about = "What sets the current"},
    {2102, "laser_target", MECOM_FLOAT32, SETTING | UNPROVEN, "A", .about = "The current to drive"},
    {2110, "current_loop_gain", MECOM_FLOAT32, SETTING | UNPROVEN, "",
     .about = "Current loop: gain"},
    {2111, "current_ti", MECOM_FLOAT32, SETTING | UNPROVEN, "s",
     .about = "Current loop: integral time"},
    {2112, "current_td", MECOM_FLOAT32, SETTING | UNPROVEN, "s",
     .about = "Current loop: derivative time"},
    {2113, "laser_slope_limit", MECOM_FLOAT32, SETTING, "A/s",
     .about = "Fastest change of the current"},
    {2120, "laser_current_error", MECOM_FLOAT32, SETTING | UNPROVEN, "A",
     .about = "An error above this current"},
    {2121, "laser_voltage_error", MECOM_FLOAT32, SETTING | UNPROVEN, "V",
     .about = "An error above this voltage"},
    {2122, "laser_current_limit", MECOM_FLOAT32, SETTING | UNPROVEN, "A",
     .about = "Greatest nominal current"},
    {2123, "laser_min_current", MECOM_FLOAT32, SETTING | UNPROVEN, "A",
     .about = "Least nominal current"},
    {2124, "laser_voltage_limit", MECOM_FLOAT32, SETTING | UNPROVEN, "V",
     .about = "Greatest nominal voltage", .since = 220},
    {2125, "laser_min_voltage", MECOM_FLOAT32, SETTING | UNPROVEN, "V",
     .about = "Least nominal voltage", .since = 220},
    {2126, "laser_fast_current_error", MECOM_INT32, SETTING | NAMELESS | UNPROVEN, "",
     .about = "Switch off fast above laser_current_error", .since = 220},
    {2140, "laser_off_after_reset", MECOM_INT32, SETTING | NAMELESS | UNPROVEN, "",
     .about = "Clear laser_enable at each start", .since = 220},

    /* The release notes give these IDs as volatile. What each does is taken from the LDD-1321. */
    {50000, "volatile_laser_enable", MECOM_INT32,
     CONTROL | SENSORHAL_MECOM_OUTPUT | NAMELESS | UNPROVEN, "",
     .about = "The laser, if laser_enable is volatile", .limited_as = "laser_enable",
     .before = 200},
    {50001, "volatile_laser_target", MECOM_FLOAT32, CONTROL | UNPROVEN, "A",
     .about = "The current, if laser_source is volatile", .limited_as = "laser_target",
     .before = 200},

    /* The laser's light. The EDS file has the photodiode in A, and the LDD-1321's document in mA.
     */
    {1500, "analog_voltage", MECOM_FLOAT32, READING, "V", .about = "Analog input"},
    {1501, "photodiode_input", MECOM_FLOAT32, READING | UNCERTAIN, "A",
     .about = "Photodiode current"},
    {1600, "laser_power", MECOM_FLOAT32, READING, "W", .about = "Measured light"},
    {1601, "power_loop_level", MECOM_FLOAT32, READING, "", .about = "Output of the power loop",
     .since = 140},

    /* The temperature inputs. */
    {1200, "sensor_temperature", MECOM_FLOAT32, READING, "°C", .about = "Sensor temperature",
     .instances = 2},
    {1201, "sensor_resistance", MECOM_FLOAT32, READING, "Ω", .about = "Sensor resistance",
     .instances = 2},
    {1202, "sensor_adc_count", MECOM_FLOAT32, READING, "", .about = "Raw ADC value",
     .instances = 2},
    {5040, "sensor_min_resistance", MECOM_FLOAT32, READING | UNPROVEN, "Ω",
     .about = "Lowest that can be measured", .instances = 2},
    {5041, "sensor_max_resistance", MECOM_FLOAT32, READING | UNPROVEN, "Ω",
     .about = "Highest that can be measured", .instances = 2},
    {5042, "sensor_at_min_resistance", MECOM_FLOAT32, READING | UNPROVEN, "°C",
     .about = "Temperature at that end", .instances = 2},
    {5043, "sensor_at_max_resistance", MECOM_FLOAT32, READING | UNPROVEN, "°C",
     .about = "Temperature at that end", .instances = 2},

    /* The pins' functions are in another order than the LDD-1321's. */
    {6100, "gpio_function", MECOM_INT32, SETTING | NAMELESS | UNPROVEN, "",
     .about = "What a pin does", .instances = 10},
    {0},
};
