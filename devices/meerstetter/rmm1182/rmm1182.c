/* Meerstetter's RMM-1182 measuring module. docs/families.md has the sources. */
#include "devices/meerstetter/driver/operations.h"
#include "devices/meerstetter/rmm1182/parameters.h"
#include "lib/base/text.h"

#define WORDS "8170-RMM"
#define MODEL "RMM-1182"
#define DESCRIPTION "Resistance and voltage measuring module"

enum {
    TYPE = 1182,
    CONVERSION_CHANNEL = 6,
    CHANNELS = 1 << BOARD_CHANNEL | 1 << 1 | 1 << 2 | 1 << 3 | 1 << 4 | 1 << CONVERSION_CHANNEL,
};

static const struct mecom_row hr_rows[] = {
    {INPUT_RESISTANCE, .parameter = "hr_resistance"},
    {INPUT_VOLTAGE, .parameter = "hr_voltage"},
};

static const struct mecom_row lr_rows[] = {
    {INPUT_RESISTANCE, .parameter = "lr_resistance"},
    {INPUT_VOLTAGE, .parameter = "lr_voltage"},
};

static const struct mecom_row result_rows[] = {
    {CONVERSION_RESULT1, .parameter = "result"},
    {CONVERSION_RESULT2, .parameter = "result"},
    {CONVERSION_RESULT3, .parameter = "result"},
    {CONVERSION_RESULT4, .parameter = "result"},
};

/* No source says which input a result is of, so the results have a channel of their own. */
static const struct mecom_channel channels[] = {
    MECOM_BARE_BOARD,
    {1, "hr1", 1, hr_rows, COUNT_OF(hr_rows)},
    {2, "hr2", 2, hr_rows, COUNT_OF(hr_rows)},
    {3, "lr1", 1, lr_rows, COUNT_OF(lr_rows)},
    {4, "lr2", 2, lr_rows, COUNT_OF(lr_rows)},
    {CONVERSION_CHANNEL, "conversion", 1, &result_rows[0], 1},
    {CONVERSION_CHANNEL, "conversion", 2, &result_rows[1], 1},
    {CONVERSION_CHANNEL, "conversion", 3, &result_rows[2], 1},
    {CONVERSION_CHANNEL, "conversion", 4, &result_rows[3], 1},
};

static const struct mecom_entry *const tables[] = {mecom_identity_entries, rmm1182_entries, NULL};

static const struct editions editions = {.newest = 100, .known = {{.name = "1.00"}}};

/* No source says whether it has "ES", so that is tried. */
static const struct mecom_family family = {
    channels,           COUNT_OF(channels), .has_emergency_stop = true,
    .is_partial = true, .tables = tables,   .editions = &editions,
};

static bool identify(struct greeting *greeting)
{
    if (greeting->type != TYPE || !text_after(greeting->words, WORDS))
        return false;
    mecom_name(&greeting->identity, "RMM", TYPE, DESCRIPTION);
    return true;
}

static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    if (!text_same(model, MODEL))
        return false;
    mecom_name(identity, "RMM", TYPE, DESCRIPTION);
    mecom_describe(&family, CHANNELS, state, layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    return mecom_open(turn, &family, CHANNELS, opening);
}

const struct driver rmm1182_driver = {
    .name = "rmm1182",
    .models = (const char *const[]){MODEL, NULL},
    .identify = identify,
    .describe = describe,
    .open = open_device,
    MECOM_DRIVER_BASICS,
};
