/*
 * A simulated LDD-1301 or LDD-1303 laser driver. No protocol document of it is at hand, so the
 * limits are invented, and most settings and their numbers are the LDD-1321's.
 */
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/thermal.h"

#define THRESHOLD_A 0.5
#define LIGHT_W_PER_A 0.8
#define PHOTODIODE_A_PER_W 0.002
#define FORWARD_V 1.5
#define RESISTANCE_OHM 0.1

enum {
    ID_CURRENT = 1100,
    ID_VOLTAGE = 1101,
    ID_RAMP_CURRENT = 1402,
    ID_PHOTODIODE = 1501,
    ID_POWER = 1600,
    ID_ENABLE = 2100,
    ID_CURRENT_SOURCE = 2101,
    ID_SET_CURRENT = 2102,
    ID_SLOPE_LIMIT = 2113,
    ID_MAX_CURRENT = 2122,
    ID_OFF_AFTER_RESET = 2140,
    ID_VOLATILE_ENABLE = 50000,
};

enum { ENABLE_ON = 1, ENABLE_VOLATILE = 2 };

static const struct parameter parameters[] = {
    {ID_SAVING_DISABLED, INT32, RW, 1, 0, 1, .before = LDD130X_WITHOUT_AUTOSAVE},
    {ID_ERROR_TEXT, LATIN1, RO, 1, 0, 255, .elements = 64},
    {ID_RESET, INT32, RAM, 1, 0, 1, .since = LDD130X_WITHOUT_AUTOSAVE},
    {ID_FIRMWARE_FLOAT, FLOAT32, RO | STEADY, 1, ANY_FLOAT, .since = LDD130X_WITHOUT_AUTOSAVE},
    STATUS(1051, 1, 4711),  /* Firmware build */
    STATUS(1054, 1, 100),   /* Oldest firmware */
    READING(1060, 1, 24.1), /* Input voltage, and then the internal supplies */
    READING(1061, 1, 12),
    READING(1062, 1, 5),
    READING(1063, 1, 3.3),
    READING(1064, 1, -5),
    READING(1065, 1, 31), /* Device temperature */

    READING(ID_CURRENT, 1, 0),
    READING(ID_VOLTAGE, 1, 0),
    READING(1200, 2, 25),    /* External temperature */
    READING(1201, 2, 10000), /* Its resistance */
    READING(1202, 2, 2048),  /* Its raw count */
    READING(1300, 3, 0),     /* Phase current */
    READING(1301, 3, 1),     /* Phase symmetrization */
    READING(1302, 6, 30),    /* Phase temperature */
    READING(ID_RAMP_CURRENT, 1, 0),
    READING(1403, 1, 0), /* Output level */
    READING(1404, 1, 0), /* Calculated input current */
    READING(1405, 1, 0), /* Calculated output current */
    READING(1500, 1, 0), /* Analog input */
    READING(ID_PHOTODIODE, 1, 0),
    READING(ID_POWER, 1, 0),
    {1601, FLOAT32, RO, 1, ANY_FLOAT, .since = 140}, /* Output level of the power control */

    WHOLE(ID_BASE_BAUD, 3, 57600, 4800, 1000000),
    WHOLE(ID_ADDRESS, 1, 1, 0, 254),
    WHOLE(ID_RESPONSE_DELAY, 3, 0, 0, 1000000),
    {ID_WATCHDOG, FLOAT32, RW | STEADY, 1, 0, 60, .initial = 0},

    /* The enable lost "volatile" with 2.00, and its pin with 2.10. */
    {ID_ENABLE, INT32, RW, 1, 0, 3, .before = 200},
    {ID_ENABLE, INT32, RW, 1, 0, 2, .since = 200, .before = 210},
    {ID_ENABLE, INT32, RW, 1, 0, 1, .since = 210},
    WHOLE(ID_CURRENT_SOURCE, 1, 0, 0, 4),
    REAL(ID_SET_CURRENT, 1, 0, 0, 20),
    REAL(2110, 1, 0.01, 0, 1000),  /* Kp */
    REAL(2111, 1, 0.001, 0, 1000), /* Ti */
    REAL(2112, 1, 0, 0, 1000),     /* Td */
    REAL(ID_SLOPE_LIMIT, 1, 10, 0, 1000000),
    REAL(2120, 1, 22, 0, 25),  /* Current error threshold */
    REAL(2121, 1, 50, 0, 125), /* Voltage error threshold */
    REAL(ID_MAX_CURRENT, 1, 20, 0, 20),
    REAL(2123, 1, 0, 0, 20),                                       /* Least current */
    {2124, FLOAT32, RW, 1, 0, 1000, .initial = 120, .since = 220}, /* Greatest voltage */
    {2125, FLOAT32, RW, 1, 0, 1000, .since = 220},                 /* Least voltage */
    {2126, INT32, RW, 1, 0, 1, .since = 220},                      /* Fast current error */
    {ID_OFF_AFTER_RESET, INT32, RW, 1, 0, 1, .since = 220},

    /* The measuring range of the temperature inputs. */
    READING(5040, 2, 100),
    READING(5041, 2, 1000000),
    READING(5042, 2, 180),
    READING(5043, 2, -55),

    WHOLE(6100, 10, 0, 0, 24), /* GPIO function */
    {ID_VOLATILE_ENABLE, INT32, RAM, 1, 0, 1, .before = 200},
    {50001, FLOAT32, RAM, 1, 0, 20, .before = 200}, /* Volatile current */
    {0},
};

static double get(const struct mecom_device *device, uint16_t id)
{
    return store_get(device, id, 1);
}

static void commit(struct mecom_device *device)
{
    device->address = (uint8_t)get(device, ID_ADDRESS);
}

static void start(struct mecom_device *device)
{
    if (get(device, ID_OFF_AFTER_RESET) != 0)
        store_put(device, ID_ENABLE, 1, 0);
    device->laser_current = 0;
}

/* Any other source than the set current gives none. */
static void step(struct mecom_device *device, double seconds)
{
    const double enable = get(device, ID_ENABLE);
    const double goal = get(device, ID_CURRENT_SOURCE) == 0
                            ? fmin(get(device, ID_SET_CURRENT), get(device, ID_MAX_CURRENT))
                            : 0;

    device->running =
        device->error == 0 && (enable == ENABLE_ON ||
                               (enable == ENABLE_VOLATILE && get(device, ID_VOLATILE_ENABLE) != 0));
    device->laser_current = device->running ? approach(device->laser_current, goal,
                                                       get(device, ID_SLOPE_LIMIT) * seconds)
                                            : 0;

    const double current = device->laser_current;
    const double power = fmax(current - THRESHOLD_A, 0) * LIGHT_W_PER_A;
    store_put(device, ID_RAMP_CURRENT, 1, current);
    store_put(device, ID_CURRENT, 1, current);
    store_put(device, ID_VOLTAGE, 1, current > 0 ? FORWARD_V + current * RESISTANCE_OHM : 0);
    store_put(device, ID_POWER, 1, power);
    store_put(device, ID_PHOTODIODE, 1, power * PHOTODIODE_A_PER_W);
}

const struct sim_family sim_ldd130x = {
    .identity = "8144-LDD-130X G1",
    .model = 1303,
    .firmware = 100,
    .address_id = ID_ADDRESS,
    .commands = "CS ?BC ?BS",
    .tables = {parameters},
    .start = start,
    .commit = commit,
    .step = step,
};
