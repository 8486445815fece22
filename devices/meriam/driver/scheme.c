/* Addresses like "msp:0x40" and "msp:0x28.0xf0.0x40", and asking a module what it is. */
#include "devices/meriam/driver/meriam.h"
#include "devices/meriam/driver/search.h"
#include "lib/base/text.h"

#include "protocols/msp/forward.h"
#include <string.h>

enum { BROADCAST = 0x00 };

static sensorhal_status parse(const char *text, uint32_t *address, sensorhal_error *error)
{
    uint32_t parts[3] = {0};
    size_t count = 0;
    const char *rest = text_scan_unsigned(text, UINT8_MAX, &parts[count++]);

    while (rest && *rest == '.' && count < COUNT_OF(parts))
        rest = text_scan_unsigned(rest + 1, UINT8_MAX, &parts[count++]);
    if (!rest || *rest != '\0' || count == 2 || parts[0] == BROADCAST ||
        parts[count - 1] == BROADCAST)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "write msp:MODULE, as in msp:0x40, or msp:NETWORK.BRIDGE.MODULE, as in "
                    "msp:0x28.0xf0.0x40, with numbers from 0x01 to 0xff");
    *address = count == 1 ? msp_direct((uint8_t)parts[0])
                          : msp_extended((struct msp_node){(uint8_t)parts[0], (uint8_t)parts[1],
                                                           (uint8_t)parts[2]});
    return SENSORHAL_OK;
}

static void format(uint32_t address, char *text, size_t size)
{
    struct msp_node node;

    if (msp_unpack_address(address, &node))
        text_format(text, size, "msp:0x%02x.0x%02x.0x%02x", node.network, node.bridge, node.module);
    else
        text_format(text, size, "msp:0x%02x", node.module);
}

static sensorhal_status greet(struct turn *turn, struct greeting *greeting)
{
    sensorhal_identity *const identity = &greeting->identity;
    sensorhal_msp_summary summary;
    const sensorhal_status status = msp_read_summary(turn, &summary);

    if (status != SENSORHAL_OK)
        return status;
    greeting->type = (uint32_t)summary.module_class << 8 | summary.module_type;
    greeting->firmware = summary.running;
    _Static_assert(sizeof summary <= sizeof greeting->rest, "a greeting must hold the summary");
    memcpy(greeting->rest, &summary, sizeof summary);
    text_copy(identity->serial, sizeof identity->serial, summary.module_serial);
    text_copy(identity->firmware, sizeof identity->firmware, summary.firmware);
    text_format(identity->hardware, sizeof identity->hardware, "%u", summary.hardware_revision);
    return SENSORHAL_OK;
}

const struct scheme msp_scheme = {
    .name = "msp",
    .example = "msp:0x40",
    .parse = parse,
    .format = format,
    .greet = greet,
    .search = meriam_search,
    .overhear = msp_overhear,
    .conflict_advice = "take one off the line",
    .forwarder = &msp_forwarder,
    .action_leeway_ms = MSP_STORING_MS,
};
