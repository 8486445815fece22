/* A simulated node's NMT state, and what it sends unasked. */
#include "tools/sim/canopen/nmt.h"

#include "tools/sim/canopen/communication.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/timers.h"

#include <string.h>

enum { ID_ERROR_PARAMETER = 107, ID_STARTS_ITSELF = 2080, MANUFACTURER_ERRORS = 0xFF00 };
enum { RESET_NODE = 0x81, RESET_COMMUNICATION = 0x82 };

static const struct {
    uint8_t number;
    const char *name;
    enum nmt_state state;
} commands[] = {
    {0x01, "start", NMT_OPERATIONAL},
    {0x02, "stop", NMT_STOPPED},
    {0x80, "pre-operational", NMT_PRE_OPERATIONAL},
    {RESET_NODE, "reset-node", NMT_INITIALISING},
    {RESET_COMMUNICATION, "reset-communication", NMT_INITIALISING},
};

void sim_nmt_begin(struct sim_node *node)
{
    node->starts = node->device.starts;
    node->state = NMT_INITIALISING;
    node->present = node->saved;
    node->announced_error = 0;
    node->error_count = 0;
}

void sim_nmt_advance(struct sim_device *base, int64_t now)
{
    struct sim_node *const node = (struct sim_node *)base;

    device_advance(base, now);
    if (node->starts != node->device.starts)
        sim_nmt_begin(node);
}

bool sim_nmt_obey(struct sim_node *node, const struct sim_can_frame *frame,
                  struct sim_reply *change)
{
    const char *const whom = frame->data[1] == 0 ? " all" : "";

    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (commands[i].number != frame->data[0] || frame->size != 2)
            continue;
        sim_say(change, "NMT %s%s", commands[i].name, whom);
        node->state = commands[i].state;
        if (commands[i].number == RESET_NODE)
            device_arm(&node->device, TIMER_RESTART, 0);
        if (commands[i].number == RESET_COMMUNICATION)
            sim_nmt_begin(node);
        return true;
    }
    sim_say(change, "NMT 0x%02X%s", frame->data[0], whom);
    return false;
}

static bool has_emergency(const struct sim_node *node)
{
    return node->state != NMT_STOPPED && node->announced_error != node->device.error;
}

int64_t sim_nmt_due(const struct sim_device *base)
{
    const struct sim_node *const node = (const struct sim_node *)base;
    int64_t due = node->present.heartbeat_ms != 0 ? node->heartbeat_at : SIM_NEVER;

    if (node->state == NMT_INITIALISING)
        due = node->device.silent_until;
    else if (has_emergency(node))
        due = 0;
    return sim_sooner(due, device_next_event(&node->device));
}

static struct sim_can_frame beat(struct sim_node *node, int64_t now)
{
    const int64_t period = node->present.heartbeat_ms * NS_PER_MS;
    const bool in_step = node->state != NMT_INITIALISING && node->heartbeat_at + period > now;

    node->heartbeat_at = (in_step ? node->heartbeat_at : now) + period;
    return (struct sim_can_frame){COB_HEARTBEAT + node->id, .size = 1, .data = {node->state}};
}

bool sim_nmt_is_boot_up(const struct sim_can_frame *frame)
{
    return frame->id > COB_HEARTBEAT && frame->data[0] == NMT_INITIALISING;
}

static struct sim_can_frame announce_error(struct sim_node *node)
{
    const struct mecom_device *const device = &node->device;
    const uint32_t code = MANUFACTURER_ERRORS | (device->error & UINT8_MAX);
    struct sim_can_frame frame = {COB_EMERGENCY + node->id, .size = SIM_CAN_DATA_MAX};

    node->announced_error = device->error;
    if (device->error == 0)
        return frame;
    memmove(node->errors + 1, node->errors, sizeof node->errors - sizeof *node->errors);
    node->errors[0] = code;
    node->error_count += node->error_count < NODE_ERRORS_KEPT;
    sim_can_put(&frame, 0, 2, code);
    sim_can_put(&frame, 2, 1, sim_error_register(node));
    sim_can_put(&frame, 3, 1, (uint32_t)llround(store_get(device, ID_ERROR_INSTANCE, 1)));
    sim_can_put(&frame, 4, 4, (uint32_t)llround(store_get(device, ID_ERROR_PARAMETER, 1)));
    return frame;
}

bool sim_nmt_speak(struct sim_device *base, int64_t now, struct sim_can_frame *frame)
{
    struct sim_node *const node = (struct sim_node *)base;

    if (sim_nmt_due(base) > now)
        return false;

    /* A restart that a request has just begun lies ahead of `now`, as the request did. */
    sim_nmt_advance(base, sim_later(now, base->now));
    if (node->state == NMT_INITIALISING) {
        if (now < node->device.silent_until)
            return false;
        *frame = beat(node, now);
        node->state =
            node->device.family == &sim_tec && store_get(&node->device, ID_STARTS_ITSELF, 1) != 0
                ? NMT_OPERATIONAL
                : NMT_PRE_OPERATIONAL;
    } else if (has_emergency(node)) {
        *frame = announce_error(node);
    } else if (node->present.heartbeat_ms != 0 && node->heartbeat_at <= now) {
        *frame = beat(node, now);
    } else {
        return false;
    }
    return true;
}
