/* Meerstetter's LDD-112x laser diode drivers. docs/families.md has the sources. */
#include "devices/meerstetter/driver/operations.h"
#include "devices/meerstetter/ldd112x/parameters.h"
#include "lib/base/text.h"

#define DESCRIPTION "Laser diode driver"

enum { CHANNELS = 1 << BOARD_CHANNEL | 1 << LASER_CHANNEL };

static const struct mecom_row laser_rows[] = {
    {LASER_CURRENT, .parameter = "laser_current"},
    {LASER_VOLTAGE, .parameter = "laser_voltage"},
    {LASER_POWER, .parameter = "laser_power"},
    {LASER_PHOTODIODE, .parameter = "photodiode_input", .scale = 1000},
    {LASER_TEMPERATURE, .parameter = "laser_temperature"},
    {LASER_TARGET, .parameter = "laser_target"},
    {LASER_ENABLE, .parameter = "laser_enable"},
    {LASER_CURRENT_LIMIT, .parameter = "laser_current_limit"},
};

static const struct mecom_channel channels[] = {
    MECOM_BOARD,
    {LASER_CHANNEL, "laser", 1, laser_rows, COUNT_OF(laser_rows)},
};

static const struct mecom_entry *const tables[] = {mecom_identity_entries, ldd112x_entries, NULL};

static const struct editions editions = {.newest = 232, .known = {{.name = "2.32"}}};

/* The two that are left out are TEC controllers. */
static bool has_type(uint32_t type)
{
    return type / 10 == 112 && type != 1122 && type != 1123;
}

/* No source says whether it has "ES", so that is tried. */
static const struct mecom_family family = {
    channels,         COUNT_OF(channels),    .has_emergency_stop = true, .is_partial = true,
    .tables = tables, .editions = &editions, .has_type = has_type,
};

/* No source has its answer to "?IF", so one that tells no type is taken for what the user says. */
static bool identify(struct greeting *greeting)
{
    char prefix[16];
    uint32_t type = greeting->type;

    if (type == 0 && !mecom_parse_model(greeting->expected, prefix, &type))
        return false;
    if (!has_type(type))
        return false;
    mecom_name(&greeting->identity, "LDD", type, DESCRIPTION);
    return true;
}

/* Release 0.1.0 took the model's prefix from that answer, so a rig file may have any. */
static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    char prefix[16];
    uint32_t type;

    if (!mecom_parse_model(model, prefix, &type) || !has_type(type))
        return false;
    mecom_name(identity, "LDD", type, DESCRIPTION);
    mecom_describe(&family, CHANNELS, state, layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    const sensorhal_status status = mecom_check_words(turn, opening->greeting->words);

    return status == SENSORHAL_OK ? mecom_open(turn, &family, CHANNELS, opening) : status;
}

const struct driver ldd112x_driver = {
    .name = "ldd112x",
    .models = (const char *const[]){"LDD-1121", "LDD-1124", NULL},
    .identify = identify,
    .describe = describe,
    .open = open_device,
    MECOM_DRIVER_BASICS,
};
