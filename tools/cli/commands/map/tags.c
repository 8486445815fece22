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

static void add_actions(struct tag *tag, sensorhal_device *device, int channel)
{
    for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++) {
        if (sensorhal_device_action_writable(device, channel, action)) {
            tag->writable = true;
            add_value(tag, (int)action, sensorhal_action_name(action));
        }
    }
}

static void list_actions(const struct lister *lister, int channel, const char *name)
{
    struct tag tag =
        new_tag(lister, name, ".action", in_block(channel, SENSORHAL_BLOCK_ACTION), TAG_UINT16);

    add_actions(&tag, lister->device, channel);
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

static void add_links(struct tag *tag)
{
    for (sensorhal_link state = SENSORHAL_LINK_WAITING; state <= SENSORHAL_LINK_MISMATCH; state++)
        add_value(tag, (int)state, sensorhal_link_name(state));
}

static void list_device(const struct lister *lister)
{
    struct tag link =
        new_tag(lister, "link", "", SENSORHAL_MAP_STATUS + SENSORHAL_STATUS_LINK, TAG_UINT16);

    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++)
        list_channel(lister, channel);
    add_links(&link);
    lister->found(&link, lister->user);
}

static struct tag entry_tag(const sensorhal_table_entry *entry)
{
    const struct lister lister = {.device = entry->device};
    const bool is_value = entry->kind == SENSORHAL_TAG_VALUE;
    struct tag tag = {.readable = true, .minimum = NAN, .maximum = NAN};
    sensorhal_point_info info;

    if ((is_value || entry->kind == SENSORHAL_TAG_COIL) && describe(&lister, entry->point, &info) &&
        strcmp(info.name, entry->subject) == 0) {
        tag = point_tag(&lister, &info, "", 0, is_value ? TAG_FLOAT32 : TAG_COIL);
        if (is_value && tag.writable) {
            tag.minimum = info.minimum;
            tag.maximum = info.maximum;
        }
    }
    if (entry->kind == SENSORHAL_TAG_ACTION)
        add_actions(&tag, entry->device, entry->channel);
    if (entry->kind == SENSORHAL_TAG_LINK)
        add_links(&tag);
    tag.address = (int)entry->address;
    tag.type = (enum tag_type)entry->type;
    tag.scale = entry->scale != 1 ? entry->scale : 0;
    tag.unit = entry->unit[0] != '\0' ? entry->unit : NULL;
    return tag;
}

static bool is_repeat(const sensorhal_table *table, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (strcmp(sensorhal_table_at(table, i)->tag, sensorhal_table_at(table, index)->tag) == 0)
            return true;
    }
    return false;
}

void tags_list_table(const sensorhal_table *table, tag_fn found, void *user)
{
    const sensorhal_table_entry *entry;

    for (size_t i = 0; (entry = sensorhal_table_at(table, i)); i++) {
        struct tag tag = entry_tag(entry);
        char ending[16] = "";

        if (is_repeat(table, i))
            snprintf(ending, sizeof ending, ".%d", tag.address);
        snprintf(tag.name, sizeof tag.name, "%s.%s%s", sensorhal_table_name(table), entry->tag,
                 ending);
        tag.unit_id = sensorhal_table_modbus_unit(table);
        found(&tag, user);
    }
}

void tags_list(const sensorhal_rig *rig, tag_fn found, void *user)
{
    const struct tag heartbeat = {
        .name = "gateway.heartbeat",
        .unit_id = sensorhal_rig_gateway_unit(rig),
        .address = SENSORHAL_GATEWAY_HEARTBEAT,
        .type = TAG_UINT16,
        .readable = true,
        .minimum = NAN,
        .maximum = NAN,
    };
    struct lister lister = {.found = found, .user = user};

    for (size_t i = 0; (lister.device = sensorhal_rig_device(rig, i)); i++) {
        if (sensorhal_device_has_modbus_unit(lister.device))
            list_device(&lister);
    }
    found(&heartbeat, user);
    for (size_t i = 0; i < sensorhal_rig_table_count(rig); i++)
        tags_list_table(sensorhal_rig_table(rig, i), found, user);
}
