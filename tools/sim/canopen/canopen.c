/* A simulated CANopen node as the line sees it. */
#include "tools/sim/canopen/canopen.h"

#include "tools/sim/canopen/communication.h"
#include "tools/sim/canopen/nmt.h"
#include "tools/sim/canopen/sdo.h"
#include "tools/sim/mecom/settings.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/traits.h"
#include "tools/sim/model/setting.h"

#include <stdio.h>
#include <stdlib.h>

#define FIELD(name) offsetof(struct sim_node, name)

enum { MEERSTETTER = 0x547, ID_NODE = 2070, ID_BITRATE = 2071, ID_CAN_ENABLE = 2072 };

static const struct sim_setting settings[] = {
    {"bitrate", FIELD(bitrate), SIM_WHOLE, .least = 10000, .most = SIM_DEFAULT_BITRATE},
    {"vendor", FIELD(vendor), SIM_WHOLE, .most = UINT32_MAX},
    {"product", FIELD(product_code), SIM_WHOLE, .most = UINT32_MAX},
    {"revision", FIELD(revision), SIM_WHOLE, .most = UINT32_MAX},
    {"heartbeat", FIELD(present.heartbeat_ms), SIM_WHOLE, .most = UINT16_MAX},
    {"save-waits", FIELD(save_waits), .type = SIM_SWITCH},
    {0},
};

uint32_t sim_canopen_bitrate(const struct sim_device *base)
{
    return ((const struct sim_node *)base)->bitrate;
}

bool sim_canopen_acknowledges(const struct sim_device *base, uint32_t bitrate)
{
    const struct sim_node *const node = (const struct sim_node *)base;

    return !base->muted && node->state != NMT_INITIALISING && node->bitrate == bitrate;
}

static bool is_addressed(const struct sim_node *node, const struct sim_request *request)
{
    const struct sim_can_frame *const frame = &request->can;

    if (frame->extended || frame->remote)
        return false;
    if (frame->id == COB_NMT)
        return frame->data[1] == 0 || frame->data[1] == node->id;

    /* Other stations' PDOs do nothing here, and would only crowd the changes. */
    return sim_sdo_server(frame) == node->id ||
           (!request->foreign && sim_communication_consumes(node, frame->id));
}

static bool hears(struct sim_device *base, const struct sim_request *request)
{
    const struct sim_node *const node = (const struct sim_node *)base;

    if (request->protocol != SIM_CANOPEN || !is_addressed(node, request))
        return false;
    if (device_next_event(&node->device) <= request->time)
        sim_nmt_advance(base, request->time);
    return sim_canopen_acknowledges(base, request->baud);
}

static void serve(struct sim_device *base, const struct sim_request *request,
                  struct sim_answer *answer)
{
    struct sim_node *const node = (struct sim_node *)base;
    char text[SIM_CHANGE_SIZE];
    struct sim_reply change = {text, sizeof text, 0};
    bool done = node->state == NMT_OPERATIONAL;

    sim_say(&change, "%s", request->foreign ? "other " : "");

    const size_t unchanged = change.used;
    if (sim_sdo_server(&request->can) == node->id)
        done = sim_sdo_serve(node, request, answer, &change);
    else if (request->refusal != 0)
        return;
    else if (request->can.id == COB_NMT)
        done = sim_nmt_obey(node, &request->can, &change);
    else if (request->can.id == node->present.sync_id)
        sim_say(&change, "SYNC");
    else
        sim_say(&change, "PDO 0x%03X", request->can.id);
    if (change.used > unchanged)
        sim_device_record(base, text, !done);
}

static bool access_node(struct sim_device *base, char *key, char *value, struct sim_reply *reply)
{
    struct sim_node *const node = (struct sim_node *)base;
    const struct sim_setting *const setting = sim_setting_find(settings, key);

    if (setting)
        return sim_setting_access(setting, node, value, reply);
    if (value || !sim_same(key, "nmt"))
        return device_access(base, key, value, reply);
    sim_say(reply, node->state == NMT_INITIALISING  ? "initialising"
                   : node->state == NMT_STOPPED     ? "stopped"
                   : node->state == NMT_OPERATIONAL ? "operational"
                                                    : "pre-operational");
    return true;
}

static void say_address(const struct sim_device *base, char text[SIM_ADDRESS_SIZE])
{
    snprintf(text, SIM_ADDRESS_SIZE, "canopen:%u", ((const struct sim_node *)base)->id);
}

static void commit(struct sim_device *base)
{
    struct sim_node *const node = (struct sim_node *)base;

    store_put(&node->device, ID_NODE, 1, node->id);
    store_put(&node->device, ID_BITRATE, 1, node->bitrate / 1000.0);
    store_put(&node->device, ID_CAN_ENABLE, 1, 1);
    device_commit(base);
    node->saved = node->present;
    sim_nmt_begin(node);
}

static const struct sim_model model = {
    .hears = hears,
    .advance = sim_nmt_advance,
    .serve = serve,
    .access = access_node,
    .address = say_address,
    .freeze = device_freeze,
    .reboot = device_reboot,
    .commit = commit,
    .release = device_release,
    .describe = device_describe,
    .destroy = device_destroy,
};

struct sim_device *sim_canopen_create(const struct sim_family *family, uint8_t id,
                                      const struct sim_origin *origin)
{
    struct sim_node *const node = calloc(1, sizeof *node);

    if (!node)
        return NULL;
    device_init(&node->device, family, id, origin);
    node->device.base.model = &model;
    node->product = sim_node_product(family);
    node->id = id;
    node->bitrate = origin->bitrate;
    node->vendor = MEERSTETTER;
    node->product_code = node->product->code;
    sim_communication_defaults(&node->present, id);
    return device_equip(&node->device);
}

bool sim_canopen_check(const struct sim_device *base, struct sim_reply *reply)
{
    const struct sim_node *const node = (const struct sim_node *)base;
    const uint32_t since = node->product->since;

    return device_edition(&node->device) >= since ||
           SIM_FAIL(reply, "firmware before %u.%02u has no CANopen", since / 100, since % 100);
}
