/* Meerstetter's TEC family, after its protocol document 5136AP. */
#include "devices/meerstetter/tec/tec.h"

#include "devices/meerstetter/canopen/dictionary.h"
#include "devices/meerstetter/canopen/operations.h"
#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/operations.h"
#include "devices/meerstetter/driver/read.h"
#include "devices/meerstetter/driver/write.h"
#include "devices/meerstetter/tec/channels.h"
#include "lib/base/text.h"

#include <string.h>

#define DESCRIPTION "TEC controller"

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
    {TEC_EXTERNAL_TEMPERATURE, .parameter = "external_temperature"},
};

static const struct mecom_channel channels[] = {
    MECOM_BOARD,
    {1, "tec1", 1, tec_rows, COUNT_OF(tec_rows)},
    {2, "tec2", 2, tec_rows, COUNT_OF(tec_rows)},
    {3, "tec3", 3, tec_rows, COUNT_OF(tec_rows)},
    {4, "tec4", 4, tec_rows, COUNT_OF(tec_rows)},
};

static const struct mecom_input_kind high_resolution = {
    {"hr_at_min_resistance", "hr_at_max_resistance"},
    .unless = {{"hr_quantity", 1}, {"hr_conversion", 3}},
};
static const struct mecom_input_kind low_resolution = {
    .ends = {"lr_at_min_resistance", "lr_at_max_resistance"},
};
static const struct mecom_input inputs[] = {
    {&high_resolution, 1}, {&high_resolution, 2}, {&low_resolution, 1},
    {&low_resolution, 2},  {&low_resolution, 3},  {&low_resolution, 4},
};
static const struct mecom_sensors sensors = {
    {"object_source", "sink_source"},
    inputs,
    COUNT_OF(inputs),
    .choice_since_firmware = 600,
    .fixed = {&high_resolution, &low_resolution},
};

static const struct mecom_entry *const tables[] = {mecom_identity_entries, tec_later_entries,
                                                   tec_entries, mecom_shared_entries, NULL};

/* Since 6.00 values have only been added. Before it, the controller is the third of three modes. */
static const struct editions editions = {
    .newest = 632,
    .signs = {{SIGN_VERSION, NULL}, {SIGN_MAXIMUM, "tec_mode"}, {SIGN_PRESENCE, "autosave"}},
    .known = {{"before-6.00", .before = 600, .answers = {0, 2, 1}},
              {"from-6.00", .since = 600, .answers = {0, 1, 0}}},
};

static const struct mecom_condition conditions[] = {
    {"target_temperature", "target_source", .value = "target"},
    {"volatile_target", "target_source", .value = "volatile"},
    {"cascade_upper_limit", "target_source", "cascade1", .checked = true, .instance = 1},
    {"cascade_lower_limit", "target_source", "cascade1", .checked = true, .instance = 1},
    {"cascade_upper_limit", "target_source", "cascade2", .checked = true, .instance = 2},
    {"cascade_lower_limit", "target_source", "cascade2", .checked = true, .instance = 2},
    {"external_temperature", "object_source", .value = "external"},
    {"fixed_sink_temperature", "sink_source", .value = "fixed"},
    {"fixed_sink_temperature", "sink_is_fixed", .value = "on"},
    {0},
};

/* Factory data, diagnostics, and before 5.10 second IDs for what 100 to 109 are. */
static const uint16_t internal_ids[] = {
    200,  201,  203,   204,   205,   206,   207,   208,   209,   210,   211,   212,   213,   214,
    217,  800,  1050,  1052,  1053,  1070,  1071,  1072,  1080,  1081,  1090,  2053,  6056,  6057,
    6058, 6060, 40000, 65004, 65005, 65006, 65007, 65008, 65009, 65010, 65011, 65020, 65100, 0};

static const struct mecom_family family = {
    channels,
    COUNT_OF(channels),
    .has_emergency_stop = true,
    .autosaves_before_firmware = 600,
    .tables = tables,
    .big_data_max = 232,
    .table_kind = &tec_profiles,
    .sensors = &sensors,
    .editions = &editions,
    .dictionary = &tec_dictionary,
    .conditions = conditions,
    .internal_ids = internal_ids,
    .export_words = &tec_export_words,
    .check_spare = tec_check_spare_channels,
};

static bool identify(struct greeting *greeting)
{
    if (!text_after(greeting->words, TEC_WORDS))
        return false;
    mecom_name(&greeting->identity, "TEC", greeting->type, DESCRIPTION);
    return true;
}

static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    char prefix[16];
    uint32_t type;

    if (!mecom_parse_model(model, prefix, &type) || strcmp(prefix, "TEC") != 0)
        return false;
    mecom_name(identity, prefix, type, DESCRIPTION);
    mecom_describe(&family, tec_possible_channels(type), state, layout);
    return true;
}

static sensorhal_status check_greeting(struct turn *turn, const struct greeting *greeting)
{
    return tec_is_known(greeting->type) ? SENSORHAL_OK : mecom_check_words(turn, greeting->words);
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    unsigned shown = 0;
    sensorhal_status status = check_greeting(turn, opening->greeting);

    if (status == SENSORHAL_OK)
        status = tec_find_channels(turn, &family, opening, &shown);
    return status == SENSORHAL_OK ? mecom_open(turn, &family, shown, opening) : status;
}

static sensorhal_status presume(struct turn *turn, const struct opening *opening)
{
    const sensorhal_status status = check_greeting(turn, opening->greeting);

    if (status != SENSORHAL_OK)
        return status;
    return mecom_presume(turn, &family, tec_possible_channels(opening->greeting->type),
                         tec_likely_channels(opening), opening);
}

static const char *const models[] = {"TEC-1089", "TEC-1090", "TEC-1091", "TEC-1092",
                                     "TEC-1122", "TEC-1123", "TEC-1161", "TEC-1162",
                                     "TEC-1163", "TEC-1166", "TEC-1167", NULL};

#define FAMILY_DRIVER                                                                    \
    .name = "tec", .models = models, .watchdog_max_ms = 60 * 1000, .identify = identify, \
    .describe = describe, .open = open_device, .presume = presume,                       \
    .set_watchdog = mecom_set_watchdog

const struct driver tec_driver = {FAMILY_DRIVER, MECOM_DRIVER_BASICS};
const struct driver tec_canopen_driver = {FAMILY_DRIVER, CANOPEN_DRIVER_BASICS};
