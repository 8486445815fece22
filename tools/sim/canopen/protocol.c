/* What a frame is by CiA 301. */
#include "tools/sim/canopen/protocol.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum service { UPLOAD, DOWNLOAD, ABORT, OTHER_SDO, NMT, OTHER_FRAME };

static const char *const names[] = {"upload", "download", "abort", "other-sdo", "nmt", "pdo"};

struct sim_can_frame sim_sdo_frame(uint32_t id, uint8_t command, uint16_t index, uint8_t subindex,
                                   uint32_t data)
{
    struct sim_can_frame frame = {.id = id, .size = SIM_CAN_DATA_MAX, .data = {command}};

    sim_can_put(&frame, 1, 2, index);
    sim_can_put(&frame, 3, 1, subindex);
    sim_can_put(&frame, 4, 4, data);
    return frame;
}

uint8_t sim_sdo_server(const struct sim_can_frame *frame)
{
    if (frame->extended || frame->remote ||
        (frame->id & ~(uint32_t)SIM_NODE_MAX) != COB_SDO_REQUEST)
        return 0;
    return frame->id & SIM_NODE_MAX;
}

static enum service service_of(const struct sim_can_frame *frame)
{
    if (sim_sdo_server(frame) == 0)
        return frame->id == COB_NMT ? NMT : OTHER_FRAME;
    switch (frame->data[0] & SDO_SPECIFIER) {
    case SDO_UPLOAD:
        return UPLOAD;
    case SDO_DOWNLOAD:
    case SDO_BLOCK_DOWNLOAD:
        return DOWNLOAD;
    case SDO_ABORT:
        return ABORT;
    default:
        return OTHER_SDO;
    }
}

void sim_canopen_name(struct sim_request *request)
{
    snprintf(request->name, sizeof request->name, "%s", names[service_of(&request->can)]);
}

bool sim_canopen_is_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (sim_same(names[i], name))
            return true;
    }
    return false;
}

bool sim_canopen_matches(const struct sim_can_frame *frame, const char *pattern)
{
    char text[SIM_CAN_TEXT_SIZE];
    struct sim_reply spelt = {text, sizeof text, 0};

    sim_say(&spelt, "%s", names[service_of(frame)]);
    if (sim_sdo_server(frame) != 0)
        sim_say(&spelt, ":%04X:%02X", sim_can_get(frame, 1, 2), frame->data[3]);
    return strncasecmp(text, pattern, strlen(pattern)) == 0;
}
