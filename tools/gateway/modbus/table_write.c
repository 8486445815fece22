/* What a write to a table asks for. */
#include "tools/gateway/modbus/table_write.h"

#include "tools/gateway/modbus/table_read.h"

#include <math.h>

/* Returns the number in the entry's registers, or NaN for its type's mark. */
static double number_of(const sensorhal_table_entry *entry, const struct request *request,
                        word_order order)
{
    const size_t at = entry->address - request->address;
    const uint16_t first = request_register(request, at);
    const uint16_t second = entry->size == 2 ? request_register(request, at + 1) : 0;
    const uint32_t bits = entry->size == 2 ? words_get_u32(first, second, order) : first;
    uint32_t mark;

    sensorhal_table_encode(entry, NAN, &mark);
    if (bits == mark)
        return NAN;
    switch (entry->type) {
    case SENSORHAL_FLOAT32:
        return words_get_float(first, second, order);
    case SENSORHAL_INT16:
        return (int16_t)bits;
    case SENSORHAL_INT32:
        return (int32_t)bits;
    default:
        return bits;
    }
}

static double unscale(double number, double scale)
{
    const double value = number / scale;

    /* Scaling must not hide swapped words from the check for them. */
    if (fpclassify((float)number) == FP_SUBNORMAL)
        return number;
    /* 3 / 0.1 is not quite 30, and some points take only whole numbers. */
    return fabs(value - rint(value)) < 1e-12 * fabs(value) ? rint(value) : value;
}

static bool check_place(const sensorhal_table_entry *entry, const struct request *request,
                        struct refusal *refusal)
{
    if (entry->kind != SENSORHAL_TAG_ACTION &&
        (entry->kind == SENSORHAL_TAG_QUALITY || entry->point < 0 ||
         !SENSORHAL_IS_SETPOINT(entry->point)))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                      "%s at %u can only be read", entry->tag, entry->address);
    if (entry->address < request->address ||
        entry->address + entry->size > (unsigned)request->address + request->count)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_INVALID,
                      "that is half of %s; write both registers from %u, counted from 0, with "
                      "function 16",
                      entry->tag, entry->address);
    return table_entry_fits_device(entry) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "%s has turned out to have no %s", sensorhal_device_name(entry->device),
                  entry->subject);
}

static bool add_item(const struct served_tag *tag, const struct request *request, word_order order,
                     struct write_items *items, struct refusal *refusal)
{
    const sensorhal_table_entry *const entry = tag->entry;

    if (!check_place(entry, request, refusal))
        return false;

    const double number = number_of(entry, request, order);
    if (isnan(number))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_RANGE,
                      "%s was given the mark for \"no value\", which cannot be written",
                      entry->tag);
    if (entry->kind == SENSORHAL_TAG_ACTION &&
        (number < 0 || number > UINT16_MAX || number != rint(number)))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_RANGE,
                      "%s takes an action's number, or 0", entry->tag);
    items->list[items->count++] = (struct write_item){tag->owner, entry->channel, entry->point,
                                                      unscale(number, entry->scale)};
    return true;
}

bool table_write_decode(const struct served_table *table, const struct request *request,
                        word_order order, struct write_items *items, struct refusal *refusal)
{
    const struct served_tag *tags;
    const size_t count = served_table_find(table, request->address, request->count, &tags);
    unsigned next = request->address;
    struct refusal later;
    bool sound = true;

    if (request_is_for_coils(request))
        return refuse_coils(refusal, table);
    for (const struct served_tag *tag = tags; tag < tags + count; tag++) {
        if (sound && tag->entry->address > next)
            sound = refuse_gap(refusal, table, next);
        if (!add_item(tag, request, order, items, sound ? refusal : &later))
            sound = false;
        next = tag->entry->address + tag->entry->size;
    }
    return sound && (next == (unsigned)request->address + request->count ||
                     refuse_gap(refusal, table, next));
}
