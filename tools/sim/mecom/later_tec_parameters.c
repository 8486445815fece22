/*
 * What TEC firmware has gained since 6.01. Types and instances are from the vendor's list for 6.32,
 * and limits from its later document. The sizes of texts and arrays are invented.
 */
#include "tools/sim/mecom/parameter.h"

#define ROW(id, type, flags, instances, value, ...)                        \
    {                                                                      \
        id, type, flags, instances, __VA_ARGS__, value, .since = LATER_TEC \
    }
#define SHOWN(id, instances) ROW(id, FLOAT32, RO, instances, 0, ANY_FLOAT)
#define COUNTED(id, instances) ROW(id, INT32, RO, instances, 0, ANY_INT)
#define NUMBER(id, instances, value, ...) ROW(id, FLOAT32, RW, instances, value, __VA_ARGS__)
#define CHOICE(id, instances, most) ROW(id, INT32, RW, instances, 0, 0, most)
#define STORED(id, type)                                             \
    {                                                                \
        id, type, RW, 1, 0, 255, .since = LATER_TEC, .elements = 200 \
    }

const struct parameter sim_later_tec_parameters[] = {
    STORED(120, LATIN1),               /* Note */
    NUMBER(202, 1, 1000, 0, INFINITY), /* Input power limit */
    SHOWN(1013, 4),                    /* Model voltage */
    SHOWN(1022, 4),                    /* Output power */
    SHOWN(1034, 4),                    /* P part */
    SHOWN(1035, 4),                    /* I part */
    SHOWN(1036, 4),                    /* D part */
    SHOWN(1066, 1),                    /* Total power */
    COUNTED(1080, 1),                  /* Operating time */
    COUNTED(1081, 1),                  /* Running time */
    COUNTED(1082, 4),                  /* A channel's running time */
    SHOWN(1083, 1),                    /* Total energy */

    CHOICE(2080, 1, 1),                     /* CANopen: operational by itself */
    ROW(2100, INT32, RW, 1, 0x80, ANY_INT), /* COB-ID of SYNC */
    CHOICE(2101, 1, 65535),                 /* Inhibit time */
    CHOICE(2102, 1, 65535),                 /* Heartbeat */
    STORED(2150, BYTE),                     /* Receive PDOs */
    STORED(2151, BYTE),                     /* Their mapping */
    STORED(2152, BYTE),                     /* Transmit PDOs */
    STORED(2153, BYTE),                     /* Their mapping */

    CHOICE(3004, 4, 2),                       /* Where a ramp starts */
    ROW(3014, FLOAT32, RAM, 4, 0, ANY_FLOAT), /* Feed-forward */
    CHOICE(3020, 4, 3),                       /* Thermal model */
    NUMBER(3045, 4, 5, 0, 1000),              /* Its fan: on */
    NUMBER(3046, 4, 4, 0, 1000),              /* Off */
    NUMBER(5005, 4, 1, 1e-12, 1),             /* Low resolution: filter */
    NUMBER(6015, 4, 0, 0, 1e6),               /* Parallel resistor */
    CHOICE(6100, 10, 27),                     /* GPIO function */
    NUMBER(6141, 4, 0, ANY_FLOAT),            /* Current watch: on */
    NUMBER(6142, 4, 0, ANY_FLOAT),            /* Off */
    CHOICE(6143, 4, 1),                       /* Sign */
    CHOICE(6201, 2, 1),                       /* Fan: mode */
    CHOICE(6225, 2, 2),                       /* Bypass the speed controller */
    NUMBER(6229, 2, 0, 0, 100),               /* Fixed level */
    CHOICE(6240, 2, 7),                       /* Ambient source */
    NUMBER(6241, 2, 25, CELSIUS),             /* Fixed ambient */
    NUMBER(6242, 2, 30, 0, 10000),            /* Conditioner: Kp */
    CHOICE(6243, 2, 3),                       /* Its channel */
    CHOICE(6300, 4, 9),                       /* Source of the object temperature */
    CHOICE(6305, 4, 9),                       /* Source of the target */
    CHOICE(52013, 2, 1),                      /* Lookup table: redirect */
    CHOICE(52014, 4, 1),                      /* Start by itself */

    STORED(53000, LATIN1), /* License key */
    COUNTED(53001, 1),     /* Its status */
    COUNTED(53010, 1),     /* Estimator: license */
    COUNTED(53011, 1),     /* Trial from */
    COUNTED(53012, 1),     /* To */
    COUNTED(53015, 1),     /* Cascade: license */
    COUNTED(53016, 1),     /* Trial from */
    COUNTED(53017, 1),     /* To */
    COUNTED(53020, 1),     /* Unipolar: license */
    COUNTED(53021, 1),     /* Trial from */
    COUNTED(53022, 1),     /* To */

    CHOICE(53100, 2, 1),           /* Estimator: enable */
    CHOICE(53101, 2, 5),           /* Input */
    CHOICE(53102, 2, 7),           /* Ambient source */
    NUMBER(53103, 2, 25, CELSIUS), /* Fixed ambient */
    NUMBER(53104, 2, 1, 0, 1000),  /* Time constant */
    NUMBER(53105, 2, 0, 0, 1000),  /* Heat loss */
    SHOWN(53106, 2),               /* Its input */
    SHOWN(53107, 2),               /* Its output */

    CHOICE(53120, 2, 1),             /* Cascade: enable */
    CHOICE(53121, 2, 7),             /* Sensor */
    CHOICE(53122, 2, 3),             /* Runs with */
    NUMBER(53123, 2, 25, CELSIUS),   /* Target */
    NUMBER(53124, 2, 1, 1e-6, 50),   /* Ramp rate */
    NUMBER(53125, 2, 1, 0, 200),     /* Proximity width */
    CHOICE(53126, 2, 1),             /* Where a ramp starts */
    NUMBER(53128, 2, 1, 0, 10000),   /* Kp */
    NUMBER(53129, 2, 300, 0, 10000), /* Ti */
    NUMBER(53130, 2, 0, 0, 10000),   /* Td */
    NUMBER(53131, 2, 0.3, 0, 1),     /* Damping of the D part */
    CHOICE(53132, 2, 4),             /* What freezes the I part */
    NUMBER(53133, 2, 60, CELSIUS),   /* Upper limit */
    NUMBER(53134, 2, 0, CELSIUS),    /* Lower limit */
    NUMBER(53135, 2, 10, CELSIUS),   /* Range around the target */
    SHOWN(53136, 2),                 /* Temperature */
    SHOWN(53137, 2),                 /* Ramp */
    SHOWN(53138, 2),                 /* Upper limit in force */
    SHOWN(53139, 2),                 /* Lower limit in force */
    SHOWN(53140, 2),                 /* Output */

    CHOICE(53150, 2, 1),                /* AC resistance: enable */
    CHOICE(53151, 2, 2),                /* Mode */
    NUMBER(53152, 2, 1, ANY_FLOAT),     /* Gain */
    NUMBER(53153, 2, 0, ANY_FLOAT),     /* Offset */
    SHOWN(53154, 2),                    /* Resistance */
    SHOWN(53155, 2),                    /* Current */
    SHOWN(53156, 2),                    /* Voltage */
    NUMBER(53157, 2, 1, 0, 40),         /* Voltage to use */
    NUMBER(53158, 2, 0.1, 0, 3.5),      /* Current to use */
    NUMBER(53159, 2, 60, 1, INFINITY),  /* Period */
    CHOICE(53160, 2, 3),                /* Limits that are watched */
    NUMBER(53161, 2, 100, 0, INFINITY), /* Upper limit */
    NUMBER(53162, 2, 0, 0, INFINITY),   /* Lower limit */
    NUMBER(53164, 2, 1, 0.1, INFINITY), /* Ramp length */

    CHOICE(53180, 2, 1),                /* Comparator: enable */
    CHOICE(53181, 2, 5),                /* First sensor */
    CHOICE(53182, 2, 5),                /* Second sensor */
    NUMBER(53183, 2, 5, CELSIUS),       /* Difference */
    NUMBER(53184, 2, 1, 0.1, INFINITY), /* Delay */
    {0},
};
