/* The parameters that several MeCom families have alike. */
#include "tools/sim/mecom/parameter.h"

#define TUNING_RESULT(id)                                              \
    {                                                                  \
        id, FLOAT32, RO | STEADY, PER_CHANNEL, ANY_FLOAT, .initial = 0 \
    }

const struct parameter sim_identity_parameters[] = {
    STATUS(100, 1, 0),   /* Device type */
    STATUS(101, 1, 180), /* Hardware version */
    STATUS(102, 1, 0),   /* Serial number */
    STATUS(103, 1, 0),   /* Firmware version */
    STATUS(104, 1, 0),   /* State */
    STATUS(105, 1, 0),   /* Error number */
    STATUS(106, 1, 0),   /* Error instance */
    STATUS(107, 1, 0),   /* Error parameter */
    STATUS(109, 1, 0),   /* Flash status */
    {0},
};

/* No document has a parameter of these types or sizes, though the protocol allows them. */
const struct parameter sim_extra_parameters[] = {
    {60000, DOUBLE64, RW | EXTRA, 1, -1e100, 1e100, .initial = 0.1},
    {60001, INT64, RW | EXTRA, 1, -0x1p63, 0x1p63, .initial = -5000000000},
    {60002, INT32, RW | EXTRA, 1, -1000, 1000, .initial = -7},
    {60003, INT32, WO | EXTRA, 1, ANY_INT, .initial = 0},
    {60010, BYTE, RW | EXTRA, 1, 0, 255, .elements = 600},
    {60011, LATIN1, RW | EXTRA, 1, 0, 255, .elements = 600},
    {60012, INT32, RW | EXTRA, 1, ANY_INT, .elements = 600},
    {60013, FLOAT32, RW | EXTRA, 1, ANY_FLOAT, .elements = 600},
    {60014, DOUBLE64, RW | EXTRA, 1, ANY_FLOAT, .elements = 600},
    {0},
};

const struct parameter sim_shared_parameters[] = {
    READING(1000, PER_CHANNEL, 22),   /* Object temperature */
    READING(1001, PER_CHANNEL, 23),   /* Sink temperature */
    READING(1011, PER_CHANNEL, 22),   /* Ramp temperature */
    READING(1012, PER_CHANNEL, 0),    /* Model current */
    READING(1020, PER_CHANNEL, 0),    /* TEC current */
    READING(1021, PER_CHANNEL, 0),    /* TEC voltage */
    READING(1030, PER_CHANNEL, -100), /* PID lower limit */
    READING(1031, PER_CHANNEL, 100),  /* PID upper limit */
    READING(1032, PER_CHANNEL, 0),    /* PID output */
    STATUS(1051, 1, 4711),            /* Firmware build */
    STATUS(1054, 1, 100),             /* Oldest firmware */
    READING(1060, 1, 24.1),           /* Supply voltage */

    /* The TEC output stage: fixed current and voltage, then their limits. */
    {2020, FLOAT32, RW | AMPS, PER_CHANNEL, -1, 1, .initial = 0},
    {2021, FLOAT32, RW | VOLTS, PER_CHANNEL, 0, 1, .initial = 0},
    {2030, FLOAT32, RW | AMPS, PER_CHANNEL, -1, 1, .initial = 1},
    {2031, FLOAT32, RW | VOLTS, PER_CHANNEL, 0, 1, .initial = 1},

    WHOLE(2050, 3, 57600, 4800, 1000000), /* Base rate of each interface */
    WHOLE(2051, 1, 2, 0, 254),            /* Address */
    WHOLE(2052, 3, 0, 0, 1000000),        /* Response delay */

    WHOLE(6101, 10, 0, 0, 1),             /* GPIO level */
    WHOLE(6102, 10, 0, 0, 5),             /* GPIO hardware */
    REAL(6121, 2, 35, CELSIUS),           /* Pump on */
    REAL(6122, 2, 30, CELSIUS),           /* Pump off */
    REAL(6130, PER_CHANNEL, 25, CELSIUS), /* Alternative target 1 */
    REAL(6131, PER_CHANNEL, 25, CELSIUS), /* Alternative target 2 */
    REAL(6132, PER_CHANNEL, 25, CELSIUS), /* Alternative target 3 */

    WHOLE(6200, 2, 0, 0, 1),        /* Fan enable */
    REAL(6211, 2, 40, CELSIUS),     /* Fan target */
    REAL(6212, 2, 30, 0, 10000),    /* Fan temperature Kp */
    REAL(6213, 2, 60, 0, 10000),    /* Ti */
    REAL(6214, 2, 0, 0, 10000),     /* Td */
    REAL(6220, 2, 0, 0, 100000),    /* Speed at 0% */
    REAL(6221, 2, 5000, 0, 100000), /* Speed at 100% */
    REAL(6222, 2, 0.005, 0, 10000), /* Fan speed Kp */
    REAL(6223, 2, 0.5, 0, 10000),   /* Ti */
    REAL(6224, 2, 0, 0, 10000),     /* Td */
    WHOLE(6226, 2, 0, 0, 1),        /* Fan surveillance off */
    REAL(6227, 2, 0, 0, 100000),    /* Speed to start at */
    REAL(6228, 2, 0, 0, 100000),    /* Speed to stop at */
    WHOLE(6230, 2, 0, 0, 1),        /* PWM frequency */

    /* Bypass the fan's speed controller. */
    {6225, INT32, RW, 2, 0, 1, .before = LATER_TEC},

    /* The delay before a restart after an error. */
    {6310, FLOAT32, RW | STEADY, 1, 0, 86400, .initial = 0},

    /* Auto-tuning: start, cancel, the results, and at 51021 the progress. */
    {51000, INT32, RAM, PER_CHANNEL, 0, 1, .initial = 0},
    {51001, INT32, RAM, PER_CHANNEL, 0, 1, .initial = 0},
    TUNING_RESULT(51010),
    TUNING_RESULT(51011),
    TUNING_RESULT(51012),
    TUNING_RESULT(51013),
    TUNING_RESULT(51014),
    TUNING_RESULT(51015),
    TUNING_RESULT(51016),
    TUNING_RESULT(51017),
    TUNING_RESULT(51018),
    TUNING_RESULT(51021),
    TUNING_RESULT(51022),
    TUNING_RESULT(51023),
    TUNING_RESULT(51024),

    /* GPIO signal control: enable. */
    {52100, INT32, RAM, 1, 0, 1, .initial = 0},
    {0},
};
