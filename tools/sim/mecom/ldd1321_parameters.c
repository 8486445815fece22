/* The LDD-1321's own parameters, from document 5294B. It gives the laser's settings no limits. */
#include "tools/sim/mecom/parameter.h"

#define LASER_AMPS 0, 1.5
#define LASER_VOLTS 0, 14
#define LASER_WATTS 0, 10
#define CYCLES(least) least, INT32_MAX

enum { SENSORS = 2, GPIOS = 10 };

const struct parameter sim_ldd1321_parameters[] = {
    {110, LATIN1, RO, 1, 0, 255, .elements = 64},            /* Error text */
    {111, INT32, RAM, 1, 0, 1, .initial = 0},                /* Reset */
    {112, FLOAT32, RO | STEADY, 1, ANY_FLOAT, .initial = 0}, /* Firmware version */

    STATUS(120, 1, 0),             /* Add-on: type */
    STATUS(121, 1, 0),             /* Hardware version */
    STATUS(122, 1, 0),             /* Serial number */
    READING(123, 1, 0),            /* Greatest current */
    READING(1010, 1, 25),          /* TEC target in use */
    STATUS(1050, 1, 0),            /* Stable */
    READING(1061, 1, 8.01),        /* 8 V supply */
    READING(1062, 1, 5.02),        /* 5 V supply */
    READING(1063, 1, 3.3),         /* 3.3 V supply */
    READING(1064, 1, -3.3),        /* -3.3 V supply */
    READING(1065, 1, 33.5),        /* Device temperature */
    READING(1066, 2, 35),          /* Power stage temperatures */
    READING(1100, 1, 0),           /* Laser current */
    READING(1101, 1, 0),           /* Laser voltage */
    STATUS(1102, 1, 0),            /* Current's ADC count */
    STATUS(1103, 1, 0),            /* DAC count */
    READING(1104, 1, 3),           /* Anode voltage */
    READING(1105, 1, 3),           /* Cathode voltage */
    READING(1106, 1, 3),           /* Nominal anode voltage */
    READING(1200, SENSORS, 22.5),  /* Sensor: temperature */
    READING(1201, SENSORS, 11170), /* Resistance */
    READING(1202, SENSORS, 2048),  /* ADC count */
    READING(1210, 2, 0),           /* Fan: cooling power */
    READING(1211, 2, 0),           /* Nominal speed */
    READING(1212, 2, 0),           /* Actual speed */
    READING(1213, 2, 0),           /* PWM level */
    READING(1402, 1, 0),           /* Ramp current */
    READING(1404, 1, 0),           /* Gate voltage */
    READING(1500, 1, 0),           /* Analog input */
    READING(1501, 1, 0),           /* Photodiode */
    STATUS(1502, 1, 0),            /* Analog input's ADC count */
    READING(1600, 1, 0),           /* Laser power */

    WHOLE(2010, 1, 1, 0, 1),         /* TEC input: fixed, controller */
    REAL(2032, 1, 4.8, 0, 5.6),      /* TEC current error threshold */
    REAL(2033, 1, 23, 0, 24),        /* TEC voltage error threshold */
    WHOLE(2070, 1, 1, 1, 127),       /* CANopen node */
    WHOLE(2071, 1, 1000, 10, 1000),  /* CANopen bit rate */
    WHOLE(2072, 1, 0, 0, 1),         /* CANopen enable */
    REAL(2102, 1, 0, LASER_AMPS),    /* Set current */
    REAL(2113, 1, 1, 1e-6, 1e6),     /* Slope limit */
    REAL(2120, 1, 1.6, 0, 2),        /* Current error threshold */
    REAL(2121, 1, 12, LASER_VOLTS),  /* Voltage error threshold */
    REAL(2122, 1, 1.5, LASER_AMPS),  /* Greatest current */
    REAL(2123, 1, 0, LASER_AMPS),    /* Least current */
    WHOLE(2130, 1, 1, 0, 1),         /* Supply enable */
    REAL(2131, 1, 1.6, LASER_VOLTS), /* Forward voltage */
    REAL(2132, 1, 0.5, 0, 100),      /* Differential resistance */

    REAL(3101, 1, 0, LASER_WATTS), /* Set power */
    REAL(3110, 1, 0.1, 0, 10000),  /* Power control: Kp */
    REAL(3111, 1, 0.01, 0, 10000), /* Ti */
    REAL(3112, 1, 0, 0, 10000),    /* Td */
    REAL(3113, 1, 1, 1e-6, 1e6),   /* Slope limit */
    REAL(3121, 1, 1, LASER_WATTS), /* Greatest power */
    REAL(3122, 1, 0, LASER_WATTS), /* Least power */
    WHOLE(3201, 1, 0, 0, 1),       /* Lookup table: loop */
    WHOLE(3202, 1, 1, CYCLES(1)),  /* Interval */
    WHOLE(3300, 1, 0, 0, 3),       /* Generator: waveform */
    REAL(3301, 1, 0, LASER_AMPS),  /* High current */
    REAL(3302, 1, 0, LASER_AMPS),  /* Low current */
    WHOLE(3303, 1, 0, CYCLES(0)),  /* Rise time */
    WHOLE(3304, 1, 0, CYCLES(0)),  /* Fall time */
    WHOLE(3305, 1, 0, CYCLES(0)),  /* High time */
    WHOLE(3306, 1, 0, CYCLES(0)),  /* Low time */
    WHOLE(3307, 1, 1, CYCLES(1)),  /* Period */

    REAL(4000, 1, 25, CELSIUS),      /* TEC target */
    REAL(4002, 1, 1, 0, 200),        /* Proximity width */
    REAL(4003, 1, 1, 1e-6, 50),      /* Ramp rate */
    REAL(4010, 1, 10, 0, 10000),     /* Kp */
    REAL(4011, 1, 300, 0, 10000),    /* Ti */
    REAL(4012, 1, 0, 0, 10000),      /* Td */
    REAL(4013, 1, 0.3, 0, 1),        /* Damping of the D part */
    WHOLE(4020, 1, 0, 0, 2),         /* Thermal model */
    REAL(4030, 1, 4, 0.1, 1000),     /* Peltier: greatest current, with the TEC family's range */
    REAL(4031, 1, 68, 1, 200),       /* Peltier: greatest difference, likewise */
    WHOLE(4032, 1, 0, 0, 1),         /* Peltier: polarity */
    REAL(4040, 1, 10, 0.001, 10000), /* Heater: resistance */
    REAL(4041, 1, 1, 0.01, 1000),    /* Heater: greatest current */
    REAL(4050, 1, 20, CELSIUS),      /* Lower boundary */
    REAL(4051, 1, 30, CELSIUS),      /* Upper boundary */

    REAL(5001, SENSORS, 0, ANY_FLOAT),     /* Sensor: offset */
    REAL(5002, SENSORS, 1, ANY_FLOAT),     /* Gain */
    REAL(5010, SENSORS, -40, CELSIUS),     /* Lower error threshold */
    REAL(5011, SENSORS, 120, CELSIUS),     /* Upper error threshold */
    REAL(5020, SENSORS, 0, ANY_FLOAT),     /* NTC: low temperature */
    REAL(5021, SENSORS, 32650, ANY_FLOAT), /* and resistance */
    REAL(5022, SENSORS, 25, ANY_FLOAT),    /* Middle temperature */
    REAL(5023, SENSORS, 10000, ANY_FLOAT), /* and resistance */
    REAL(5024, SENSORS, 60, ANY_FLOAT),    /* High temperature */
    REAL(5025, SENSORS, 2488, ANY_FLOAT),  /* and resistance */
    WHOLE(5030, SENSORS, 0, 0, 3),         /* ADC errors */
    WHOLE(5031, SENSORS, 0, 0, 3),         /* Temperature errors */
    READING(5040, SENSORS, 180),           /* Lowest resistance */
    READING(5041, SENSORS, 180000),        /* Highest resistance */
    READING(5042, SENSORS, 150),           /* Temperature at the lowest */
    READING(5043, SENSORS, -30),           /* Temperature at the highest */
    REAL(5100, SENSORS, 0, ANY_FLOAT),     /* Factory offset */
    REAL(5101, SENSORS, 1, ANY_FLOAT),     /* Factory gain */

    WHOLE(6103, GPIOS, 1, 1, 10),    /* GPIO channel */
    WHOLE(6120, 2, 0, 0, 3),         /* Source for the pump */
    WHOLE(6210, 2, 0, 0, 3),         /* Source for the fan */
    WHOLE(6300, 1, 0, 0, 2),         /* Source of the object temperature */
    WHOLE(6320, 1, 1, 0, 3),         /* Source of the sink temperature */
    REAL(6321, 1, 25, CELSIUS),      /* Fixed sink temperature */
    WHOLE(6330, 1, 0, -1, 20000000), /* Delay of error 208 */
    WHOLE(6340, 1, 0, 0, 1),         /* TEC off on a laser error */

    REAL(7010, 1, 1, ANY_FLOAT),    /* Photodiode scale */
    REAL(7011, 1, 0, ANY_FLOAT),    /* Analog input: offset */
    REAL(7012, 1, 1, ANY_FLOAT),    /* Gain */
    REAL(7013, 1, 0.15, ANY_FLOAT), /* Amperes per volt */
    REAL(8000, 1, 0, ANY_FLOAT),    /* Measured current: offset */
    REAL(8001, 1, 1, ANY_FLOAT),    /* Gain */
    REAL(8002, 1, 0, ANY_FLOAT),    /* Set current: offset */
    REAL(8003, 1, 1, ANY_FLOAT),    /* Gain */
    REAL(8004, 1, 0, ANY_FLOAT),    /* Measured current: factory offset */
    REAL(8005, 1, 1, ANY_FLOAT),    /* Gain */
    REAL(8006, 1, 0, ANY_FLOAT),    /* Set current: factory offset */
    REAL(8007, 1, 1, ANY_FLOAT),    /* Gain */
    REAL(8008, 1, 0, ANY_FLOAT),    /* Anode voltage: factory offset */
    REAL(8009, 1, 1, ANY_FLOAT),    /* Gain */
    REAL(9000, 1, 1000, ANY_FLOAT), /* Photodiode resistor */
    REAL(9001, 1, 0, ANY_FLOAT),    /* Analog input: factory offset */
    REAL(9002, 1, 1, ANY_FLOAT),    /* Gain */

    {2060, FLOAT32, RW | STEADY, 1, 0, 600, .initial = 0},          /* Watchdog */
    {3200, FLOAT32, RW, 1, ANY_FLOAT, .elements = 1000},            /* Lookup table */
    {4060, FLOAT32, RW | DOUBTFUL, 1, 0, 50, .initial = 0.1},       /* Stability: window */
    {4061, FLOAT32, RW | DOUBTFUL, 1, 0, 86400, .initial = 1},      /* Time in the window */
    {4062, FLOAT32, RW | DOUBTFUL, 1, 0, 86400, .initial = 0},      /* Longest time to settle */
    {50010, INT32, RAM, 1, 0, 1, .initial = 0},                     /* Where a ramp starts */
    {51020, INT32, RO | DOUBTFUL | STEADY, 1, 0, 10, .initial = 0}, /* Tuning status */
    {52101, INT32, RAM, 1, 0, 255, .initial = 0},                   /* GPIO: driven pins */
    {52102, INT32, RAM, 1, 0, 255, .initial = 0},                   /* Output states */
    {52103, INT32, RAM, 1, 0, 255, .initial = 0},                   /* Input states */

    /* The document's edition. It lists 108, though its change log withdraws that. */
    {108, INT32, RW, 1, 0, 1, .before = LATER_LDD},
    {2000, INT32, RW, 1, 0, 2, .before = LATER_LDD},      /* TEC enable: off, on, by a pin */
    {2100, INT32, RW, 1, 0, 3, .before = LATER_LDD},      /* Enable: off, on, volatile, by a pin */
    {2101, INT32, RW, 1, 0, 3, .before = LATER_LDD},      /* From: 2102, volatile, analog, power */
    {3100, INT32, RW, 1, 0, 1, .before = LATER_LDD},      /* Power from: 3101, volatile */
    {6100, INT32, RW, GPIOS, 0, 22, .before = LATER_LDD}, /* GPIO function */
    {50000, INT32, RAM, 1, 0, 1, .before = LATER_LDD},    /* Volatile enable */
    {50001, FLOAT32, RAM, 1, LASER_AMPS, .before = LATER_LDD},  /* Volatile current */
    {50022, FLOAT32, RAM, 1, LASER_WATTS, .before = LATER_LDD}, /* Volatile power */

    /* Firmware 1.30. */
    {1601, FLOAT32, RO, 1, ANY_FLOAT, .since = LATER_LDD}, /* Output level */
    {2000, INT32, RW, 1, 0, 1, .since = LATER_LDD},        /* TEC enable */
    {2100, INT32, RW, 1, 0, 1, .since = LATER_LDD},        /* Enable */
    {2101, INT32, RW, 1, 0, 4,
     .since = LATER_LDD}, /* From: 2102, analog, power, table, generator */
    {2140, INT32, RW, 1, 0, 1, .since = LATER_LDD},      /* Always off after a reset */
    {6100, INT32, RW, GPIOS, 0, 24, .since = LATER_LDD}, /* GPIO function */
    {0},
};
