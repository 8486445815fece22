/* What control commands can see and change in a simulated MeCom device. */
#include "tools/sim/mecom/settings.h"

#include "tools/sim/mecom/device.h"
#include "tools/sim/mecom/lookup_table.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/model/setting.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define FIELD(name) offsetof(struct mecom_device, name)

static const char *const boot_stages[] = {"end", "activate", "clear", "stream", NULL};

static const struct sim_setting settings[] = {
    {"serial", FIELD(serial), SIM_WHOLE, .most = INT32_MAX},
    {"firmware", FIELD(firmware), .type = SIM_VERSION},
    {"edition", FIELD(edition), .type = SIM_VERSION},
    {"model", FIELD(model), SIM_WHOLE, .most = INT32_MAX},
    {"channels", FIELD(channels), SIM_WHOLE, .least = 1, .most = CHANNELS_MAX},
    {"identity", FIELD(identity), SIM_TEXT, .most = IDENTITY_SIZE},
    {"baud", FIELD(base.baud), SIM_WHOLE, .least = SIM_BAUD_MIN, .most = SIM_BAUD_MAX},
    {"error", FIELD(error), SIM_WHOLE, .most = INT32_MAX},
    {"add-on", FIELD(add_on), .type = SIM_SWITCH},
    {"rounding", FIELD(rounding), .type = SIM_SWITCH},
    {"extras", FIELD(extras), .type = SIM_SWITCH},
    {"as-printed", FIELD(as_printed), .type = SIM_SWITCH},
    {"routed", FIELD(routed), .type = SIM_SWITCH},
    {"emergency-stop", FIELD(takes_emergency_stop), .type = SIM_SWITCH},
    {"page", FIELD(page), SIM_WHOLE, .least = 1, .most = 256},
    {"save-time", FIELD(save_time), .type = SIM_TIME},
    {"save-fails", FIELD(save_fails), .type = SIM_SWITCH},
    {"restart-time", FIELD(restart_time), .type = SIM_TIME},
    {"tune-time", FIELD(tune_time), .type = SIM_TIME},
    {"tune-fails", FIELD(tune_fails), .type = SIM_SWITCH},
    {"update-time", FIELD(update_time), .type = SIM_TIME},
    {"erase-time", FIELD(erase_time), .type = SIM_TIME},
    {"error-lingers", FIELD(error_lingers), .type = SIM_SWITCH},
    {"analyse-time", FIELD(analyse_time), .type = SIM_TIME},
    {"high-pins", FIELD(high_pins), SIM_WHOLE, .most = 1023},
    {"next-firmware", FIELD(next_firmware), .type = SIM_VERSION},
    {"boot-error", FIELD(boot_error), SIM_WHOLE, .most = UINT16_MAX},
    {"boot-error-at", FIELD(boot_error_at), SIM_CHOICE, .choices = boot_stages},
    {"refused-setting", FIELD(refused_setting), SIM_TEXT, .most = REFUSED_SETTING_MAX},
    {0},
};

static bool find_slot(const struct mecom_device *device, char *key, struct slot **slot,
                      struct sim_reply *reply)
{
    const char *const instance_text = sim_split(key, ':');
    uint32_t instance = 1;
    uint32_t id;

    if (!sim_read_whole(key, 1, UINT16_MAX, &id, reply) ||
        (instance_text && !sim_read_whole(instance_text, 1, UINT8_MAX, &instance, reply)))
        return false;
    if (store_find(device, (uint16_t)id, (uint8_t)instance, slot) != ACCEPTED) {
        char address[SIM_ADDRESS_SIZE];

        device->base.model->address(&device->base, address);
        return SIM_FAIL(reply, "%s has no parameter %u:%u", address, id, instance);
    }
    return true;
}

static bool read_bits(enum value_type type, const char *text, uint64_t *bits,
                      struct sim_reply *reply)
{
    double value;
    char *end;

    if (type == FLOAT32 || type == DOUBLE64) {
        if (!sim_read_real(text, &value, reply))
            return false;
        *bits = value_to_bits(type, value);
        return true;
    }
    errno = 0;

    const long long whole = strtoll(text, &end, 10);
    if (errno != 0 || end == text || *end != '\0' || (type == INT32 && whole != (int32_t)whole) ||
        (type == BYTE && whole != (uint8_t)whole))
        return SIM_FAIL(reply, "\"%s\" is not a whole number that fits the parameter", text);
    *bits = type == INT64 ? (uint64_t)whole : (uint32_t)whole;
    return true;
}

/* Takes a byte as itself, as \xNN, or as the two bytes that UTF-8 has for the top of Latin-1. */
static uint64_t take_character(char **text)
{
    const uint8_t *const at = (const uint8_t *)*text;

    if (sim_starts(*text, "\\x") && strspn(*text + 2, "0123456789abcdefABCDEF") >= 2) {
        *text += 4;
        return strtoul((char[]){(char)at[2], (char)at[3], '\0'}, NULL, 16);
    }
    if ((at[0] & 0xFE) == 0xC2 && (at[1] & 0xC0) == 0x80) {
        *text += 2;
        return (at[0] & 3U) << 6 | (at[1] & 0x3FU);
    }
    *text += 1;
    return at[0];
}

static bool set_elements(struct slot *slot, char *text, struct sim_reply *reply)
{
    const struct parameter *const row = slot->row;
    const int room = row->elements - (row->type == LATIN1);
    uint64_t elements[ELEMENTS_MAX];
    uint16_t count = 0;

    for (; *text != '\0'; count++) {
        if (count == room)
            return SIM_FAIL(reply, "parameter %u holds %d elements at most", row->id, room);
        if (row->type == LATIN1)
            elements[count] = take_character(&text);
        else if (!read_bits(row->type, sim_next_word(&text), &elements[count], reply))
            return false;
    }
    if (row->type == LATIN1)
        elements[count++] = 0;
    memcpy(slot->elements, elements, count * sizeof *elements);
    slot->count = count;
    return true;
}

static void say_elements(const struct slot *slot, struct sim_reply *reply)
{
    for (size_t i = 0; i < slot->count; i++) {
        const uint64_t element = slot->elements[i];

        if (slot->row->type != LATIN1) {
            sim_say(reply, "%s", i > 0 ? " " : "");
            value_say(slot->row->type, element, reply);
        } else if (element >= ' ' && element <= '~' && element != '\\') {
            sim_say(reply, "%c", (char)element);
        } else if (element != 0 || i + 1 < slot->count) {
            sim_say(reply, "\\x%02X", (unsigned)element);
        }
    }
}

static bool access_parameter(struct mecom_device *device, char *key, char *value,
                             struct sim_reply *reply)
{
    struct slot *slot;

    if (!find_slot(device, key, &slot, reply))
        return false;

    const enum value_type type = store_type(device, slot->row);
    if (!value) {
        if (slot->row->elements > 0)
            say_elements(slot, reply);
        else
            value_say(type, slot->bits, reply);
        return true;
    }
    if (slot->row->elements > 0 ? !set_elements(slot, value, reply)
                                : !read_bits(type, value, &slot->bits, reply))
        return false;
    slot->pinned = !(slot->row->flags & WO);
    device_changed(device, slot);
    return true;
}

static void set_base_baud(struct mecom_device *device)
{
    struct slot *slot;

    device->base_baud = device->base.baud;
    if (store_find(device, ID_BASE_BAUD, 1, &slot) == ACCEPTED)
        slot->bits = slot->saved = device->base_baud;
}

/* Some settings make another device of it, or have parameters that show them. */
static bool change(struct mecom_device *device, const struct sim_setting *setting,
                   const char *value, struct sim_reply *reply)
{
    const uint32_t former_model = device->model;
    const size_t field = setting->offset;

    if (!sim_setting_access(setting, device, value, reply))
        return false;
    if (field == FIELD(model) && device->family->fit && !device->family->fit(device)) {
        device->model = former_model;
        return SIM_FAIL(reply, "this kind of device has no model %s", value);
    }
    if (field == FIELD(model) || field == FIELD(as_printed) || field == FIELD(add_on))
        device_leave_factory(device);
    if (field == FIELD(error))
        device_raise(device, device->error);
    if (field == FIELD(base.baud))
        set_base_baud(device);
    return true;
}

bool device_access(struct sim_device *base, char *key, char *value, struct sim_reply *reply)
{
    struct mecom_device *const device = (struct mecom_device *)base;
    const struct sim_setting *const setting = sim_setting_find(settings, key);

    if (*key >= '0' && *key <= '9')
        return access_parameter(device, key, value, reply);
    if (setting)
        return value ? change(device, setting, value, reply)
                     : sim_setting_access(setting, device, NULL, reply);
    if (value && sim_same(key, "table"))
        return table_set(device, value, reply);
    if (!value && sim_same(key, "image"))
        sim_say(reply, "%u %08X", device->bootloader.image_size, device->bootloader.image_crc);
    else if (!value && sim_same(key, "table"))
        table_say(device, reply);
    else
        return SIM_FAIL(reply, "a MeCom device has no setting \"%s\"", key);
    return true;
}

bool device_release(struct sim_device *base, char *key, struct sim_reply *reply)
{
    struct slot *slot;

    if (!find_slot((struct mecom_device *)base, key, &slot, reply))
        return false;
    slot->pinned = false;
    return true;
}
