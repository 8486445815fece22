/* The control commands that look at simulated devices, or change them. */
#include "tools/sim/line/device_control.h"

#include "tools/sim/canopen/protocol.h"
#include "tools/sim/line/line.h"
#include "tools/sim/mecom/commands.h"
#include "tools/sim/mecom/mecom.h"
#include "tools/sim/meriam/commands.h"
#include "tools/sim/meriam/meriam.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A command, and the devices that it names. */
struct order {
    struct sim_device *devices[RACK_PLACES];
    size_t count;
    bool all;
    const char *word; /* The first argument after the device, */
    const char *rest; /* and all that follows it. */
    struct sim_reply *reply;
};

struct device_command {
    const char *name;
    const char *usage;
    size_t least; /* How many arguments follow the device. */
    size_t most;
    bool (*each)(struct sim_device *device, const struct order *order); /* Either this, */
    bool (*whole)(const struct order *order);                           /* or this. */
};

/* The models cut their arguments into words, so each device gets copies. */
static bool access_setting(struct sim_device *device, const char *key, const char *value,
                           struct sim_reply *reply)
{
    char *const own_key = strdup(key);
    char *const own_value = value ? strdup(value) : NULL;
    const bool done = own_key && (own_value || !value)
                          ? sim_device_access(device, own_key, own_value, reply)
                          : SIM_FAIL(reply, "out of memory");

    free(own_key);
    free(own_value);
    return done;
}

static bool set(struct sim_device *device, const struct order *order)
{
    return access_setting(device, order->word, order->rest, order->reply);
}

static bool get(struct sim_device *device, const struct order *order)
{
    sim_say(order->reply, "%s", device == order->devices[0] ? "" : "; ");
    return access_setting(device, order->word, NULL, order->reply);
}

static bool release(struct sim_device *device, const struct order *order)
{
    char key[SIM_NAME_SIZE] = "";

    if (!device->model->release || strlen(order->word) >= sizeof key)
        return SIM_FAIL(order->reply, "only a MeCom parameter can be released");
    memcpy(key, order->word, strlen(order->word) + 1);
    return device->model->release(device, key, order->reply);
}

static bool forget(struct sim_device *device, const struct order *order)
{
    (void)order;
    device->counts = (struct sim_counts){0};
    device->changes_begin = device->changes_end;
    return true;
}

static bool freeze(struct sim_device *device, const struct order *order)
{
    return access_setting(device, "frozen", "on", order->reply);
}

static bool mute(struct sim_device *device, const struct order *order)
{
    return access_setting(device, "muted", "on", order->reply);
}

static bool unmute(struct sim_device *device, const struct order *order)
{
    return access_setting(device, "muted", "off", order->reply);
}

static bool reboot(struct sim_device *device, const struct order *order)
{
    (void)order;
    device->model->reboot(device);
    return true;
}

static bool count(const struct order *order)
{
    uint64_t sum = 0;

    if (!sim_is_total(order->word) && !sim_mecom_is_command(order->word) &&
        !sim_meriam_is_command(order->word) && !sim_canopen_is_command(order->word))
        return SIM_FAIL(order->reply, "\"%s\" is neither a count nor a command's name",
                        order->word);
    for (size_t i = 0; i < order->count; i++)
        sum += sim_device_count(order->devices[i], order->word);
    sim_say(order->reply, "%" PRIu64, sum);
    return true;
}

/* Returns which device has the oldest change from its `next` on, or the count if none has any. */
static size_t find_oldest(const struct order *order, const size_t *next)
{
    size_t oldest = order->count;
    int64_t time = SIM_NEVER;

    for (size_t i = 0; i < order->count; i++) {
        const struct sim_device *const device = order->devices[i];

        if (next[i] < device->changes_end && sim_device_change(device, next[i])->time < time) {
            time = sim_device_change(device, next[i])->time;
            oldest = i;
        }
    }
    return oldest;
}

static bool list_changes(const struct order *order)
{
    const bool clear = sim_same(order->word, "clear");
    size_t next[RACK_PLACES] = {0};

    if (*order->word != '\0' && !clear)
        return SIM_FAIL(order->reply, "\"%s\" is not \"clear\"", order->word);
    for (size_t i = 0; i < order->count; i++)
        next[i] = order->devices[i]->changes_begin;
    for (size_t i; (i = find_oldest(order, next)) < order->count; next[i]++) {
        const struct sim_device *const device = order->devices[i];
        char address[SIM_ADDRESS_SIZE];

        device->model->address(device, address);
        sim_say(order->reply, "%s%s%s%s", order->reply->used > 0 ? "; " : "",
                order->all ? address : "", order->all ? " " : "",
                sim_device_change(device, next[i])->text);
    }
    for (size_t i = 0; clear && i < order->count; i++)
        order->devices[i]->changes_begin = next[i];
    return true;
}

static const struct device_command commands[] = {
    {"set", " KEY VALUE", 1, 2, .each = set},
    {"get", " KEY", 1, 1, .each = get},
    {"release", " ID[:INSTANCE]", 1, 1, .each = release},
    {"changes", " [clear]", 0, 1, .whole = list_changes},
    {"count", " WHAT", 1, 1, .whole = count},
    {"forget", "", .each = forget},
    {"freeze", "", .each = freeze},
    {"mute", "", .each = mute},
    {"unmute", "", .each = unmute},
    {"reboot", "", .each = reboot},
};

const struct device_command *device_command_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (sim_same(commands[i].name, name))
            return &commands[i];
    }
    return NULL;
}

static void catch_up(const struct order *order, int64_t now)
{
    for (size_t i = 0; i < order->count; i++)
        order->devices[i]->model->advance(order->devices[i], now);
}

bool device_command_run(const struct device_command *command, struct rack *rack, char *words,
                        struct sim_reply *reply)
{
    const char *const name = sim_next_word(&words);
    struct order order = {.word = sim_next_word(&words), .reply = reply};
    const size_t given = (size_t)(*order.word != '\0') + (*words != '\0');
    const int64_t now = rack_now(rack);
    char address[SIM_ADDRESS_SIZE];

    if (*name == '\0' || given < command->least || given > command->most)
        return SIM_FAIL(reply, "the command is: %s DEVICE%s", command->name, command->usage);
    if (!rack_read_address(name, address, reply))
        return false;

    /* A restart that has come due may have changed an address. */
    for (size_t i = 0; i < rack->count; i++) {
        rack->places[i].device->model->advance(rack->places[i].device, now);
        if (place_is_at(&rack->places[i], address))
            order.devices[order.count++] = rack->places[i].device;
    }
    if (!rack_has(rack, address, reply))
        return false;
    order.all = sim_same(address, "all");
    order.rest = words;
    if (command->whole)
        return command->whole(&order);
    for (size_t i = 0; i < order.count; i++) {
        if (!command->each(order.devices[i], &order))
            return false;
    }
    catch_up(&order, now);
    return true;
}
