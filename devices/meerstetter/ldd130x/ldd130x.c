/* Meerstetter's LDD-1301 and LDD-1303 laser diode drivers. docs/families.md has the sources. */
#include "devices/meerstetter/driver/operations.h"
#include "devices/meerstetter/ldd130x/parameters.h"
#include "lib/base/text.h"

#include <string.h>

#define WORDS "8144-LDD"
#define DESCRIPTION "Laser diode driver"

enum {
    SENSOR1_CHANNEL = 1,
    SENSOR2_CHANNEL = 2,
    CHANNELS =
        1 << BOARD_CHANNEL | 1 << SENSOR1_CHANNEL | 1 << SENSOR2_CHANNEL | 1 << LASER_CHANNEL,
};

/* The target, the enable and the current limit are unproven, and so can only be read. */
static const struct mecom_row laser_rows[] = {
    {LASER_CURRENT, .parameter = "laser_current"},
    {LASER_VOLTAGE, .parameter = "laser_voltage"},
    {LASER_POWER, .parameter = "laser_power"},
    {LASER_PHOTODIODE, .parameter = "photodiode_input", .scale = 1000},
    {LASER_RAMP_CURRENT, .parameter = "laser_ramp_current"},
    {LASER_TARGET, .parameter = "laser_target"},
    {LASER_ENABLE, .parameter = "laser_enable"},
    {LASER_SLOPE_LIMIT, .parameter = "laser_slope_limit"},
    {LASER_CURRENT_LIMIT, .parameter = "laser_current_limit"},
};

static const struct mecom_row sensor_rows[] = {
    {INPUT_TEMPERATURE, .parameter = "sensor_temperature"},
    {INPUT_RESISTANCE, .parameter = "sensor_resistance"},
};

static const struct mecom_channel channels[] = {
    MECOM_BOARD,
    {LASER_CHANNEL, "laser", 1, laser_rows, COUNT_OF(laser_rows)},
    {SENSOR1_CHANNEL, "sensor1", 1, sensor_rows, COUNT_OF(sensor_rows)},
    {SENSOR2_CHANNEL, "sensor2", 2, sensor_rows, COUNT_OF(sensor_rows)},
};

/* Each channel is one input, whose temperature has the slot of a TEC channel's sink. */
static const struct mecom_input_kind ntc = {
    .ends = {"sensor_at_min_resistance", "sensor_at_max_resistance"},
};
static const struct mecom_sensors sensors = {
    .choice_since_firmware = UINT32_MAX,
    .fixed = {[SENSOR_SINK] = &ntc},
};

static const struct mecom_entry *const tables[] = {mecom_identity_entries, ldd130x_entries, NULL};

/* 2.00 removed the volatile parameters, and renumbered the enable and the sources. */
static const struct editions editions = {
    .newest = 221,
    .signs = {{.kind = SIGN_VERSION}, {SIGN_PRESENCE, "volatile_laser_enable"}},
    .known = {{"before-2.00", .before = 200, .answers = {0, 1}},
              {"from-2.00", .since = 200, .answers = {0, 0}}},
};

static bool has_type(uint32_t type)
{
    return type / 10 == 130;
}

/* No source says whether it has "ES", so that is tried. */
static const struct mecom_family family = {
    channels,         COUNT_OF(channels),  .has_emergency_stop = true, .is_partial = true,
    .tables = tables, .sensors = &sensors, .editions = &editions,      .has_type = has_type,
};

static bool identify(struct greeting *greeting)
{
    if (!has_type(greeting->type) || !text_after(greeting->words, WORDS))
        return false;
    mecom_name(&greeting->identity, "LDD", greeting->type, DESCRIPTION);
    return true;
}

static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    char prefix[16];
    uint32_t type;

    if (!mecom_parse_model(model, prefix, &type) || strcmp(prefix, "LDD") != 0 || !has_type(type))
        return false;
    mecom_name(identity, prefix, type, DESCRIPTION);
    mecom_describe(&family, CHANNELS, state, layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    return mecom_open(turn, &family, CHANNELS, opening);
}

const struct driver ldd130x_driver = {
    .name = "ldd130x",
    .models = (const char *const[]){"LDD-1301", "LDD-1303", NULL},
    .identify = identify,
    .describe = describe,
    .open = open_device,
    MECOM_DRIVER_BASICS,
};
