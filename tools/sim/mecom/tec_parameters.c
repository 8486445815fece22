/* The TEC family's own parameters, from document 5136AP and its change log. */
#include "tools/sim/mecom/parameter.h"

enum {
    CH = PER_CHANNEL,
    HR = HIGH_RES,
    LOW_RES = 4,
    GPIOS = 10,
    DISPLAY_LINES = 4,
    TEXT_MAX = 232
};

const struct parameter sim_tec_parameters[] = {
    {108, INT32, RW, 1, 0, 1, .before = 600},                   /* Saving disabled */
    {110, LATIN1, RO, 1, 0, 255, .since = 600, .elements = 64}, /* Error text */
    {111, INT32, RAM, 1, 0, 1, .since = 600},                   /* Reset */
    {112, FLOAT32, RO | STEADY, 1, ANY_FLOAT, .since = 600},    /* Firmware version */
    {115, INT32, RO, 1, ANY_INT, .since = 600},                 /* Random start-up value */

    {1010, FLOAT32, RO, CH, ANY_FLOAT, .before = 600},           /* Target in use */
    {1033, FLOAT32, RO, CH, ANY_FLOAT, .since = 600},            /* PID limit at 0 A */
    {1064, FLOAT32, RO, 1, ANY_FLOAT, 0.05, .since = 600},       /* Input current */
    {1065, LATIN1, RO, 1, 0, 255, .since = 600, .elements = 32}, /* Unique ID */
    {1071, FLOAT32, RO | AMPS, 1, ANY_FLOAT, 1, .since = 600},   /* Input protection's limit */
    {1072, FLOAT32, RO | AMPS, 1, ANY_FLOAT, 1, .since = 600},   /* Input current limit */
    {1073, FLOAT32, RO | AMPS, CH, ANY_FLOAT, 1, .since = 600},  /* Final output limit */
    {1090, FLOAT32, RO, 1, ANY_FLOAT, .before = 600},            /* Parallel current */
    {1111, FLOAT32, RO | AMPS, 1, ANY_FLOAT, .initial = 1},      /* Greatest current */

    READING(1040, HR, 4194304),    /* High resolution: ADC count */
    READING(1041, LOW_RES, 2048),  /* Low resolution: ADC count */
    READING(1042, HR, 11420),      /* High resolution: resistance */
    READING(1043, LOW_RES, 10920), /* Low resolution: resistance */
    READING(1044, LOW_RES, 23),    /* Low resolution: temperature */
    READING(1045, HR, 22),         /* High resolution: temperature */
    READING(1046, HR, 0.57),       /* High resolution: voltage */
    READING(1061, 1, 5.02),        /* Medium internal supply */
    READING(1062, 1, 3.3),         /* 3.3 V supply */
    READING(1063, 1, 31.5),        /* Device temperature */
    READING(1100, 2, 0),           /* Fan: cooling power */
    READING(1101, 2, 0),           /* Nominal speed */
    READING(1102, 2, 0),           /* Actual speed */
    READING(1103, 2, 0),           /* PWM level */
    READING(1110, 1, 90),          /* Greatest device temperature */
    STATUS(1200, CH, 0),           /* Stable */

    {2000, INT32, RW, CH, 0, 1, 1, .since = 600},           /* Input: fixed, controller */
    {2000, INT32, RW, CH, 0, 2, 2, .before = 600},          /* Input: fixed, live, controller */
    {2010, INT32, RW, CH, 0, 1, .since = 600},              /* Enable: off, on */
    {2010, INT32, RW, CH, 0, 3, .before = 600},             /* Enable: off, on, live, by a pin */
    {2032, FLOAT32, RW | AMPS, CH, 0, 1.4, .initial = 1.2}, /* Current error threshold */
    {2033, FLOAT32, RW | VOLTS, CH, 0, 25.0 / 21, .initial = 1.1}, /* Voltage error threshold */
    {2040, INT32, RW, 1, 0, 5, .since = 600},                      /* Operating mode */
    {2040, INT32, RW, 1, 0, 2, .before = 600},
    {2060, FLOAT32, RW | STEADY, 1, 0, 60, .since = 600}, /* Watchdog */
    {2060, FLOAT32, RW | STEADY | BITS_MAXIMUM, 1, 0, 600, .before = 600},
    {2070, INT32, RW, 1, 1, 127, 1, .since = 510},                  /* CANopen node */
    {2071, INT32, RW, 1, 10, 1000, 1000, .since = 510},             /* CANopen bit rate */
    {2072, INT32, RW, 1, 0, 1, .since = 510},                       /* CANopen enable */
    {3004, INT32, RW, CH, 0, 1, .since = 600, .before = LATER_TEC}, /* Where a ramp starts */

    REAL(3000, CH, 25, CELSIUS),      /* Target */
    REAL(3002, CH, 1, 0, 200),        /* Proximity width */
    REAL(3003, CH, 1, 1e-6, 50),      /* Ramp rate */
    REAL(3010, CH, 10, 0, 10000),     /* Kp */
    REAL(3011, CH, 300, 0, 10000),    /* Ti */
    REAL(3012, CH, 0, 0, 10000),      /* Td */
    REAL(3013, CH, 0.3, 0, 1),        /* Damping of the D part */
    REAL(3030, CH, 6, 0.1, 1000),     /* Peltier: greatest current */
    REAL(3033, CH, 68, 1, 200),       /* Peltier: greatest difference */
    WHOLE(3034, CH, 0, 0, 1),         /* Peltier: polarity */
    REAL(3040, CH, 10, 0.001, 10000), /* Heater: resistance */
    REAL(3041, CH, 1, 0.01, 1000),    /* Heater: greatest current */
    REAL(3050, CH, 20, CELSIUS),      /* Lower boundary */
    REAL(3051, CH, 30, CELSIUS),      /* Upper boundary */

    REAL(4001, HR, 0, -1e4, 1e4),  /* High resolution: offset */
    REAL(4002, HR, 1, 0.1, 2),     /* Gain */
    REAL(4010, HR, -40, CELSIUS),  /* Lower error threshold */
    REAL(4011, HR, 120, CELSIUS),  /* Upper error threshold */
    REAL(4012, HR, 50, 1, 200),    /* Fastest change */
    REAL(4020, HR, 0, CELSIUS),    /* NTC: low temperature */
    REAL(4021, HR, 32650, 1, 1e6), /* and resistance */
    REAL(4022, HR, 25, CELSIUS),   /* Middle temperature */
    REAL(4023, HR, 10000, 1, 1e6), /* and resistance */
    REAL(4024, HR, 60, CELSIUS),   /* High temperature */
    REAL(4025, HR, 2488, 1, 1e6),  /* and resistance */
    READING(4030, HR, 73),         /* Lowest resistance */
    READING(4031, HR, 1e6),        /* Highest resistance */
    READING(4032, HR, 194),        /* Temperature at the lowest */
    READING(4033, HR, -55),        /* Temperature at the highest */
    STATUS(4034, HR, 6),           /* Sensor type */
    READING(4035, HR, 2),          /* Highest voltage */
    READING(4036, HR, -2),         /* Lowest voltage */
    REAL(4040, CH, 0.1, 0, 50),    /* Stability: window */
    REAL(4041, CH, 1, 0, 86400),   /* Time in the window */
    REAL(4042, CH, 0, 0, 86400),   /* Longest time to settle */

    REAL(5001, LOW_RES, 0, -1e4, 1e4),  /* Low resolution: offset */
    REAL(5002, LOW_RES, 1, 0.1, 2),     /* Gain */
    REAL(5010, LOW_RES, -40, CELSIUS),  /* Lower error threshold */
    REAL(5011, LOW_RES, 120, CELSIUS),  /* Upper error threshold */
    REAL(5012, LOW_RES, 50, 1, 200),    /* Fastest change */
    REAL(5020, LOW_RES, 0, CELSIUS),    /* NTC: low temperature */
    REAL(5021, LOW_RES, 32650, 1, 1e6), /* and resistance */
    REAL(5022, LOW_RES, 25, CELSIUS),   /* Middle temperature */
    REAL(5023, LOW_RES, 10000, 1, 1e6), /* and resistance */
    REAL(5024, LOW_RES, 60, CELSIUS),   /* High temperature */
    REAL(5025, LOW_RES, 2488, 1, 1e6),  /* and resistance */
    READING(5040, LOW_RES, 180),        /* Lowest resistance */
    READING(5041, LOW_RES, 180000),     /* Highest resistance */
    READING(5042, LOW_RES, 150),        /* Temperature at the lowest */
    READING(5043, LOW_RES, -30),        /* Temperature at the highest */

    WHOLE(6000, HR, 0, 0, 9),           /* High resolution ADC: amplifier gain */
    WHOLE(6001, HR, 2, 0, 7),           /* Current source */
    REAL(6002, HR, 39000, 10, 1e6),     /* Series resistor */
    REAL(6003, HR, 0, -1e5, 1e5),       /* Offset */
    REAL(6004, HR, 1, 0.1, 2),          /* Gain */
    WHOLE(6005, HR, 0, 0, 3),           /* Conversion */
    REAL(6006, HR, 0, 0, 1e6),          /* Parallel resistor */
    WHOLE(6007, HR, 0, 0, 1),           /* Bypass the amplifier */
    WHOLE(6009, HR, 0, 0, 1),           /* Resistance or voltage */
    REAL(6010, LOW_RES, 5600, 10, 1e6), /* Low resolution ADC: series resistor */
    REAL(6011, LOW_RES, 0, -1e5, 1e5),  /* Offset */
    REAL(6012, LOW_RES, 1, 0.1, 2),     /* Gain */
    REAL(6013, LOW_RES, 3.3, 0, 100),   /* Supply */

    {5013, INT32, RW, LOW_RES, 0, 3, .since = 600},     /* Low resolution: temperature errors */
    {6014, INT32, RW, LOW_RES, 0, 3, .since = 600},     /* Low resolution: ADC errors */
    {6303, INT32, RW, HR, 0, 3, .since = 600},          /* High resolution: temperature errors */
    {6304, INT32, RW, CH, 0, 7, 2, .since = 600},       /* Source of the sink temperature */
    {6133, FLOAT32, RW, CH, CELSIUS, 25, .since = 600}, /* Alternative target 0 */

    {3020, INT32, RW, CH, 0, 2, .before = LATER_TEC},     /* Thermal model */
    {6100, INT32, RW, GPIOS, 0, 24, .before = LATER_TEC}, /* GPIO function */
    {6300, INT32, RW, CH, 0, 7, .before = LATER_TEC},     /* Source of the object temperature */

    {6008, INT32, RW | FEWER_PINS, HR, 0, 6, .initial = 0}, /* Second current source */

    /* The sink on old firmware: fixed or not, the fixed temperature, no error at the ADC's limit.
     */
    {5030, INT32, RW, 2, 0, 1, .before = 600},
    {5031, FLOAT32, RW, 2, CELSIUS, 25, .before = 600},
    {5032, INT32, RW, 2, 0, 1, .since = 270, .before = 600},

    /* The self-check's analog supply, reference current in µA, and reference voltage. */
    {6053, FLOAT32, RO, HR, ANY_FLOAT, 3.3, .since = 600},
    {6054, FLOAT32, RO, HR, ANY_FLOAT, 50, .since = 600},
    {6055, FLOAT32, RO, HR, ANY_FLOAT, 1.95, .since = 600},
    {6053, FLOAT32, RO | CLAIMS_RW, HR, ANY_FLOAT, 3.3, .before = 600},
    {6054, FLOAT32, RO | CLAIMS_RW, HR, ANY_FLOAT, 50, .before = 600},
    {6055, FLOAT32, RO | CLAIMS_RW, HR, ANY_FLOAT, 1.95, .before = 600},

    /* The display: type, renewal, mode, and the default, alternative and start-up texts. */
    WHOLE(6020, 1, 0, 0, 3),
    {6021, INT32, RW, 1, 0, INT32_MAX, .since = 601},
    WHOLE(6023, DISPLAY_LINES, 0, 0, 3),
    {6024, LATIN1, RW | ONE_PACKET, DISPLAY_LINES, 0, 255, .elements = TEXT_MAX},
    {6025, LATIN1, RW | ONE_PACKET, DISPLAY_LINES, 0, 255, .elements = TEXT_MAX},
    {6026, LATIN1, RW | ONE_PACKET, DISPLAY_LINES, 0, 255, .elements = TEXT_MAX},

    WHOLE(6050, HR, 0, 0, INT32_MAX),           /* Self-check: period */
    {6051, INT32, RAM, HR, 0, 1, .initial = 0}, /* Trigger */
    WHOLE(6052, HR, 0, 0, 1),                   /* Raise an error */

    WHOLE(6103, GPIOS, 1, 1, 4),      /* GPIO channel */
    REAL(6110, CH, 10, CELSIUS),      /* Buttons: lowest target */
    REAL(6111, CH, 40, CELSIUS),      /* Highest target */
    REAL(6112, CH, 0.1, 0, 1000),     /* Step */
    WHOLE(6120, 2, 0, 0, 6),          /* Source for the pump */
    WHOLE(6210, 2, 2, 0, 6),          /* Source for the fan */
    WHOLE(6301, HR, 0, 0, 2),         /* Sampling frequency */
    WHOLE(6302, HR, 3, 0, 3),         /* High resolution: ADC errors */
    WHOLE(6320, CH, 0, -1, 20000000), /* Delay of error 108 */
    WHOLE(6330, 1, 0, 0, 1),          /* Extended device temperature */
    REAL(6400, HR, 25, CELSIUS),      /* Voltage sensor: reference temperature */
    REAL(6401, HR, 0.75, -5, 5),      /* Reference voltage */
    REAL(6402, HR, 0.01, -100, 100),  /* Slope */

    {50000, INT32, RAM, CH, 0, 1, .before = 600},           /* Live enable */
    {50001, FLOAT32, RAM | AMPS, CH, -1, 1, .before = 600}, /* Live current */
    {50002, FLOAT32, RAM | VOLTS, CH, 0, 1, .before = 600}, /* Live voltage */
    {50010, INT32, RAM, CH, 0, 1, .before = 600},           /* Where a ramp starts */
    {50011, INT32, RAM, CH, 0, 1, .before = 600},           /* Source of the target */
    {50012, FLOAT32, RAM, CH, CELSIUS, .before = 600},      /* Live target */
    {51002, INT32, RAM, CH, 0, 1, .initial = 0},            /* Tune for a slow model */
    {51020, INT32, RO, CH, ANY_INT, .initial = 0},          /* Tuning status */
    {52000, INT32, RAM, CH, 0, 1, .initial = 0},            /* Lookup table: start */
    {52001, INT32, RAM, CH, 0, 1, .initial = 0},            /* Stop */
    {52002, INT32, RO, CH, ANY_INT, .initial = 0},          /* Status */
    {52003, INT32, RO, CH, ANY_INT, .initial = 0},          /* Present line */
    {52010, INT32, RW, CH, ANY_INT, .initial = 0},          /* Which table */
    {52012, INT32, RW, CH, 0, INT32_MAX, .initial = 0},     /* Repetitions */
    {52101, INT32, RAM, 1, 0, 1023, .initial = 0},          /* GPIO: driven pins */
    {52102, INT32, RAM, 1, 0, 1023, .initial = 0},          /* Output states */
    {52103, INT32, RO, 1, 0, 1023, .initial = 0},           /* Input states */
    {52200, FLOAT32, RAM, CH, CELSIUS, .initial = NAN},     /* External object temperature */
    {52201, FLOAT32, RW, CH, CELSIUS, 25, .since = 600},    /* Fixed sink temperature */
    {0},
};
