/* Any text from a CAN port. A message must come out as it went in, and be safe to take note of. */
#include "protocols/canopen/client.h"
#include "protocols/canopen/forward.h"
#include "tests/fuzz/require.h"

#include <string.h>
#include <strings.h>

static void explain(const struct emergency *emergency, char *text, size_t size)
{
    REQUIRE(emergency->code > 0xFF00 && size > 0);
    *text = '\0';
}

static void hear(struct canopen_network *network, const struct can_message *message)
{
    static const struct canopen_product product = {.explain = explain};
    struct canopen_node *const node = &network->nodes[canopen_node_of(message)];
    struct sdo sdo;
    char news[256];

    node->emergencies.product = &product;
    if (sdo_decode(message, &sdo) && !canopen_objection(&sdo) && !node->own.is_open)
        network_note_sent(network, canopen_node_of(message), &sdo);
    network_hear(network, message);
    while (emergencies_take_news(&node->emergencies, news, sizeof news))
        REQUIRE(strlen(news) > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct canopen_network network;
    struct frame_facts facts;
    struct can_message message;
    size_t start;
    size_t end;

    network = (struct canopen_network){.bitrate = CAN_USUAL_BITRATE};
    canopen_find_request(data, size, &end, &facts);
    REQUIRE(end <= size);
    for (; canopen_find(data, size, &start, &end, &message); data += end, size -= end) {
        uint8_t text[CAN_TEXT_MAX];

        REQUIRE(can_format(&message, text) == end - start);
        REQUIRE(strncasecmp((const char *)text, (const char *)data + start, end - start) == 0);
        hear(&network, &message);
    }
    REQUIRE(start == end && end <= size);
    return 0;
}
