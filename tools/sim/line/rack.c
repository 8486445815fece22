/* The devices on a simulated line: making them from their descriptions, and finding them. */
#include "tools/sim/line/rack.h"

#include "tools/sim/canopen/canopen.h"
#include "tools/sim/canopen/indices.h"
#include "tools/sim/canopen/protocol.h"
#include "tools/sim/mecom/mecom.h"
#include "tools/sim/meriam/meriam.h"
#include "tools/sim/model/random.h"

#include <stdio.h>
#include <string.h>

#define NODE_PREFIX "canopen:"

enum { SPEC_SIZE = 4096, SPEC_SETTINGS = 64, DEFAULT_EPI = 0x40, DEFAULT_COMM = 0x28 };

static const struct kind {
    const char *name;
    uint8_t address;
    enum sim_module_type module;     /* SIM_COMM stands for a stack. */
    const struct sim_family *family; /* NULL for Meriam. */
    const char *preset;
} kinds[] = {
    {"tec", 2, .family = &sim_tec},
    {"tec-old", 2, .family = &sim_tec, .preset = "model=1091,firmware=4.10"},
    {"tec-new", 2, .family = &sim_tec, .preset = "model=1162,firmware=6.32"},
    {"ldd", 1, .family = &sim_ldd1321},
    {"ldd-tec", 1, .family = &sim_ldd1321, .preset = "add-on=on"},
    {"ldd-new", 1, .family = &sim_ldd1321, .preset = "add-on=on,firmware=1.30"},
    {"rmm", 1, .family = &sim_rmm1182},
    {"ldd-130x", 1, .family = &sim_ldd130x},
    {"ldd-112x", 1, .family = &sim_ldd112x},
    {"m330", DEFAULT_EPI, .module = SIM_EPI},
    {"evi", 0x41, .module = SIM_EVI},
    {"m1500", DEFAULT_COMM, .module = SIM_COMM},
};

struct spec {
    const struct kind *kind;
    bool is_node;
    uint8_t address;
    struct {
        char *key; /* NULL once it has been dealt with. */
        char *value;
    } settings[SPEC_SETTINGS];
    size_t count;
};

int64_t rack_now(const struct rack *rack)
{
    return awake_ns() + rack->lead;
}

void rack_advance(struct rack *rack)
{
    for (size_t i = 0; i < rack->count; i++)
        rack->places[i].device->model->advance(rack->places[i].device, rack_now(rack));
}

static bool read_msp_address(const char *text, uint8_t *address, struct sim_reply *reply)
{
    uint32_t number;

    if (!sim_read_whole(text, 1, UINT8_MAX, &number, reply))
        return false;
    if (number == SIM_MSP_WILDCARD)
        return SIM_FAIL(reply, "%s is the wildcard, and no module's address", text);
    *address = (uint8_t)number;
    return true;
}

bool rack_spec_is_node(const char *spec)
{
    return sim_starts(spec + strcspn(spec, ":,"), ":" NODE_PREFIX);
}

static bool read_node_address(const char *text, struct spec *spec, struct sim_reply *reply)
{
    uint32_t number;

    if (!sim_node_product(spec->kind->family))
        return SIM_FAIL(reply, "this kind of device has no CANopen");
    if (!sim_read_whole(text, 1, SIM_NODE_MAX, &number, reply))
        return false;
    spec->is_node = true;
    spec->address = (uint8_t)number;
    return true;
}

static bool read_kind(char *text, struct spec *spec, struct sim_reply *reply)
{
    const char *const address = sim_split(text, ':');
    const char *names[COUNT_OF(kinds) + 1] = {NULL};
    uint32_t number;

    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        names[i] = kinds[i].name;
    if (!sim_read_choice(text, names, &number, reply))
        return false;
    spec->kind = &kinds[number];
    spec->address = spec->kind->address;
    if (!address)
        return true;
    if (sim_starts(address, NODE_PREFIX))
        return read_node_address(address + strlen(NODE_PREFIX), spec, reply);
    if (!spec->kind->family)
        return read_msp_address(address, &spec->address, reply);
    if (!sim_read_whole(address, 0, MECOM_ADDRESS_SILENT - 1, &number, reply))
        return false;
    spec->address = (uint8_t)number;
    return true;
}

static bool read_settings(char *text, struct spec *spec, struct sim_reply *reply)
{
    for (char *next; text; text = next) {
        next = sim_split(text, ',');

        char *const value = sim_split(text, '=');
        if (!value)
            return SIM_FAIL(reply, "\"%s\" is not a setting such as serial=112", text);
        if (spec->count == SPEC_SETTINGS)
            return SIM_FAIL(reply, "a device takes %d settings at most", SPEC_SETTINGS);
        spec->settings[spec->count].key = text;
        spec->settings[spec->count++].value = value;
    }
    return true;
}

/* Applies the settings with this key, or with NULL all that are left, to a run of devices. */
static bool apply(struct spec *spec, const char *key, const struct place *places, size_t count,
                  struct sim_reply *reply)
{
    for (size_t i = 0; i < spec->count; i++) {
        char *const present = spec->settings[i].key;

        if (!present || (key && !sim_same(key, present)))
            continue;
        for (size_t k = 0; k < count; k++) {
            if (!sim_device_access(places[k].device, present, spec->settings[i].value, reply))
                return false;
        }
        spec->settings[i].key = NULL;
    }
    return true;
}

static bool put(struct rack *rack, const struct sim_family *family, enum sim_module_type module,
                uint8_t network, uint8_t address, struct sim_reply *reply)
{
    const struct sim_origin origin = {rack_now(rack), sim_random(&rack->random), rack->baud,
                                      rack->bitrate};

    if (rack->count == RACK_PLACES)
        return SIM_FAIL(reply, "a line carries %d devices at most", RACK_PLACES);

    struct sim_device *const device =
        rack->bitrate != 0 ? sim_canopen_create(family, address, &origin)
        : family           ? sim_mecom_create(family, address, &origin)
                           : sim_meriam_create(module, network, address, &origin);
    if (!device)
        return SIM_FAIL(reply, "out of memory");
    rack->places[rack->count++] = (struct place){.device = device};
    return true;
}

static bool take_module_addresses(struct spec *spec, uint8_t addresses[SIM_MODULE_TYPES],
                                  struct sim_reply *reply)
{
    static const char *const keys[SIM_MODULE_TYPES] = {
        [SIM_EPI] = "epi", [SIM_EVI] = "evi", [SIM_COMM] = "comm", [SIM_REPOSITORY] = "repository"};

    for (size_t i = 0; i < spec->count; i++) {
        for (size_t type = 0; type < SIM_MODULE_TYPES && spec->settings[i].key; type++) {
            if (!sim_same(spec->settings[i].key, keys[type]))
                continue;
            if (!read_msp_address(spec->settings[i].value, &addresses[type], reply))
                return false;
            spec->settings[i].key = NULL;
        }
    }
    return true;
}

static bool build_stack(struct rack *rack, struct spec *spec, struct sim_reply *reply)
{
    static const enum sim_module_type order[] = {SIM_COMM, SIM_EPI, SIM_EVI, SIM_REPOSITORY};
    uint8_t addresses[SIM_MODULE_TYPES] = {[SIM_EPI] = DEFAULT_EPI, [SIM_COMM] = DEFAULT_COMM};
    struct place *const places = rack->places + rack->count;
    size_t count = 0;

    if (!take_module_addresses(spec, addresses, reply))
        return false;
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        if (addresses[order[i]] == 0)
            continue;
        if (!put(rack, NULL, order[i], spec->address, addresses[order[i]], reply))
            return false;
        places[count++].bridge = places[0].device;
    }
    return apply(spec, "baud", places, count, reply) &&
           apply(spec, "stack-serial", places, count, reply) &&
           apply(spec, NULL, places + 1, 1, reply);
}

static bool build(struct rack *rack, struct spec *spec, struct sim_reply *reply)
{
    const struct kind *const kind = spec->kind;
    const struct place *const place = rack->places + rack->count;

    if (spec->is_node != (rack->bitrate != 0))
        return SIM_FAIL(
            reply,
            "canopen: nodes cannot share a line with mecom: or msp: devices, and this one is %s",
            spec->is_node ? "a serial line" : "a CAN bus; a node is like tec:canopen:5");
    if (!kind->family && kind->module == SIM_COMM)
        return build_stack(rack, spec, reply);

    /* The first three give every parameter its initial value, which would undo the others. */
    return put(rack, kind->family, kind->module, 0, spec->address, reply) &&
           apply(spec, "model", place, 1, reply) && apply(spec, "add-on", place, 1, reply) &&
           apply(spec, "as-printed", place, 1, reply) && apply(spec, NULL, place, 1, reply) &&
           (!spec->is_node || sim_canopen_check(place->device, reply));
}

static void cut(struct rack *rack, size_t count)
{
    while (rack->count > count)
        sim_device_destroy(rack->places[--rack->count].device);
}

bool rack_add(struct rack *rack, const char *text, struct sim_reply *reply)
{
    const size_t first = rack->count;
    struct spec spec = {0};
    char copy[SPEC_SIZE];
    char preset[64];

    if (snprintf(copy, sizeof copy, "%s", text) >= SPEC_SIZE)
        return SIM_FAIL(reply, "a device is described in %d bytes at most", SPEC_SIZE - 1);

    char *const settings = sim_split(copy, ',');
    if (!read_kind(copy, &spec, reply))
        return false;
    snprintf(preset, sizeof preset, "%s", spec.kind->preset ? spec.kind->preset : "");
    if (!read_settings(*preset ? preset : NULL, &spec, reply) ||
        !read_settings(settings, &spec, reply) || !build(rack, &spec, reply)) {
        cut(rack, first);
        return false;
    }
    for (size_t i = first; i < rack->count; i++) {
        rack->places[i].device->model->commit(rack->places[i].device);
        sim_journal_add(&rack->journal, rack->places[i].device);
    }
    return true;
}

void rack_remove(struct rack *rack, const struct sim_device *device)
{
    size_t kept = 0;

    for (size_t i = 0; i < rack->count; i++) {
        const struct place place = rack->places[i];

        if (place.device == device || place.bridge == device) {
            place.device->model->advance(place.device, rack_now(rack));
            sim_journal_event(place.device, "removed");
            sim_device_destroy(place.device);
        } else {
            rack->places[kept++] = place;
        }
    }
    rack->count = kept;
}

void rack_clear(struct rack *rack)
{
    cut(rack, 0);
    sim_journal_destroy(&rack->journal);
}

static bool say_numbers(char *text, bool msp, struct sim_reply *address, struct sim_reply *reply)
{
    size_t count = 0;

    for (char *next; text; text = next) {
        uint32_t number;

        next = sim_split(text, '.');
        if (!sim_read_whole(text, 0, UINT8_MAX, &number, reply))
            return false;
        sim_say(address, msp ? "%c0x%02x" : "%c%u", count++ == 0 ? ':' : '.', number);
    }
    return count == 1 || (msp && count == 3);
}

bool rack_read_address(const char *text, char address[SIM_ADDRESS_SIZE], struct sim_reply *reply)
{
    struct sim_reply out = {address, SIM_ADDRESS_SIZE, 0};
    char copy[SIM_ADDRESS_SIZE];
    const bool fits = snprintf(copy, sizeof copy, "%s", text) < SIM_ADDRESS_SIZE;
    char *const numbers = sim_split(copy, ':');
    const bool msp = sim_same(copy, "msp");

    snprintf(address, SIM_ADDRESS_SIZE, "%s", copy);
    out.used = strlen(address);
    if (sim_same(text, "all") ||
        (fits && (msp || sim_same(copy, "mecom") || sim_same(copy, "canopen")) &&
         say_numbers(numbers, msp, &out, reply)))
        return true;
    return SIM_FAIL(reply, "\"%s\" is not a device such as mecom:2, msp:0x40, canopen:5 or all",
                    text);
}

bool place_is_at(const struct place *place, const char *address)
{
    char own[SIM_ADDRESS_SIZE];

    if (sim_same(address, "all"))
        return true;
    place->device->model->address(place->device, own);
    if (sim_same(address, own))
        return true;

    /* A communication module also answers at its network address. */
    sim_split(own, '.');
    return place->bridge == place->device && sim_same(address, own);
}

bool rack_has(const struct rack *rack, const char *address, struct sim_reply *reply)
{
    for (size_t i = 0; i < rack->count; i++) {
        if (place_is_at(&rack->places[i], address))
            return true;
    }
    return sim_same(address, "all") || SIM_FAIL(reply, "there is no device at %s", address);
}
