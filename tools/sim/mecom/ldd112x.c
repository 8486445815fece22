/*
 * A simulated LDD-112x laser driver, with the IDs of the vendor's C header. Its answer to "?IF",
 * its limits and the numbers of its choices are invented, but for the enable's off and on.
 */
#include "tools/sim/mecom/store.h"

#define THRESHOLD_A 0.5
#define LIGHT_W_PER_A 0.8
#define FORWARD_V 1.5
#define RESISTANCE_OHM 0.1

enum {
    ID_CURRENT = 1016,
    ID_VOLTAGE = 1017,
    ID_PHOTODIODE = 1060,
    ID_POWER = 1061,
    ID_CURRENT_SOURCE = 2000,
    ID_SET_CURRENT = 2001,
    ID_ENABLE_SOURCE = 2020,
    ID_MAX_CURRENT = 3020,
    ID_OWN_ADDRESS = 3040,
    ID_LIGHT_SCALE = 5030,
    ID_VOLATILE_ENABLE = 50002,
};

enum { SOURCE_CONTINUOUS = 1, ENABLE_ON = 1, ENABLE_BY_HOST = 2 };

static const struct parameter parameters[] = {
    WHOLE(ID_SAVING_DISABLED, 1, 0, 0, 1),
    STATUS(1004, 1, 281), /* Firmware build */
    STATUS(1005, 1, 170), /* FPGA version */
    READING(1010, 1, 0),  /* Current: actual, CW and pulse */
    READING(1011, 1, 0),
    READING(1012, 1, 0),
    READING(1013, 1, 0), /* Voltage: actual and pulse */
    READING(1014, 1, 0),
    READING(1015, 1, 23.7), /* The diode's temperature */
    READING(ID_CURRENT, 1, 0),
    READING(ID_VOLTAGE, 1, 0),
    READING(1020, 1, 22.5), /* Input voltage, and then the internal supplies */
    READING(1021, 1, 10.1),
    READING(1022, 1, 3.3),
    READING(1023, 1, 1.2),
    READING(1040, 1, 0), /* The buck converters' currents */
    READING(1041, 1, 0),
    READING(1042, 1, 0),
    READING(1043, 1, 26.9), /* Base plate temperature */
    READING(ID_PHOTODIODE, 1, 0),
    READING(ID_POWER, 1, 0),

    WHOLE(ID_CURRENT_SOURCE, 1, SOURCE_CONTINUOUS, 0, 5),
    REAL(ID_SET_CURRENT, 1, 0, 0, 15),
    REAL(2002, 1, 0, 0, 15), /* Generator: high and low current */
    REAL(2003, 1, 0, 0, 15),
    REAL(2004, 1, 0.001, 0, 10), /* High, low, rise and fall time */
    REAL(2005, 1, 0.001, 0, 10),
    REAL(2006, 1, 0.001, 0, 10),
    REAL(2007, 1, 0.001, 0, 10),
    WHOLE(2008, 1, 0, 0, 1), /* Synchronisation */
    WHOLE(2010, 1, 1, 0, 4), /* Pulse: source, high and low time */
    REAL(2011, 1, 0.001, 0, 10),
    REAL(2012, 1, 0.001, 0, 10),
    WHOLE(ID_ENABLE_SOURCE, 1, 0, 0, 3),

    REAL(3000, 1, 10, 0, 1000), /* Kp, Ti and Td */
    REAL(3001, 1, 0.001, 0, 1),
    REAL(3002, 1, 0, 0, 1),
    REAL(3010, 1, 1, 0, 100), /* Analog current factor */
    REAL(ID_MAX_CURRENT, 1, 15, 0, 15),
    REAL(3021, 1, 0, 0, 15),   /* Least current */
    REAL(3022, 1, 18, 0, 18),  /* Current error */
    REAL(3023, 1, 0.01, 0, 1), /* Slope limit */
    REAL(3030, 1, 0, 0, 60),   /* Watchdog, which is only stored */
    WHOLE(ID_OWN_ADDRESS, 1, 1, 0, 254),
    WHOLE(3050, 1, 57600, 4800, 1000000), /* Rate and delay, which are only stored */
    WHOLE(3051, 1, 0, 0, 1000000),
    REAL(3060, 1, -20, CELSIUS), /* Temperature errors */
    REAL(3061, 1, 60, CELSIUS),
    REAL(3070, 1, 0, CELSIUS), /* The NTC's curve */
    REAL(3071, 1, 32650, 1, 1000000),
    REAL(3072, 1, 25, CELSIUS),
    REAL(3073, 1, 10000, 1, 1000000),
    REAL(3074, 1, 60, CELSIUS),
    REAL(3075, 1, 2488, 1, 1000000),
    WHOLE(3080, 8, 0, 0, 10), /* Pin function */

    /* Calibration of the temperature, the photodiode's shunt, the current and the light. */
    REAL(4000, 1, 0, ANY_FLOAT),
    REAL(4001, 1, 1, ANY_FLOAT),
    REAL(4010, 1, 1000, ANY_FLOAT),
    REAL(4020, 1, 0, ANY_FLOAT),
    REAL(4021, 1, 1, ANY_FLOAT),
    REAL(4030, 1, 0, ANY_FLOAT),
    REAL(4031, 1, 1, ANY_FLOAT),

    /* Drivers in parallel. */
    WHOLE(4100, 1, 0, 0, 2),
    WHOLE(4101, 1, 0, 0, 1),
    WHOLE(4102, 1, 0, 0, 254),
    WHOLE(4103, 1, 0, 0, 254),

    /* Power control: source, CW, high and low power, Kp, Ti, Td, slope, and the soft start. */
    WHOLE(5000, 1, 1, 0, 4),
    REAL(5001, 1, 0, 0, 1000),
    REAL(5002, 1, 0, 0, 1000),
    REAL(5003, 1, 0, 0, 1000),
    REAL(5010, 1, 1, 0, 1000),
    REAL(5011, 1, 0.001, 0, 1),
    REAL(5012, 1, 0, 0, 1),
    REAL(5013, 1, 0.01, 0, 1),
    REAL(5020, 1, 0, 0, 15),
    REAL(5021, 1, 0.01, 0, 1),
    REAL(ID_LIGHT_SCALE, 1, 0.002, 0, 1000),

    /* Current, pulse and enable from the host. */
    {50000, FLOAT32, RAM, 1, 0, 15, .initial = 0},
    {50001, INT32, RAM, 1, 0, 1, .initial = 0},
    {ID_VOLATILE_ENABLE, INT32, RAM, 1, 0, 1, .initial = 0},
    {0},
};

static double get(const struct mecom_device *device, uint16_t id)
{
    return store_get(device, id, 1);
}

/* Its ramps take microseconds. Any other source than the continuous current gives none. */
static void step(struct mecom_device *device, double seconds)
{
    const double enable = get(device, ID_ENABLE_SOURCE);

    (void)seconds;
    device->running =
        device->error == 0 &&
        (enable == ENABLE_ON || (enable == ENABLE_BY_HOST && get(device, ID_VOLATILE_ENABLE) != 0));

    const double current = device->running && get(device, ID_CURRENT_SOURCE) == SOURCE_CONTINUOUS
                               ? fmin(get(device, ID_SET_CURRENT), get(device, ID_MAX_CURRENT))
                               : 0;
    const double power = fmax(current - THRESHOLD_A, 0) * LIGHT_W_PER_A;
    store_put(device, ID_CURRENT, 1, current);
    store_put(device, ID_VOLTAGE, 1, current > 0 ? FORWARD_V + current * RESISTANCE_OHM : 0);
    store_put(device, ID_POWER, 1, power);
    store_put(device, ID_PHOTODIODE, 1, power * get(device, ID_LIGHT_SCALE));
}

const struct sim_family sim_ldd112x = {
    .identity = "8063-LDD SW G01",
    .model = 1121,
    .firmware = 230,
    .address_id = ID_OWN_ADDRESS,
    .commands = "?BC ?BS",
    .tables = {parameters},
    .step = step,
};
