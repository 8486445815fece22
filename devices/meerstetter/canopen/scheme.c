/* Addresses like "canopen:10", and finding the nodes on a bus. */
#include "devices/meerstetter/canopen/scheme.h"

#include "devices/meerstetter/canopen/objects.h"
#include "devices/meerstetter/driver/scheme.h"
#include "lib/base/text.h"
#include "lib/model/search.h"
#include "protocols/canopen/client.h"
#include "protocols/canopen/forward.h"

static sensorhal_status parse(const char *text, uint32_t *address, sensorhal_error *error)
{
    const char *const rest = text_scan_unsigned(text, CANOPEN_NODE_MAX, address);

    if (!rest || *rest != '\0' || *address == 0)
        return FAIL(error, SENSORHAL_E_INVALID, "write the node ID, canopen:1 to canopen:127");
    return SENSORHAL_OK;
}

static void format(uint32_t address, char *text, size_t size)
{
    text_format(text, size, "canopen:%u", (unsigned)address);
}

static sensorhal_status greet(struct turn *turn, struct greeting *greeting)
{
    struct canopen_node *node = NULL;
    sensorhal_status status = mecom_greet(turn, greeting);

    if (status == SENSORHAL_OK)
        status = canopen_look(turn, &node);
    if (status == SENSORHAL_OK)
        node->version = greeting->firmware;
    return status;
}

/* A machine's other nodes are none of our business, and are asked for nothing but their vendor. */
static sensorhal_status report_ours(struct search *search, uint32_t address)
{
    struct turn *const turn = search->turn;
    uint32_t vendor = 0;

    format(address, search->peer, sizeof search->peer);
    turn_address(turn, address, search->peer);
    turn->first_tries = USUAL_TRIES;
    turn->first_patience_ns = 0;

    const sensorhal_status status = canopen_upload(
        turn, (struct canopen_object){INDEX_IDENTITY, SUBINDEX_VENDOR}, sizeof vendor, &vendor);
    if (status == SENSORHAL_E_PORT || status == SENSORHAL_E_CANCELLED)
        return status;
    return vendor == MEERSTETTER_VENDOR ? search_report(search, address) : SENSORHAL_OK;
}

/* It stays at the port's bit rate: a message at any other would disturb all nodes. */
static sensorhal_status search_nodes(struct search *search)
{
    uint32_t addresses[CANOPEN_NODE_MAX];
    bool answered[CANOPEN_NODE_MAX];

    for (uint32_t i = 0; i < CANOPEN_NODE_MAX; i++)
        addresses[i] = i + 1;

    sensorhal_status status =
        search_sweep(search, "CANopen nodes", canopen_ping, addresses, CANOPEN_NODE_MAX, answered);
    for (size_t i = 0; i < CANOPEN_NODE_MAX && status == SENSORHAL_OK; i++)
        status = answered[i] ? report_ours(search, addresses[i]) : SENSORHAL_OK;
    return status;
}

static sensorhal_status forward(struct turn *turn, const uint8_t *request, size_t size,
                                uint8_t *answer, size_t *answer_size)
{
    const sensorhal_status status = canopen_forward(turn, request, size, answer, answer_size);
    struct sdo sdo;

    if (canopen_read_request(request, size, &sdo) != 0 && sdo.kind == SDO_DOWNLOAD)
        objects_note_reset(turn, sdo.object.index, status);
    return status;
}

static const struct forwarder forwarder = {canopen_find_request, canopen_reaches, forward,
                                           canopen_refuse};

static size_t ping_bytes(void)
{
    return CANOPEN_EXCHANGE_BYTES;
}

const struct scheme canopen_scheme = {
    .name = "canopen",
    .example = "canopen:10",
    .on_can = true,
    .parse = parse,
    .format = format,
    .greet = greet,
    .search = search_nodes,
    .overhear = canopen_overhear,
    .conflict_advice = "give one of them another node ID through its serial port",
    .forwarder = &forwarder,
    .ping = mecom_ping,
    .ping_bytes = ping_bytes,
    .action_leeway_ms = CANOPEN_STORE_MS,
    .check_source = mecom_check_source,
};
