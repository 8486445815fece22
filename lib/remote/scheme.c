/* Addresses like "unit:3", and asking a gateway which devices it has. */
#include "lib/base/text.h"
#include "lib/model/search.h"
#include "lib/remote/remote.h"
#include "lib/remote/status.h"

#include <string.h>

static sensorhal_status parse(const char *text, uint32_t *address, sensorhal_error *error)
{
    const char *const rest = text_scan_unsigned(text, UINT8_MAX, address);

    if (!rest || *rest != '\0' || !SENSORHAL_MAP_IS_UNIT(*address))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "write unit:N, with the device's \"unit\" in the gateway's rig file, from 0 to "
                    "%d, or %d",
                    SENSORHAL_MAP_UNIT_MAX, SENSORHAL_MAP_GATEWAY_UNIT);
    return SENSORHAL_OK;
}

static void format(uint32_t address, char *text, size_t size)
{
    text_format(text, size, "unit:%u", (unsigned)address);
}

/* The greeting's `type` is the revision that its identity belongs to. */
static sensorhal_status greet(struct turn *turn, struct greeting *greeting)
{
    struct remote_status seen;
    sensorhal_status status = remote_read_status(turn, &seen);

    if (status == SENSORHAL_OK)
        status = remote_read_identity(turn, &greeting->identity);
    if (status == SENSORHAL_OK)
        status = remote_read_origin(turn, greeting->origin);
    if (status != SENSORHAL_OK)
        return status;
    memset(greeting->identity.address, 0, sizeof greeting->identity.address);
    greeting->type = seen.revision;
    if (seen.link == SENSORHAL_LINK_MISMATCH || greeting->identity.model[0] == '\0')
        return remote_check_link(turn, seen.link);
    return SENSORHAL_OK;
}

/* A device is not "the only one" just because its neighbour is offline. */
static sensorhal_status search_units(struct search *search)
{
    const unsigned address =
        search->depth == SEARCH_ONLY ? SENSORHAL_GATEWAY_UNITS : SENSORHAL_GATEWAY_UNITS_ONLINE;
    uint16_t words[SENSORHAL_GATEWAY_END];

    search_show(search, "the gateway's units", 0);

    sensorhal_status status = remote_fetch_overview(search->turn, words);
    for (uint32_t unit = 0; unit <= UINT8_MAX && status == SENSORHAL_OK; unit++) {
        if (remote_has_unit(words + address, unit))
            status = search_report(search, unit);
    }
    return status;
}

/* So that a copy of the gateway's rig file serves a client. The gateway's own source counts. */
static sensorhal_status check_source(const char *source, sensorhal_error *error)
{
    sensorhal_status status = FAIL(error, SENSORHAL_E_INVALID, "no family has user points");

    for (size_t i = 0; drivers[i] && status != SENSORHAL_OK; i++) {
        if (!drivers[i]->scheme->relays && drivers[i]->scheme->check_source)
            status = drivers[i]->scheme->check_source(source, error);
    }
    return status;
}

const struct scheme unit_scheme = {
    .name = "unit",
    .example = "unit:1",
    .relays = true,
    .parse = parse,
    .format = format,
    .greet = greet,
    .search = search_units,
    .check_source = check_source,
};
