/* A rig's tags. One that is not a point has a name that no point can have. */
#include "tools/cli/commands/map/tags.h"

#include <math.h>
#include <sensorhal/map.h>
#include <stdio.h>
#include <string.h>

enum { LABELS_MAX = 256 };

struct lister {
    sensorhal_device *device;
    tag_fn found;
    void *user;
};

static struct tag new_tag(const struct lister *lister, const char *name, const char *ending,
                          int address, enum tag_type type)
{
    struct tag tag = {
        .unit_id = sensorhal_device_modbus_unit(lister->device),
        .address = address,
        .type = type,
        .readable = true,
        .minimum = NAN,
        .maximum = NAN,
    };

    snprintf(tag.name, sizeof tag.name, "%s.%s%s", sensorhal_device_name(lister->device), name,
             ending);
    return tag;
}

static void add_value(struct tag *tag, int number, const char *label)
{
    const size_t used = strlen(tag->values);

    if (label)
        snprintf(tag->values + used, sizeof tag->values - used, "%s%d=%s", used > 0 ? " " : "",
                 number, label);
}

static int in_block(int channel, int offset)
{
    return SENSORHAL_MAP_BLOCKS + SENSORHAL_MAP_BLOCK_SIZE * channel + offset;
}

/* Returns false for a point that is neither polled nor writable, whose registers are of no use. */
static bool describe(const struct lister *lister, sensorhal_point point, sensorhal_point_info *info)
{
    return sensorhal_device_point_info(lister->device, point, info) &&
           (info->flags & (SENSORHAL_POINT_POLLED | SENSORHAL_POINT_WRITABLE));
}

static struct tag point_tag(const struct lister *lister, const sensorhal_point_info *info,
                            const char *ending, int address, enum tag_type type)
{
    struct tag tag = new_tag(lister, info->name, ending, address, type);

    tag.readable = info->flags & SENSORHAL_POINT_POLLED;
    tag.writable = info->flags & SENSORHAL_POINT_WRITABLE;
    for (int i = 0;
         type != TAG_COIL && (info->flags & SENSORHAL_POINT_ENUMERATED) && i < LABELS_MAX; i++)
        add_value(&tag, i, sensorhal_device_label(lister->device, info->point, i));
    return tag;
}

/* Returns whether the point is polled. */
static bool list_point(const struct lister *lister, sensorhal_point point)
{
    const bool setpoint = SENSORHAL_IS_SETPOINT(point);
    const int values = setpoint ? SENSORHAL_BLOCK_SETPOINTS : SENSORHAL_BLOCK_MEASUREMENTS;
    const int qualities =
        setpoint ? SENSORHAL_BLOCK_SETPOINT_QUALITIES : SENSORHAL_BLOCK_MEASUREMENT_QUALITIES;
    const int channel = SENSORHAL_CHANNEL_OF(point);
    const int slot = SENSORHAL_SLOT_OF(point);
    sensorhal_point_info info;

    if (!describe(lister, point, &info))
        return false;

    struct tag tag =
        point_tag(lister, &info, "", in_block(channel, values + 2 * slot), TAG_FLOAT32);
    tag.unit = info.unit[0] != '\0' ? info.unit : NULL;
    if (tag.writable) {
        tag.minimum = info.minimum;
        tag.maximum = info.maximum;
    }
    lister->found(&tag, lister->user);
    if (!tag.readable)
        return false;
    tag = new_tag(lister, info.name, ".quality", in_block(channel, qualities + slot), TAG_UINT16);
    lister->found(&tag, lister->user);
    return true;
}

static void list_enable(const struct lister *lister, int channel)
{
    sensorhal_point_info info;

    if (channel == SENSORHAL_USER_CHANNEL ||
        !describe(lister, SENSORHAL_SETPOINT(channel, SENSORHAL_SLOT_ENABLE), &info))
        return;

    struct tag tag =
        point_tag(lister, &info, ".integer", in_block(channel, SENSORHAL_BLOCK_ENABLE), TAG_UINT16);
    add_value(&tag, SENSORHAL_MAP_ENABLE_UNKNOWN, "unknown");
    lister->found(&tag, lister->user);
    tag = point_tag(lister, &info, ".coil", channel, TAG_COIL);
    lister->found(&tag, lister->user);
}

static void list_actions(const struct lister *lister, int channel, const char *name)
{
    struct tag tag =
        new_tag(lister, name, ".action", in_block(channel, SENSORHAL_BLOCK_ACTION), TAG_UINT16);

    for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++) {
        if (sensorhal_device_action_writable(lister->device, channel, action)) {
            tag.writable = true;
            add_value(&tag, (int)action, sensorhal_action_name(action));
        }
    }
    /* It only ever reads 0, so it is of no use unless it can be written. */
    if (tag.writable)
        lister->found(&tag, lister->user);
}

static void list_channel(const struct lister *lister, int channel)
{
    char name[SENSORHAL_NAME_SIZE];
    bool measured = false;

    if (!sensorhal_device_channel_name(lister->device, channel, name))
        return;
    for (int slot = 0; slot < SENSORHAL_SLOTS; slot++)
        measured |= list_point(lister, SENSORHAL_MEASUREMENT(channel, slot));
    if (measured) {
        struct tag age =
            new_tag(lister, name, ".data.age", in_block(channel, SENSORHAL_BLOCK_AGE), TAG_UINT32);

        age.unit = "ms";
        lister->found(&age, lister->user);
    }
    for (int slot = 0; slot < SENSORHAL_SLOTS; slot++)
        list_point(lister, SENSORHAL_SETPOINT(channel, slot));
    list_enable(lister, channel);
    list_actions(lister, channel, name);
}

static void list_device(const struct lister *lister)
{
    struct tag link =
        new_tag(lister, "link", "", SENSORHAL_MAP_STATUS + SENSORHAL_STATUS_LINK, TAG_UINT16);

    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++)
        list_channel(lister, channel);
    for (sensorhal_link state = SENSORHAL_LINK_WAITING; state <= SENSORHAL_LINK_MISMATCH; state++)
        add_value(&link, (int)state, sensorhal_link_name(state));
    lister->found(&link, lister->user);
}

void tags_list(const sensorhal_rig *rig, tag_fn found, void *user)
{
    static const struct tag heartbeat = {
        .name = "gateway.heartbeat",
        .unit_id = SENSORHAL_MAP_GATEWAY_UNIT,
        .address = SENSORHAL_GATEWAY_HEARTBEAT,
        .type = TAG_UINT16,
        .readable = true,
        .minimum = NAN,
        .maximum = NAN,
    };
    struct lister lister = {.found = found, .user = user};

    for (size_t i = 0; (lister.device = sensorhal_rig_device(rig, i)); i++) {
        if (sensorhal_device_modbus_unit(lister.device) != 0)
            list_device(&lister);
    }
    found(&heartbeat, user);
}
