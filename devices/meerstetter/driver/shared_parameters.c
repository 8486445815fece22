/* The parameters that several families have under the same ID, with the same meaning. */
#include "devices/meerstetter/driver/catalog.h"
#include "devices/meerstetter/driver/scheme.h"

const char *const mecom_switch_labels[] = {"off", "on", NULL};
const char *const mecom_limit_labels[] = {"none", "upper", "lower", "both", NULL};
const char *const mecom_model_labels[] = {"peltier", "peltier_one_way", "resistor", NULL};
const char *const mecom_polarity_labels[] = {"cooling", "heating", NULL};
const char *const mecom_ramp_start_labels[] = {"measured", "target", NULL};
const char *const mecom_stability_labels[] = {"inactive", "settling", "stable", NULL};
const char *const mecom_tuning_labels[] = {
    "idle", "ramping", "preparing", "acquiring", "done", "", "", "", "", "", "failed", NULL};

const struct mecom_entry mecom_identity_entries[] = {
    {ID_DEVICE_TYPE, "device_type", MECOM_INT32, READING, "", .about = "The model's number"},
    {ID_HARDWARE_VERSION, "hardware_version", MECOM_INT32, READING, "", .about = "In hundredths"},
    {ID_SERIAL_NUMBER, "serial_number", MECOM_INT32, READING, "", .about = "Serial number"},
    {ID_FIRMWARE_VERSION, "firmware_version", MECOM_INT32, READING, "", .about = "In hundredths"},
    {ID_DEVICE_STATUS, "device_status", MECOM_INT32, READING, "",
     .about = "What the device is doing",
     .labels = LABELS("init", "ready", "run", "error", "bootloader", "resetting")},
    {ID_ERROR_NUMBER, "error_number", MECOM_INT32, READING, "", .about = "The present error, or 0"},
    {ID_ERROR_INSTANCE, "error_instance", MECOM_INT32, READING, "", .about = "Where the error is"},
    {ID_ERROR_PARAMETER, "error_parameter", MECOM_INT32, READING, "",
     .about = "A detail of the error"},
    {ID_FLASH_STATUS, "flash_status", MECOM_INT32, READING, "",
     .about = "Whether a save is under way", .labels = LABELS("saved", "saving", "disabled")},
    {0},
};

const struct mecom_entry mecom_shared_entries[] = {
    /* The board. */
    {1051, "firmware_build", MECOM_INT32, READING, "", .about = "Build number"},
    {1060, "supply_voltage", MECOM_FLOAT32, READING, "V", .about = "Input voltage"},
    {6310, "error_restart_delay", MECOM_FLOAT32, SETTING, "s",
     .about = "Restart this long after an error; 0 is never", .range = RANGE(0, 86400)},

    /* Communication. The instance of a baud rate or a delay is the interface. */
    {2050, "baud_rate", MECOM_INT32, LINK, "baud", .about = "Base rate of an interface",
     .range = RANGE(4800, 1000000), .instances = 3},
    {2051, "address", MECOM_INT32, LINK, "", .about = "MeCom address", .range = RANGE(0, 254)},
    {2052, "response_delay", MECOM_INT32, LINK, "µs", .about = "Pause before an answer",
     .instances = 3},
    {2060, "watchdog", MECOM_FLOAT32, SETTING, "s",
     .about = "Trip after this much silence; 0 is off"},

    /* Temperature control. */
    {1000, "object_temperature", MECOM_FLOAT32, READING, "°C",
     .about = "The controlled temperature", .instances = 4},
    {1001, "sink_temperature", MECOM_FLOAT32, READING, "°C", .about = "Heat sink temperature",
     .instances = 4},
    {1011, "ramp_temperature", MECOM_FLOAT32, READING, "°C",
     .about = "Where the ramp to the target is", .instances = 4},
    {1012, "model_current", MECOM_FLOAT32, READING, "A", .about = "What the thermal model asks for",
     .instances = 4},
    {1030, "pid_lower_limit", MECOM_FLOAT32, READING, "%",
     .about = "Least output of the controller", .instances = 4},
    {1031, "pid_upper_limit", MECOM_FLOAT32, READING, "%",
     .about = "Greatest output of the controller", .instances = 4},
    {1032, "pid_output", MECOM_FLOAT32, READING, "%", .about = "Output of the controller",
     .instances = 4},

    /* The TEC output stage. */
    {1020, "tec_current", MECOM_FLOAT32, READING, "A", .about = "Output current", .instances = 4},
    {1021, "tec_voltage", MECOM_FLOAT32, READING, "V", .about = "Output voltage", .instances = 4},
    {2020, "fixed_current", MECOM_FLOAT32, SETTING, "A",
     .about = "TEC current without the controller", .instances = 4},
    {2021, "fixed_voltage", MECOM_FLOAT32, SETTING, "V",
     .about = "TEC voltage without the controller", .instances = 4},
    {2030, "tec_current_limit", MECOM_FLOAT32, SETTING, "A", .about = "Greatest output current",
     .instances = 4},
    {2031, "tec_voltage_limit", MECOM_FLOAT32, SETTING, "V", .about = "Greatest output voltage",
     .instances = 4},
    {2032, "tec_current_error", MECOM_FLOAT32, SETTING, "A", .about = "An error above this current",
     .instances = 4},
    {2033, "tec_voltage_error", MECOM_FLOAT32, SETTING, "V", .about = "An error above this voltage",
     .instances = 4},

    /* Fans. */
    {6200, "fan_enable", MECOM_INT32, SETTING, "", .about = "Fan control",
     .labels = mecom_switch_labels, .instances = 2},
    {6211, "fan_target", MECOM_FLOAT32, SETTING, "°C", .about = "Temperature that the fan holds",
     .range = CELSIUS, .instances = 2},
    {6212, "fan_kp", MECOM_FLOAT32, SETTING, "%/°C", .about = "Fan temperature loop: gain",
     .range = RANGE(0, 10000), .instances = 2},
    {6213, "fan_ti", MECOM_FLOAT32, SETTING, "s", .about = "Fan temperature loop: integral time",
     .instances = 2},
    {6214, "fan_td", MECOM_FLOAT32, SETTING, "s", .about = "Fan temperature loop: derivative time",
     .range = RANGE(0, 10000), .instances = 2},
    {6220, "fan_idle_speed", MECOM_FLOAT32, SETTING, "rpm", .about = "Speed for no cooling",
     .range = RANGE(0, 100000), .instances = 2},
    {6221, "fan_full_speed", MECOM_FLOAT32, SETTING, "rpm", .about = "Speed for full cooling",
     .range = RANGE(0, 100000), .instances = 2},
    {6222, "fan_speed_kp", MECOM_FLOAT32, SETTING, "", .about = "Fan speed loop: gain",
     .range = RANGE(0, 10000), .instances = 2},
    {6223, "fan_speed_ti", MECOM_FLOAT32, SETTING, "s", .about = "Fan speed loop: integral time",
     .instances = 2},
    {6224, "fan_speed_td", MECOM_FLOAT32, SETTING, "s", .about = "Fan speed loop: derivative time",
     .range = RANGE(0, 10000), .instances = 2},
    {6225, "fan_speed_bypass", MECOM_INT32, SETTING, "", .about = "Do without the fan speed loop",
     .labels = LABELS("no", "yes"), .instances = 2},
    {6230, "fan_pwm_frequency", MECOM_INT32, SETTING, "", .about = "Fan PWM frequency",
     .labels = LABELS("25kHz", "1kHz"), .instances = 2},

    /* Auto-tuning. */
    {51000, "tuning_start", MECOM_INT32, TRIGGER, "", .about = "1 starts auto-tuning",
     .instances = 4},
    {51001, "tuning_cancel", MECOM_INT32, TRIGGER | ENDS_ONLY, "", .about = "1 cancels auto-tuning",
     .instances = 4},
    {51010, "tuned_temperature_swing", MECOM_FLOAT32, READING, "°C",
     .about = "Peak to peak, while tuning", .instances = 4},
    {51011, "tuned_output_swing", MECOM_FLOAT32, READING, "%",
     .about = "Peak to peak, while tuning", .instances = 4},
    {51012, "tuned_ultimate_gain", MECOM_FLOAT32, READING, "%/°C",
     .about = "Ku, from the two swings", .instances = 4},
    {51013, "tuned_ultimate_period", MECOM_FLOAT32, READING, "s",
     .about = "Tu, the period of the swing", .instances = 4},
    {51014, "tuned_kp", MECOM_FLOAT32, READING, "%/°C", .about = "Proposed PID gain",
     .instances = 4},
    {51015, "tuned_ti", MECOM_FLOAT32, READING, "s", .about = "Proposed PID integral time",
     .instances = 4},
    {51016, "tuned_td", MECOM_FLOAT32, READING, "s", .about = "Proposed PID derivative time",
     .instances = 4},
    {51017, "tuned_ramp_rate", MECOM_FLOAT32, READING, "°C/s", .about = "Proposed ramp rate",
     .instances = 4},
    {51018, "tuned_proximity_width", MECOM_FLOAT32, READING, "°C",
     .about = "Proposed proximity width", .instances = 4},
    {51021, "tuning_progress", MECOM_FLOAT32, READING, "%", .about = "How far auto-tuning is",
     .instances = 4},
    {51022, "tuned_pi_kp", MECOM_FLOAT32, READING, "%/°C",
     .about = "Proposed gain of a slow PI loop", .instances = 4},
    {51023, "tuned_pi_ti", MECOM_FLOAT32, READING, "s",
     .about = "Proposed integral time of a slow PI loop", .instances = 4},
    {51024, "tuned_d_damping", MECOM_FLOAT32, READING, "",
     .about = "Proposed damping of the D part", .instances = 4},

    /* GPIO pins under the host's control, a bit each. */
    {52100, "gpio_control", MECOM_INT32, CONTROL, "", .about = "Let the host drive pins",
     .labels = mecom_switch_labels},
    {52101, "gpio_driven", MECOM_INT32, CONTROL, "", .about = "Bits of the pins that are driven"},
    {52102, "gpio_outputs", MECOM_INT32, CONTROL, "", .about = "Bits of the pins that are high"},
    {52103, "gpio_inputs", MECOM_INT32, CONTROL, "", .about = "Bits of the pins that read high"},
    {0},
};
