/* What a name from the tag list stands for. */
#include "lib/rig/tags.h"

#include "lib/base/text.h"
#include "lib/device/settings.h"
#include "lib/rig/document.h"

#include <math.h>
#include <string.h>

static const char heartbeat[] = "gateway.heartbeat";

/* What may follow a point's name. */
static const struct ending {
    const char *text;
    sensorhal_tag_kind kind;
    sensorhal_register_type type;
    bool only_for_enable;
} endings[] = {
    {"", SENSORHAL_TAG_VALUE, SENSORHAL_FLOAT32, false},
    {".quality", SENSORHAL_TAG_QUALITY, SENSORHAL_UINT16, false},
    {".integer", SENSORHAL_TAG_VALUE, SENSORHAL_UINT16, true},
    {".coil", SENSORHAL_TAG_COIL, SENSORHAL_UINT16, true},
};

static void name_tag(struct tag *tag, const char *ending)
{
    text_format(tag->name, sizeof tag->name, "%s.%s%s", sensorhal_device_name(tag->entry.device),
                tag->entry.subject, ending);
}

static const struct ending *find_ending(const char *text, sensorhal_point point)
{
    const bool is_enable = SENSORHAL_CHANNEL_OF(point) != SENSORHAL_USER_CHANNEL &&
                           SENSORHAL_IS_SETPOINT(point) &&
                           SENSORHAL_SLOT_OF(point) == SENSORHAL_SLOT_ENABLE;

    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (text_same(text, endings[i].text) && (is_enable || !endings[i].only_for_enable))
            return &endings[i];
    }
    return NULL;
}

/* `name` is CHANNEL.POINT, and then `rest`. */
static sensorhal_status find_point(const char *name, const char *rest, struct tag *tag,
                                   sensorhal_error *error)
{
    sensorhal_table_entry *const entry = &tag->entry;
    char point_name[2 * POINT_NAME_SIZE];
    struct point point;

    text_format(point_name, sizeof point_name, "%.*s", (int)(rest - name), name);

    const sensorhal_status status = device_expect_point(entry->device, point_name, &point, error);
    if (status != SENSORHAL_OK)
        return status;

    const struct ending *const ending = find_ending(rest, point.number);
    if (!ending)
        return FAIL(error, SENSORHAL_E_NOT_FOUND,
                    "%s has no tag \"%.64s\"; a point has .quality, and an enable also .integer "
                    "and .coil",
                    point.name, rest);
    if (!(point.flags & SENSORHAL_POINT_POLLED) &&
        (ending->kind == SENSORHAL_TAG_QUALITY || !(point.flags & SENSORHAL_POINT_WRITABLE)))
        return FAIL(error, SENSORHAL_E_NOT_FOUND,
                    "%s is not polled, so it would never have a value; add it to \"points\" in "
                    "[device %s]",
                    point.name, sensorhal_device_name(entry->device));
    entry->kind = (int32_t)ending->kind;
    entry->type = (int32_t)ending->type;
    entry->channel = SENSORHAL_CHANNEL_OF(point.number);
    entry->point = point.number;
    text_copy(entry->subject, sizeof entry->subject, point.name);
    if (ending->kind == SENSORHAL_TAG_VALUE) {
        text_copy(entry->unit, sizeof entry->unit, point.shown_unit);
        tag->limits = (struct range){point.scale * point.limits.minimum + point.offset,
                                     point.scale * point.limits.maximum + point.offset};
    }
    name_tag(tag, ending->text);
    return SENSORHAL_OK;
}

/* `name` is CHANNEL, and then `rest`. */
static sensorhal_status find_channel(const char *name, const char *rest, struct tag *tag,
                                     sensorhal_error *error)
{
    sensorhal_table_entry *const entry = &tag->entry;
    const bool is_action = entry->kind == SENSORHAL_TAG_ACTION;
    char pattern[2 * POINT_NAME_SIZE];
    struct point point;

    text_format(pattern, sizeof pattern, "%.*s.*", (int)(rest - name), name);

    const sensorhal_status status = device_expect_any(entry->device, pattern, &point, error);
    if (status != SENSORHAL_OK)
        return status;
    entry->channel = SENSORHAL_CHANNEL_OF(point.number);
    text_format(entry->subject, sizeof entry->subject, "%.*s", (int)strcspn(point.name, "."),
                point.name);
    name_tag(tag, is_action ? ".action" : ".data.age");
    if (!is_action) {
        entry->type = SENSORHAL_UINT32;
        text_copy(entry->unit, sizeof entry->unit, "ms");
    } else if (!device_expects_actions(entry->device, entry->subject)) {
        return FAIL(error, SENSORHAL_E_NOT_FOUND,
                    "%s has no actions; stop, reset and save are at board.action", entry->subject);
    }
    return SENSORHAL_OK;
}

/* `name` is what follows the device's. */
static sensorhal_status find_in_device(const char *name, struct tag *tag, sensorhal_error *error)
{
    const char *const after_channel = name + strcspn(name, ".");

    if (text_same(name, "link")) {
        tag->entry.kind = SENSORHAL_TAG_LINK;
        name_tag(tag, "link");
        return SENSORHAL_OK;
    }
    if (*after_channel == '\0' || strchr(name, '*'))
        return FAIL(error, SENSORHAL_E_NOT_FOUND,
                    "\"%.64s\" is no tag of [device %s]; \"sensorhal map\" lists them", name,
                    sensorhal_device_name(tag->entry.device));
    /* The user's channel has no actions, and a point there may be called so. */
    if (text_same(after_channel, ".action") && !text_same(name, "user.action"))
        tag->entry.kind = SENSORHAL_TAG_ACTION;
    else if (text_same(after_channel, ".data.age"))
        tag->entry.kind = SENSORHAL_TAG_AGE;
    else
        return find_point(name, after_channel + 1 + strcspn(after_channel + 1, "."), tag, error);
    return find_channel(name, after_channel, tag, error);
}

sensorhal_status tag_find(const sensorhal_rig *rig, const char *name, struct tag *tag,
                          sensorhal_error *error)
{
    const char *const dot = strchr(name, '.');
    char device_name[2 * RIG_NAME_MAX];

    *tag = (struct tag){
        .entry = {.type = SENSORHAL_UINT16, .channel = -1, .point = -1},
        .limits = {-INFINITY, INFINITY},
    };
    if (text_same(name, heartbeat)) {
        tag->entry.kind = SENSORHAL_TAG_HEARTBEAT;
        text_copy(tag->name, sizeof tag->name, heartbeat);
        return SENSORHAL_OK;
    }
    if (!dot)
        return FAIL(error, SENSORHAL_E_NOT_FOUND,
                    "\"%.64s\" is no tag; write a name that \"sensorhal map\" lists, such as "
                    "oven.tec1.temperature",
                    name);
    text_format(device_name, sizeof device_name, "%.*s", (int)(dot - name), name);

    const sensorhal_status status =
        sensorhal_rig_find_device(rig, device_name, &tag->entry.device, error);
    return status == SENSORHAL_OK ? find_in_device(dot + 1, tag, error) : status;
}
