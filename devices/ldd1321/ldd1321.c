/* Meerstetter's LDD-1321 laser diode driver, after its protocol document 5294B. */
#include "devices/mecom/family.h"
#include "lib/text.h"

#define MODEL "LDD-1321"
#define DESCRIPTION "Laser diode driver"

enum {
    TYPE = 1321,
    ID_ADD_ON_TYPE = 120, /* 0 without the TEC add-on. */
    ID_WATCHDOG = 2060,
    WITHOUT_ADD_ON = 1 << BOARD_CHANNEL | 1 << LASER_CHANNEL,
    WITH_ADD_ON = WITHOUT_ADD_ON | 1 << FIRST_TEC_CHANNEL,
};

static const struct range temperatures = {-273, 1000};
static const struct range ramp_rates = {1e-6, 50};
static const struct range gains = {0, 10000};

static const struct renumbering tec_enables = {0, {ENABLE_OFF, ENABLE_ON, ENABLE_HARDWARE}};

/* Many of these IDs are in use on the TEC family too, with other meanings. */
static const struct mecom_row board_rows[] = {
    {BOARD_TEMPERATURE, 1065, .type = MECOM_FLOAT32},
    {BOARD_SUPPLY, 1060, .type = MECOM_FLOAT32},
    {BOARD_STATE, ID_DEVICE_STATUS, .type = MECOM_INT32},
    {BOARD_ERROR, ID_ERROR_NUMBER, .type = MECOM_INT32},
};

static const struct mecom_row laser_rows[] = {
    {LASER_CURRENT, 1100, .type = MECOM_FLOAT32},
    {LASER_VOLTAGE, 1101, .type = MECOM_FLOAT32},
    {LASER_POWER, 1600, .type = MECOM_FLOAT32},
    {LASER_PHOTODIODE, 1501, .type = MECOM_FLOAT32},
    {LASER_RAMP_CURRENT, 1402, .type = MECOM_FLOAT32},
    {LASER_TARGET, 2102, .type = MECOM_FLOAT32},
    {LASER_ENABLE, 2100, .type = MECOM_INT32},
    {LASER_SLOPE_LIMIT, 2113, .type = MECOM_FLOAT32},
    {LASER_CURRENT_LIMIT, 2122, .type = MECOM_FLOAT32},
    {LASER_POWER_TARGET, 3101, .type = MECOM_FLOAT32},
    {LASER_SOURCE, 2101, .type = MECOM_INT32},
    {LASER_SUPPLY_ENABLE, 2130, .type = MECOM_INT32},
};

static const struct mecom_row tec_rows[] = {
    {TEC_TEMPERATURE, 1000, .type = MECOM_FLOAT32},
    {TEC_SINK_TEMPERATURE, 1001, .type = MECOM_FLOAT32},
    {TEC_CURRENT, 1020, .type = MECOM_FLOAT32},
    {TEC_VOLTAGE, 1021, .type = MECOM_FLOAT32},
    {TEC_STABLE, 1050, .type = MECOM_INT32},
    {TEC_RAMP_TEMPERATURE, 1011, .type = MECOM_FLOAT32},
    {TEC_OUTPUT, 1032, .type = MECOM_FLOAT32},
    {TEC_TARGET, 4000, MECOM_FLOAT32, .limits = &temperatures},
    {TEC_ENABLE, 2000, MECOM_INT32, .renumbering = &tec_enables},
    {TEC_RAMP_RATE, 4003, MECOM_FLOAT32, .limits = &ramp_rates},
    {TEC_KP, 4010, MECOM_FLOAT32, .limits = &gains},
    {TEC_TI, 4011, MECOM_FLOAT32, .limits = &gains},
    {TEC_TD, 4012, MECOM_FLOAT32, .limits = &gains},
    {TEC_CURRENT_LIMIT, 2030, .type = MECOM_FLOAT32},
    {TEC_VOLTAGE_LIMIT, 2031, .type = MECOM_FLOAT32},
    {TEC_MODE, 2010, .type = MECOM_INT32},
    {TEC_FIXED_CURRENT, 2020, .type = MECOM_FLOAT32},
    {TEC_FIXED_VOLTAGE, 2021, .type = MECOM_FLOAT32},
};

/* A stop goes through them in this order: the laser is off before its cooling is. */
static const struct mecom_channel channels[] = {
    {BOARD_CHANNEL, "board", 1, board_rows, COUNT_OF(board_rows)},
    {LASER_CHANNEL, "laser", 1, laser_rows, COUNT_OF(laser_rows)},
    {FIRST_TEC_CHANNEL, "tec1", 1, tec_rows, COUNT_OF(tec_rows)},
};

static const struct mecom_family family = {channels, COUNT_OF(channels),
                                           .watchdog_id = ID_WATCHDOG};

static bool identify(struct greeting *greeting)
{
    if (greeting->type != TYPE || !text_after(greeting->words, "8157-LDD"))
        return false;
    mecom_name(&greeting->identity, "LDD", TYPE, DESCRIPTION);
    return true;
}

static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    if (!text_same(model, MODEL))
        return false;
    mecom_name(identity, "LDD", TYPE, DESCRIPTION);
    mecom_describe(&family, WITH_ADD_ON, state, layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    int32_t add_on;
    const sensorhal_status status = mecom_read_integer(turn, ID_ADD_ON_TYPE, 1, &add_on);

    if (status != SENSORHAL_OK && !mecom_lacks(turn, status))
        return status;
    return mecom_open(turn, &family, add_on != 0 ? WITH_ADD_ON : WITHOUT_ADD_ON, opening);
}

const struct driver ldd1321_driver = {
    .name = "ldd1321",
    .models = (const char *const[]){MODEL, NULL},
    .watchdog_max_ms = 600 * 1000,
    .identify = identify,
    .describe = describe,
    .open = open_device,
    .set_watchdog = mecom_set_watchdog,
    MECOM_DRIVER_BASICS,
};
