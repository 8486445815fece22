/* Which parameter is behind each object of a Meerstetter node. */
#include "tools/sim/canopen/indices.h"

/* From the vendor's list of the parameters of firmware 6.32. */
static const struct index_run tec_runs[] = {
    {0x2000, 100, .last = 107},
    {0x2009, 109, .last = 109},
    {0x200B, 111, .last = 112},
    {0x200F, 115, .last = 115},
    {0x2066, 202, .last = 202},
    {0x2100, 1000, .last = 1001},
    {0x2111, 1011, .last = 1064},
    {0x2166, 1066, .last = 1066},
    {0x2171, 1071, .last = 1083},
    {0x2200, 1100, .last = 1111},
    {0x2300, 1200, .last = 1200},
    {0x2400, 2000, .last = 2060},
    {0x2600, 3000, .last = 3051},
    {0x2801, 4001, .last = 4042},
    {0x2A01, 5001, .last = 5025},
    {0x2A40, 5040, .last = 5043},
    {0x2B00, 51000, .last = 51024},
    {0x2C00, 6000, .last = 6015},
    {0x2E00, 6400, .last = 6402},
    {0x2E50, 6050, .last = 6055},
    {0x2F00, 52000, .last = 52014},
    {0x3020, 6020, .last = 6023},
    {0x3100, 6100, .last = 6143},
    {0x3200, 6200, .last = 6229},
    {0x3230, 6230, .last = 6230, .instances = 1},
    {0x3240, 6240, .last = 6243},
    {0x3300, 6300, .last = 6330},
    {0x4100, 52100, .last = 52103},
    {0x4200, 52200, .last = 52201},
    {0x4300, 53001, .last = 53001},
    {0x4310, 53010, .last = 53022},
    {0x4400, 53100, .last = 53184},
    {0},
};

/*
 * From the vendor's EDS file of firmware 1.30, which has names and no IDs. The names of 0x2054 and
 * 0x3340 fit no parameter of document 5294B, so they are left out.
 */
static const struct index_run ldd1321_runs[] = {
    {0x2000, 100, .last = 107},                   /* Identity and state */
    {0x2009, 109, .last = 109},                   /* Flash status */
    {0x200B, 111, .last = 112},                   /* Reset, firmware version */
    {0x2010, 1100, .last = 1106},                 /* Laser current and voltages */
    {0x2052, 1402, .last = 1402},                 /* Ramp current */
    {0x2053, 1404, .last = 1404},                 /* Gate voltage */
    {0x2073, 1601, .last = 1601},                 /* Output level */
    {0x2100, 1000, .last = 1032},                 /* Temperature control: readings */
    {0x2142, 1201, .last = 1202},                 /* Sensor: resistance, ADC count */
    {0x2145, 1200, .last = 1200},                 /* Sensor: temperature */
    {0x2151, 1051, .last = 1066},                 /* Firmware, supplies, device temperatures */
    {0x2200, 1210, .last = 1213},                 /* Fan: readings */
    {0x2260, 2140, .last = 2140},                 /* Always off after a reset */
    {0x2300, 1050, .last = 1050},                 /* Stable */
    {0x2400, 2100, .last = 2132},                 /* Laser: enable, source, current, limits */
    {0x2450, 2050, .last = 2060},                 /* Serial interfaces, watchdog */
    {0x2501, 3101, .last = 3113},                 /* Power control */
    {0x2520, 3121, .last = 3122},                 /* Its limits */
    {0x2600, 4000, .last = 4020},                 /* Temperature control */
    {0x2623, 2033, .last = 2033},                 /* TEC voltage error threshold */
    {0x2628, 2020, .last = 2021},                 /* TEC fixed current and voltage */
    {0x2630, 2030, .last = 2032},                 /* TEC limits */
    {0x2640, 4040, .last = 4062},                 /* Heater, boundaries, stability */
    {0x2700, 1600, .last = 1600},                 /* Laser power */
    {0x2701, 1500, .last = 1502},                 /* Analog input, photodiode */
    {0x2710, 2000, .last = 2000},                 /* TEC enable */
    {0x2711, 2010, .last = 2010},                 /* TEC input */
    {0x2712, 120, .last = 123},                   /* Add-on */
    {0x2730, 4030, .last = 4032},                 /* Peltier */
    {0x2741, 3201, .last = 3202},                 /* Lookup table */
    {0x2801, 5001, .last = 5002},                 /* Sensor: offset, gain */
    {0x2803, 5010, .last = 5011},                 /* Sensor: error thresholds */
    {0x2810, 7010, .last = 7013},                 /* Analog inputs */
    {0x2820, 5020, .last = 5025},                 /* NTC */
    {0x2826, 5030, .last = 5031},                 /* Sensor: errors */
    {0x2828, 5100, .last = 5101},                 /* Sensor: factory calibration */
    {0x2830, 5040, .last = 5043},                 /* Sensor: range */
    {0x2900, 9000, .last = 9002},                 /* Analog inputs: factory calibration */
    {0x2A20, 6320, .last = 6321},                 /* Sink temperature */
    {0x2B00, 51000, .last = 51024},               /* Auto-tuning */
    {0x2C00, 8000, .last = 8009},                 /* Laser: calibration */
    {0x2D00, 3300, .last = 3307},                 /* Generator */
    {0x3100, 6100, .last = 6132},                 /* GPIO */
    {0x3200, 6200, .last = 6228},                 /* Fan */
    {0x3230, 6230, .last = 6230, .instances = 1}, /* PWM frequency */
    {0x3300, 6300, .last = 6310},                 /* Object source, restart after an error */
    {0x3330, 6330, .last = 6330},                 /* Delay of error 208 */
    {0x4010, 50010, .last = 50010},               /* Where a ramp starts */
    {0x4100, 52100, .last = 52103},               /* GPIO signal control */
    {0},
};

static const struct index_run no_runs[] = {{0}};

static const struct node_product products[] = {
    {&sim_tec, 0x441, 510, tec_runs},
    {&sim_ldd1321, 0x528, 0, ldd1321_runs},
    {&sim_ldd130x, 0x514, 0, no_runs},
    {&sim_rmm1182, 0x49E, 0, no_runs},
};

const struct node_product *sim_node_product(const struct sim_family *family)
{
    for (size_t i = 0; i < COUNT_OF(products); i++) {
        if (products[i].family == family)
            return &products[i];
    }
    return NULL;
}

static unsigned last_digits_as_hex(unsigned id)
{
    return id / 10 % 10 * 16 + id % 10;
}

const struct index_run *sim_index_find(const struct node_product *product, uint16_t index,
                                       uint16_t *id)
{
    for (const struct index_run *run = product->runs; run->index != 0; run++) {
        if (index >> 8 != run->index >> 8)
            continue;
        for (*id = run->first; *id <= run->last; ++*id) {
            if (run->index + last_digits_as_hex(*id) - last_digits_as_hex(run->first) == index)
                return run;
        }
    }
    return NULL;
}
