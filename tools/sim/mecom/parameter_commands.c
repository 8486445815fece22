/* The MeCom commands that read and write parameters. */
#include "tools/sim/mecom/parameter_commands.h"

#include "tools/sim/mecom/access.h"
#include "tools/sim/mecom/call.h"
#include "tools/sim/mecom/store.h"

enum { BULK_MAX = 50 };

static enum refusal take_slot(struct call *call, struct slot **slot)
{
    const uint16_t id = (uint16_t)call_take(call, 4);
    const uint8_t instance = (uint8_t)call_take(call, 2);

    return call->malformed ? BAD_FORMAT : store_find(call->device, id, instance, slot);
}

static enum refusal take_only_slot(struct call *call, struct slot **slot)
{
    const enum refusal refusal = take_slot(call, slot);

    return call_is_complete(call) ? refusal : BAD_FORMAT;
}

static enum refusal put_value(struct call *call, const struct slot *slot)
{
    if (slot->row->elements > 0)
        return BAD_FORMAT;
    if (!(slot->row->flags & RO))
        return PARAMETER_FAILURE;
    call_put(call, slot->bits, value_digits(store_type(call->device, slot->row)));
    return ACCEPTED;
}

static enum refusal put_values(struct call *call, size_t count)
{
    if (call->left != 6 * count)
        return BAD_FORMAT;
    for (size_t i = 0; i < count; i++) {
        struct slot *slot;
        enum refusal refusal = take_slot(call, &slot);

        if (refusal == ACCEPTED)
            refusal = put_value(call, slot);
        if (refusal != ACCEPTED)
            return refusal;
        call->device->base.identity_reads += access_identifies(slot);
    }
    call->device->base.counts.values += count;
    return ACCEPTED;
}

enum refusal call_read_value(struct call *call)
{
    return put_values(call, 1);
}

enum refusal call_read_values(struct call *call)
{
    const size_t count = (size_t)call_take(call, 2);

    return count == 0 || count > BULK_MAX ? BAD_FORMAT : put_values(call, count);
}

enum refusal call_set_value(struct call *call)
{
    struct mecom_device *const device = call->device;
    const uint16_t id = (uint16_t)call_take(call, 4);
    const uint8_t instance = (uint8_t)call_take(call, 2);
    struct slot *slot;
    const enum refusal refusal = store_find(device, id, instance, &slot);

    sim_say(&call->change, "%u:%u", id, instance);
    if (call->malformed || refusal != ACCEPTED)
        return call->malformed ? BAD_FORMAT : refusal;

    const enum value_type type = store_type(device, slot->row);
    const uint64_t bits = call_take(call, value_digits(type));
    if (!call_is_complete(call) || slot->row->elements > 0)
        return BAD_FORMAT;
    sim_say(&call->change, "=");
    value_say(type, bits, &call->change);
    return access_write(device, slot, bits);
}

static void put_limits(struct call *call, const struct parameter *row)
{
    const enum value_type type = store_type(call->device, row);
    double minimum;
    double maximum;

    store_limits(call->device, row, &minimum, &maximum);
    call_put(call, value_to_bits(type, minimum), value_digits(type));
    call_put(call, value_to_bits(row->flags & BITS_MAXIMUM ? INT32 : type, maximum),
             value_digits(type));
}

enum refusal call_read_metadata(struct call *call)
{
    struct slot *slot;
    const enum refusal refusal = take_only_slot(call, &slot);

    if (refusal != ACCEPTED)
        return refusal;

    const struct parameter *const row = slot->row;
    const enum value_type type = store_type(call->device, row);
    call_put(call, type, 2);
    call_put(call, row->flags & CLAIMS_RW ? RW : row->flags & RW, 2);
    call_put(call, store_instances(call->device, row), 2);
    call_put(call, row->elements > 0 ? row->elements : 1, 8);
    put_limits(call, slot->row);
    call_put(call, row->elements == 0 && row->flags & RO ? slot->bits : 0, value_digits(type));
    return ACCEPTED;
}

enum refusal call_read_limits(struct call *call)
{
    struct slot *slot;
    const enum refusal refusal = take_only_slot(call, &slot);

    if (refusal != ACCEPTED)
        return refusal;

    const enum value_type type = store_type(call->device, slot->row);
    if (type == DOUBLE64 || type == INT64)
        return PARAMETER_FAILURE;
    call_put(call, type, 2);
    put_limits(call, slot->row);
    return ACCEPTED;
}

enum refusal call_read_big_data(struct call *call)
{
    struct slot *slot;
    const enum refusal refusal = take_slot(call, &slot);
    const size_t start = (size_t)call_take(call, 8);
    size_t count = (size_t)call_take(call, 4);

    if (refusal != ACCEPTED)
        return refusal;
    if (!call_is_complete(call) || slot->row->elements == 0)
        return BAD_FORMAT;
    if (start > slot->count)
        return OUT_OF_RANGE;
    if (count > call->device->page)
        count = call->device->page;
    if (count > slot->count - start)
        count = slot->count - start;
    call_put(call, count, 4);
    call_put(call, start + count < slot->count, 2);
    for (size_t i = 0; i < count; i++)
        call_put(call, slot->elements[start + i], value_digits(slot->row->type));
    return ACCEPTED;
}

/* Looks at a copy of the call, so that nothing is stored unless all of it can be. */
static enum refusal check_elements(struct call call, const struct parameter *row, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!access_in_range(call.device, row, call_take(&call, value_digits(row->type))))
            return OUT_OF_RANGE;
    }
    return call_is_complete(&call) ? ACCEPTED : BAD_FORMAT;
}

enum refusal call_set_big_data(struct call *call)
{
    struct slot *slot;
    enum refusal refusal = take_slot(call, &slot);
    const size_t start = (size_t)call_take(call, 8);
    const size_t count = (size_t)call_take(call, 4);
    const bool last = call_take(call, 2) != 0;

    if (refusal != ACCEPTED)
        return refusal;

    const struct parameter *const row = slot->row;
    sim_say(&call->change, " %u:%u", row->id, slot->instance);
    if (call->malformed || row->elements == 0 || count > 256)
        return BAD_FORMAT;
    if (!(row->flags & WO))
        return NOT_WRITABLE;
    if (start > slot->count || start + count > row->elements ||
        (row->flags & ONE_PACKET && (start != 0 || !last)))
        return OUT_OF_RANGE;
    refusal = check_elements(*call, row, count);
    if (refusal != ACCEPTED)
        return refusal;
    for (size_t i = 0; i < count; i++)
        slot->elements[start + i] = call_take(call, value_digits(row->type));
    slot->count = (uint16_t)(start + count);
    if (last)
        device_written(call->device, slot);
    return ACCEPTED;
}
