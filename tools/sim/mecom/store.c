/* The values of a simulated MeCom device's parameters, in RAM and in flash. */
#include "tools/sim/mecom/store.h"

#include "protocols/float_bits.h"
#include "tools/sim/mecom/device.h"
#include "tools/sim/mecom/traits.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t value_digits(enum value_type type)
{
    return type == LATIN1 || type == BYTE ? 2 : type == DOUBLE64 || type == INT64 ? 16 : 8;
}

uint64_t value_to_bits(enum value_type type, double value)
{
    if (type == FLOAT32)
        return float_to_bits((float)value);
    if (type == DOUBLE64)
        return double_to_bits(value);
    if (type == INT64)
        return value >= 0x1p63 ? INT64_MAX : (uint64_t)llround(value);
    return (uint32_t)llround(value);
}

double value_from_bits(enum value_type type, uint64_t bits)
{
    if (type == FLOAT32)
        return float_from_bits((uint32_t)bits);
    if (type == DOUBLE64)
        return double_from_bits(bits);
    return type == INT64 ? (double)(int64_t)bits : (double)(int32_t)bits;
}

void value_say(enum value_type type, uint64_t bits, struct sim_reply *reply)
{
    if (type == INT64)
        sim_say(reply, "%" PRId64, (int64_t)bits);
    else if (type == DOUBLE64)
        sim_say(reply, "%.17g", double_from_bits(bits));
    else
        sim_say_real(reply, value_from_bits(type, bits));
}

static uint32_t key_of(uint16_t id, uint8_t instance)
{
    return (uint32_t)id << 8 | instance;
}

static int compare_slots(const void *a, const void *b)
{
    const struct slot *const left = a;
    const struct slot *const right = b;

    return (int)key_of(left->row->id, left->instance) -
           (int)key_of(right->row->id, right->instance);
}

static bool add_slots(struct mecom_device *device, const struct parameter *row)
{
    const uint8_t instances =
        row->instances == PER_CHANNEL || row->instances == HIGH_RES ? CHANNELS_MAX : row->instances;
    struct slot *const slots =
        realloc(device->slots, (device->slot_count + instances) * sizeof *slots);

    if (!slots)
        return false;
    device->slots = slots;
    for (uint8_t instance = 1; instance <= instances; instance++) {
        struct slot *const slot = &slots[device->slot_count++];

        *slot = (struct slot){.row = row, .instance = instance};
        if (row->elements > 0) {
            slot->elements = malloc(2 * sizeof *slot->elements * row->elements);
            if (!slot->elements)
                return false;
        }
    }
    return true;
}

bool store_create(struct mecom_device *device)
{
    const struct parameter *const tables[] = {sim_identity_parameters, sim_extra_parameters,
                                              device->family->tables[0], device->family->tables[1],
                                              device->family->tables[2]};

    /* A device from an audit has only what that says. */
    for (size_t i = device->recording ? 2 : 0; i < COUNT_OF(tables); i++) {
        for (const struct parameter *row = tables[i]; row && row->id != 0; row++) {
            if (!add_slots(device, row))
                return false;
        }
    }
    qsort(device->slots, device->slot_count, sizeof *device->slots, compare_slots);
    return true;
}

void store_destroy(struct mecom_device *device)
{
    for (size_t i = 0; i < device->slot_count; i++)
        free(device->slots[i].elements);
    free(device->slots);
}

static double scale_of(const struct mecom_device *device, const struct parameter *row)
{
    return row->flags & AMPS ? device->amps : row->flags & VOLTS ? device->volts : 1;
}

enum value_type store_type(const struct mecom_device *device, const struct parameter *row)
{
    if (row->flags & DOUBTFUL && device->as_printed)
        return row->type == FLOAT32 ? INT32 : FLOAT32;
    return row->type;
}

void store_limits(const struct mecom_device *device, const struct parameter *row, double *minimum,
                  double *maximum)
{
    const enum value_type type = store_type(device, row);

    /* Rounded as the device holds them, so that a host may write a limit back. */
    *minimum = value_from_bits(type, value_to_bits(type, row->minimum * scale_of(device, row)));
    *maximum = value_from_bits(type, value_to_bits(type, row->maximum * scale_of(device, row)));
    if (row->flags & FEWER_PINS && (device->model == 1089 || device->model == 1090 ||
                                    device->model == 1122 || device->model == 1123))
        *maximum -= 2;
}

uint8_t store_instances(const struct mecom_device *device, const struct parameter *row)
{
    if (row->instances != PER_CHANNEL && row->instances != HIGH_RES)
        return row->instances;

    /* The vendor's list for 6.32 has these counts, whatever the board. */
    if (device->family == &sim_tec && device_edition(device) >= LATER_TEC)
        return row->instances == HIGH_RES ? 2 : CHANNELS_MAX;

    /* A TEC-1091 with firmware 4.10 was seen to claim two, though it has one channel. */
    return device_is_old_tec(device) && device->channels < 2 ? 2 : (uint8_t)device->channels;
}

static void reset_slot(const struct mecom_device *device, struct slot *slot)
{
    const struct parameter *const row = slot->row;

    slot->bits = value_to_bits(store_type(device, row), row->initial * scale_of(device, row));
    slot->count = 0;
}

void store_factory_reset(struct mecom_device *device)
{
    for (size_t i = 0; i < device->slot_count; i++) {
        if (!device->slots[i].pinned)
            reset_slot(device, &device->slots[i]);
    }
}

void store_save(struct mecom_device *device)
{
    for (size_t i = 0; i < device->slot_count; i++) {
        struct slot *const slot = &device->slots[i];

        slot->saved = slot->bits;
        slot->saved_count = slot->count;
        if (slot->count > 0)
            memcpy(slot->elements + slot->row->elements, slot->elements,
                   slot->count * sizeof *slot->elements);
    }
}

void store_load(struct mecom_device *device)
{
    for (size_t i = 0; i < device->slot_count; i++) {
        struct slot *const slot = &device->slots[i];

        if (slot->pinned)
            continue;
        if (slot->row->flags & VOLATILE || !(slot->row->flags & WO)) {
            reset_slot(device, slot);
            continue;
        }
        slot->bits = slot->saved;
        slot->count = slot->saved_count;
        if (slot->count > 0)
            memcpy(slot->elements, slot->elements + slot->row->elements,
                   slot->count * sizeof *slot->elements);
    }
}

void store_freeze(struct mecom_device *device)
{
    for (size_t i = 0; i < device->slot_count; i++) {
        struct slot *const slot = &device->slots[i];
        const struct parameter *const row = slot->row;

        /* A channel that the board lacks carries no current. */
        if (row->id == ID_TEC_CURRENT && slot->instance > device->channels)
            continue;
        /* With 254 as the address, a float still has room for the quarters. */
        if (store_type(device, row) == FLOAT32 && !(row->flags & STEADY) && row->elements == 0 &&
            !slot->pinned)
            slot->bits = value_to_bits(FLOAT32, 10000.0 * device->address + row->id % 10000 +
                                                    (slot->instance - 1) / 4.0);
    }
}

/* An ID has a row for each span of firmware in which it differs. This finds the present one. */
static struct slot *look_up(const struct mecom_device *device, uint16_t id, uint8_t instance)
{
    const uint32_t key = key_of(id, instance);
    const uint32_t edition = device_edition(device);
    size_t low = 0;

    for (size_t high = device->slot_count; low < high;) {
        const size_t middle = (low + high) / 2;

        if (key_of(device->slots[middle].row->id, device->slots[middle].instance) < key)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < device->slot_count; low++) {
        struct slot *const slot = &device->slots[low];
        const struct parameter *const row = slot->row;

        if (key_of(row->id, slot->instance) != key)
            break;
        if (edition >= row->since && (row->before == 0 || edition < row->before))
            return slot;
    }
    return NULL;
}

static bool is_taken_away(const struct mecom_device *device, const struct parameter *row)
{
    char name[SIM_NAME_SIZE];

    if (row->flags & EXTRA && !device->extras)
        return true;
    if (device->base.lack_count == 0)
        return false;
    snprintf(name, sizeof name, "%u", row->id);
    return sim_device_lacks(&device->base, name);
}

enum refusal store_find(const struct mecom_device *device, uint16_t id, uint8_t instance,
                        struct slot **slot)
{
    struct slot *const first = look_up(device, id, 1);

    if (!first || is_taken_away(device, first->row))
        return NO_SUCH_PARAMETER;
    *slot = instance == 1 ? first : look_up(device, id, instance);
    return *slot && instance <= store_instances(device, first->row) ? ACCEPTED : NO_SUCH_INSTANCE;
}

bool store_get_element(const struct mecom_device *device, uint16_t id, size_t index, bool wraps,
                       double *value)
{
    const struct slot *const slot = look_up(device, id, 1);

    if (!slot || slot->count == 0 || (index >= slot->count && !wraps))
        return false;
    *value = value_from_bits(slot->row->type, slot->elements[index % slot->count]);
    return true;
}

double store_get(const struct mecom_device *device, uint16_t id, uint8_t instance)
{
    const struct slot *const slot = look_up(device, id, instance);

    return slot ? value_from_bits(store_type(device, slot->row), slot->bits) : 0;
}

void store_put(struct mecom_device *device, uint16_t id, uint8_t instance, double value)
{
    struct slot *const slot = look_up(device, id, instance);

    if (slot && !slot->pinned)
        slot->bits = value_to_bits(store_type(device, slot->row), value);
}

void store_put_text(struct mecom_device *device, uint16_t id, uint8_t instance, const char *text)
{
    struct slot *const slot = look_up(device, id, instance);

    if (!slot || slot->pinned || strlen(text) >= slot->row->elements)
        return;
    slot->count = (uint16_t)(strlen(text) + 1);
    for (size_t i = 0; i < slot->count; i++)
        slot->elements[i] = (uint8_t)text[i];
}
