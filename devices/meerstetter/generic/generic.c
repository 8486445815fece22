/*
 * Any MeCom device that no other driver knows. The same ID means different things on different
 * families, so nothing is assumed but the few parameters that all of them share.
 */
#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/operations.h"
#include "devices/meerstetter/driver/read.h"
#include "lib/base/text.h"

#include <string.h>

#define DESCRIPTION "MeCom device without a driver of its own"

static const struct mecom_channel channels[] = {
    MECOM_BARE_BOARD,
};

static const struct mecom_entry *const tables[] = {mecom_identity_entries, NULL};

static const struct mecom_family family = {channels, COUNT_OF(channels), .has_emergency_stop = true,
                                           .tables = tables};

/* "8170-RMM-1182 SW G01" of type 1182 is an RMM-1182. */
static bool identify(struct greeting *greeting)
{
    const char *const dash = strchr(greeting->words, '-');
    char prefix[16] = "";
    uint32_t ignored;

    if (dash)
        mecom_parse_model(dash + 1, prefix, &ignored);
    mecom_name(&greeting->identity, prefix[0] != '\0' ? prefix : "MECOM", greeting->type,
               DESCRIPTION);
    return true;
}

static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    char prefix[16];
    uint32_t type;

    if (!mecom_parse_model(model, prefix, &type))
        return false;
    mecom_name(identity, prefix, type, DESCRIPTION);
    mecom_describe(&family, 1U << BOARD_CHANNEL, state, layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    const sensorhal_status status = mecom_check_words(turn, opening->greeting->words);

    return status == SENSORHAL_OK ? mecom_open(turn, &family, 1U << BOARD_CHANNEL, opening)
                                  : status;
}

const struct driver generic_mecom_driver = {
    .name = "generic",
    .models = (const char *const[]){NULL},
    .identify = identify,
    .describe = describe,
    .open = open_device,
    MECOM_DRIVER_BASICS,
};
