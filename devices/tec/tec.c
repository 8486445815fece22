/* Meerstetter's TEC family, after its protocol document 5136AP. */
#include "devices/tec/tec.h"

#include "devices/mecom/family.h"
#include "lib/text.h"

#include <string.h>

#define DESCRIPTION "TEC controller"

enum { CHANNELS_MAX = 4 };

static const struct range temperatures = {-273, 1000};
static const struct range ramp_rates = {1e-6, 50};
static const struct range gains = {0, 10000};

static const struct renumbering old_modes = {600, {MODE_FIXED, MODE_LIVE, MODE_CONTROLLED}};

static const struct mecom_row board_rows[] = {
    {BOARD_TEMPERATURE, .parameter = "device_temperature"},
    {BOARD_SUPPLY, .parameter = "supply_voltage"},
    {BOARD_STATE, .parameter = "device_status"},
    {BOARD_ERROR, .parameter = "error_number"},
};

static const struct mecom_row tec_rows[] = {
    {TEC_TEMPERATURE, .parameter = "object_temperature"},
    {TEC_SINK_TEMPERATURE, .parameter = "sink_temperature"},
    {TEC_CURRENT, .parameter = "tec_current"},
    {TEC_VOLTAGE, .parameter = "tec_voltage"},
    {TEC_STABLE, .parameter = "stability"},
    {TEC_RAMP_TEMPERATURE, .parameter = "ramp_temperature"},
    {TEC_OUTPUT, .parameter = "pid_output"},
    {TEC_TARGET, "target_temperature", .limits = &temperatures},
    {TEC_ENABLE, .parameter = "tec_enable"},
    {TEC_RAMP_RATE, "ramp_rate", .limits = &ramp_rates},
    {TEC_KP, "kp", .limits = &gains},
    {TEC_TI, "ti", .limits = &gains},
    {TEC_TD, "td", .limits = &gains},
    {TEC_CURRENT_LIMIT, .parameter = "tec_current_limit"},
    {TEC_VOLTAGE_LIMIT, .parameter = "tec_voltage_limit"},
    {TEC_MODE, "tec_mode", .renumbering = &old_modes},
    {TEC_FIXED_CURRENT, .parameter = "fixed_current"},
    {TEC_FIXED_VOLTAGE, .parameter = "fixed_voltage"},
    {TEC_EXTERNAL_TEMPERATURE, "external_temperature", .limits = &temperatures},
};

static const struct mecom_channel channels[] = {
    {BOARD_CHANNEL, "board", 1, board_rows, COUNT_OF(board_rows)},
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

static const struct mecom_entry *const tables[] = {mecom_identity_entries, mecom_shared_entries,
                                                   tec_entries, NULL};

static const struct mecom_family family = {
    channels,
    COUNT_OF(channels),
    .has_emergency_stop = true,
    .autosaves_before_firmware = 600,
    .tables = tables,
    .big_data_max = 232,
    .table_kind = &tec_profiles,
    .sensors = &sensors,
};

/*
 * One firmware serves the whole family, and may answer for more instances than the board has
 * outputs: a TEC-1091 has been seen to claim two. The document lists no counts, so a model is only
 * held to one here where it is known to have no more.
 */
static const struct {
    uint32_t type;
    uint8_t channels;
} narrow_models[] = {{1089, 1}, {1090, 1}, {1091, 1}, {1092, 1}, {1122, 2}, {1123, 2}};

static uint8_t most_channels(uint32_t type)
{
    for (size_t i = 0; i < COUNT_OF(narrow_models); i++) {
        if (narrow_models[i].type == type)
            return narrow_models[i].channels;
    }
    return CHANNELS_MAX;
}

/* The board, and TEC channels from 1 to `count`. */
static unsigned channel_set(uint8_t count)
{
    return (2U << count) - 1;
}

static bool identify(struct greeting *greeting)
{
    if (!text_after(greeting->words, "8065-TEC"))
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
    mecom_describe(&family, channel_set(most_channels(type)), state, layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    uint8_t count = 1;

    for (; count < most_channels(opening->greeting->type); count++) {
        uint64_t enable;
        const sensorhal_status status =
            mecom_read(turn, mecom_named(&family, "tec_enable", count + 1), &enable);

        if (mecom_lacks(turn, status))
            break;
        if (status != SENSORHAL_OK)
            return status;
    }
    return mecom_open(turn, &family, channel_set(count), opening);
}

const struct driver tec_driver = {
    .name = "tec",
    .models = (const char *const[]){"TEC-1089", "TEC-1090", "TEC-1091", "TEC-1092", "TEC-1122",
                                    "TEC-1123", "TEC-1161", "TEC-1162", "TEC-1163", "TEC-1166",
                                    "TEC-1167", NULL},
    .watchdog_max_ms = 60 * 1000,
    .identify = identify,
    .describe = describe,
    .open = open_device,
    .set_watchdog = mecom_set_watchdog,
    MECOM_DRIVER_BASICS,
};
