/*
 * A simulated RMM-1182 with a Pt100 on its first input, as one user's device read. The IDs that
 * were not tried there have the digits of their CANopen index, and the limits are invented.
 */
#include "tools/sim/mecom/store.h"

enum { ID_RESISTANCE = 3001, ID_RESULT = 4000 };

static const struct parameter parameters[] = {
    /* A guess: these are where the TEC family has them. */
    {ID_ERROR_TEXT, LATIN1, RO, 1, 0, 255, .elements = 64},
    WHOLE(ID_BASE_BAUD, 3, 57600, 4800, 1000000),
    WHOLE(ID_ADDRESS, 1, 1, 0, 254),

    /* The high-resolution inputs. */
    READING(3000, 2, 750793), /* Raw count */
    READING(ID_RESISTANCE, 2, NAN),
    READING(3002, 2, NAN),        /* Voltage */
    WHOLE(3100, 2, 0, 0, 1),      /* Measurement type */
    REAL(3101, 2, 39000, 0, 1e6), /* Rs */
    REAL(3102, 2, 0, 0, 1e6),     /* Rp */
    WHOLE(3103, 2, 0, 0, 1),      /* PGA bypass */
    WHOLE(3104, 2, 0, 0, 7),      /* Second current source */
    WHOLE(3110, 2, 0, 0, 7),      /* PGA gain */
    WHOLE(3111, 2, 0, 0, 7),      /* Current source */
    WHOLE(3112, 2, 0, 0, 7),      /* Sampling frequency */
    REAL(3120, 2, 0, ANY_FLOAT),  /* ADC offset */
    REAL(3121, 2, 1, ANY_FLOAT),  /* ADC gain */
    WHOLE(3200, 2, 0, 0, 3),      /* Temperature errors */
    REAL(3201, 2, -50, CELSIUS),  /* Lower threshold */
    REAL(3202, 2, 200, CELSIUS),  /* Upper threshold */
    REAL(3203, 2, 200, 0, 1000),  /* Greatest change */
    READING(3240, 2, 10),         /* Lowest resistance */
    READING(3241, 2, 1200),       /* Highest resistance */

    /* The low-resolution inputs. */
    READING(3500, 2, 0),         /* Raw count */
    READING(3501, 2, NAN),       /* Resistance */
    READING(3502, 2, NAN),       /* Voltage */
    WHOLE(3605, 2, 0, 0, 1),     /* Measurement type */
    REAL(3606, 2, 5600, 0, 1e6), /* Rv */
    WHOLE(3610, 2, 0, 0, 7),     /* PGA gain */
    WHOLE(3612, 2, 0, 0, 7),     /* Sampling frequency */
    REAL(3620, 2, 0, ANY_FLOAT), /* ADC offset */
    REAL(3621, 2, 1, ANY_FLOAT), /* ADC gain */
    READING(3740, 2, 100),       /* Lowest resistance */
    READING(3741, 2, 1000000),   /* Highest resistance */

    /* The conversions. */
    READING(ID_RESULT, 4, NAN),
    READING(4001, 4, 0),         /* Surveilled result */
    WHOLE(4011, 4, 0, 0, 7),     /* Result type */
    WHOLE(4012, 4, 2, 0, 7),     /* Conversion type */
    REAL(4013, 4, 0, ANY_FLOAT), /* Offset */
    REAL(4014, 4, 1, ANY_FLOAT), /* Gain */
    REAL(4020, 4, 0, CELSIUS),   /* The NTC's curve */
    REAL(4021, 4, 32650, 1, 1000000),
    REAL(4022, 4, 25, CELSIUS),
    REAL(4023, 4, 10000, 1, 1000000),
    REAL(4024, 4, 60, CELSIUS),
    REAL(4025, 4, 2488, 1, 1000000),
    {0},
};

/* An unused result was seen to read NaN, and another nearly 0. */
static void start(struct mecom_device *device)
{
    store_put(device, ID_RESISTANCE, 1, 109.340462);
    store_put(device, ID_RESULT, 1, 23.808823);
    store_put(device, ID_RESULT, 3, 9.88e-8);
}

const struct sim_family sim_rmm1182 = {
    .identity = "8170-RMM-1182 SW G01",
    .model = 1182,
    .firmware = 100,
    .address_id = ID_ADDRESS,
    .commands = "CS ?BC ?BS",
    .tables = {parameters},
    .start = start,
};
