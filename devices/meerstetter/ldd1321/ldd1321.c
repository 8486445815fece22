/* Meerstetter's LDD-1321 laser diode driver, after its protocol document 5294B. */
#include "devices/meerstetter/ldd1321/ldd1321.h"

#include "devices/meerstetter/canopen/dictionary.h"
#include "devices/meerstetter/canopen/operations.h"
#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/driver/operations.h"
#include "devices/meerstetter/driver/write.h"
#include "lib/base/text.h"

#define MODEL "LDD-1321"
#define DESCRIPTION "Laser diode driver"

enum {
    TYPE = 1321,
    WITHOUT_ADD_ON = 1 << BOARD_CHANNEL | 1 << LASER_CHANNEL,
    WITH_ADD_ON = WITHOUT_ADD_ON | 1 << FIRST_TEC_CHANNEL,
};

static const struct mecom_row laser_rows[] = {
    {LASER_CURRENT, .parameter = "laser_current"},
    {LASER_VOLTAGE, .parameter = "laser_voltage"},
    {LASER_POWER, .parameter = "laser_power"},
    {LASER_PHOTODIODE, .parameter = "photodiode_current"},
    {LASER_RAMP_CURRENT, .parameter = "laser_ramp_current"},
    {LASER_TARGET, .parameter = "laser_target"},
    {LASER_ENABLE, .parameter = "laser_enable"},
    {LASER_SLOPE_LIMIT, .parameter = "laser_slope_limit"},
    {LASER_CURRENT_LIMIT, .parameter = "laser_current_limit"},
    {LASER_POWER_TARGET, .parameter = "power_target"},
    {LASER_SOURCE, .parameter = "laser_source"},
    {LASER_SUPPLY_ENABLE, .parameter = "laser_supply_enable"},
};

static const struct mecom_row tec_rows[] = {
    {TEC_TEMPERATURE, .parameter = "object_temperature"},
    {TEC_SINK_TEMPERATURE, .parameter = "sink_temperature"},
    {TEC_CURRENT, .parameter = "tec_current"},
    {TEC_VOLTAGE, .parameter = "tec_voltage"},
    {TEC_STABLE, .parameter = "stability"},
    {TEC_RAMP_TEMPERATURE, .parameter = "ramp_temperature"},
    {TEC_OUTPUT, .parameter = "pid_output"},
    {TEC_TARGET, .parameter = "target_temperature"},
    {TEC_ENABLE, .parameter = "tec_enable"},
    {TEC_RAMP_RATE, .parameter = "ramp_rate"},
    {TEC_KP, .parameter = "kp"},
    {TEC_TI, .parameter = "ti"},
    {TEC_TD, .parameter = "td"},
    {TEC_CURRENT_LIMIT, .parameter = "tec_current_limit"},
    {TEC_VOLTAGE_LIMIT, .parameter = "tec_voltage_limit"},
    {TEC_MODE, .parameter = "tec_mode"},
    {TEC_FIXED_CURRENT, .parameter = "fixed_current"},
    {TEC_FIXED_VOLTAGE, .parameter = "fixed_voltage"},
};

/* A stop goes through them in this order: the laser is off before its cooling is. */
static const struct mecom_channel channels[] = {
    MECOM_BOARD,
    {LASER_CHANNEL, "laser", 1, laser_rows, COUNT_OF(laser_rows)},
    {FIRST_TEC_CHANNEL, "tec1", 1, tec_rows, COUNT_OF(tec_rows)},
};

static const struct mecom_input_kind ntc = {
    .ends = {"sensor_at_min_resistance", "sensor_at_max_resistance"},
};
static const struct mecom_input inputs[] = {{&ntc, 1}, {&ntc, 2}};
static const struct mecom_sensors sensors = {
    .sources = {"object_source", "sink_source"},
    .inputs = inputs,
    .input_count = COUNT_OF(inputs),
};

static const struct mecom_entry *const tables[] = {mecom_identity_entries, ldd1321_entries,
                                                   mecom_shared_entries, NULL};

/*
 * Which release between 1.10 and 1.30 changed the numbers is not known, so the version is no sign.
 * On the sister model they changed with 2.00, so no sign is believed from there on.
 */
static const struct editions editions = {
    .newest = 130,
    .signs = {{SIGN_MAXIMUM, "laser_source"},
              {SIGN_PRESENCE, "volatile_laser_enable"},
              {SIGN_PRESENCE, "power_source"}},
    .known = {{"5294B", .before = 200, .rows_of = 100, .answers = {3, 1, 1}},
              {"1.30", .before = 200, .rows_of = 130, .answers = {4, 0, 0}}},
};

static const struct mecom_condition conditions[] = {
    {"laser_target", "laser_source", .value = "target"},
    {"volatile_laser_target", "laser_source", .value = "volatile"},
    {"power_target", "laser_source", .value = "power"},
    {"power_target", "power_source", .value = "target"},
    {"volatile_power_target", "laser_source", .value = "power"},
    {"volatile_power_target", "power_source", .value = "volatile"},
    {"waveform", "laser_source", "waveform", .checked = true},
    {"generator_high", "laser_source", "generator", .checked = true},
    {"generator_low", "laser_source", "generator", .checked = true},
    {0},
};

static bool has_type(uint32_t type)
{
    return type == TYPE;
}

static const struct mecom_family family = {
    channels,
    COUNT_OF(channels),
    .tables = tables,
    .table_kind = &ldd1321_waveforms,
    .sensors = &sensors,
    .editions = &editions,
    .dictionary = &ldd1321_dictionary,
    .conditions = conditions,
    .has_type = has_type,
};

static bool identify(struct greeting *greeting)
{
    if (greeting->type != TYPE || !text_after(greeting->words, LDD_WORDS))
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
    uint64_t add_on = 0;
    const sensorhal_status status =
        interface_read(turn, mecom_named(&family, "add_on_type", 1), &add_on);

    if (status != SENSORHAL_OK && !mecom_lacks(turn, status))
        return status;
    return mecom_open(turn, &family, add_on != 0 ? WITH_ADD_ON : WITHOUT_ADD_ON, opening);
}

static sensorhal_status presume(struct turn *turn, const struct opening *opening)
{
    return mecom_presume(turn, &family, WITH_ADD_ON, WITHOUT_ADD_ON, opening);
}

static const char *const models[] = {MODEL, NULL};

#define FAMILY_DRIVER                                                                         \
    .name = "ldd1321", .models = models, .watchdog_max_ms = 600 * 1000, .identify = identify, \
    .describe = describe, .open = open_device, .presume = presume,                            \
    .set_watchdog = mecom_set_watchdog

const struct driver ldd1321_driver = {FAMILY_DRIVER, MECOM_DRIVER_BASICS};
const struct driver ldd1321_canopen_driver = {FAMILY_DRIVER, CANOPEN_DRIVER_BASICS};
