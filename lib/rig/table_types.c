/* The types that a table's registers can have, and what fits them. */
#include "lib/base/text.h"

#include <float.h>
#include <math.h>
#include <sensorhal/table.h>
#include <string.h>

static const struct type {
    const char *name;
    double least; /* The mark lies outside these two. */
    double most;
    uint32_t mark;
} types[] = {
    [SENSORHAL_FLOAT32] = {"float32", -FLT_MAX, FLT_MAX, 0x7FC00000},
    [SENSORHAL_INT16] = {"int16", -INT16_MAX, INT16_MAX, 0x8000},
    [SENSORHAL_UINT16] = {"uint16", 0, UINT16_MAX - 1, UINT16_MAX},
    [SENSORHAL_INT32] = {"int32", -INT32_MAX, INT32_MAX, 0x80000000},
    [SENSORHAL_UINT32] = {"uint32", 0, UINT32_MAX - 1, UINT32_MAX},
};

const char *sensorhal_register_type_name(sensorhal_register_type type)
{
    return (size_t)type < COUNT_OF(types) ? types[type].name : NULL;
}

bool sensorhal_table_encode(const sensorhal_table_entry *entry, double value, uint32_t *bits)
{
    const struct type *const type = &types[entry->type];
    const bool is_float = entry->type == SENSORHAL_FLOAT32;
    const double number = is_float ? value * entry->scale : round(value * entry->scale);

    *bits = type->mark;
    if (isnan(number) || number < type->least || number > type->most)
        return false;
    if (is_float)
        memcpy(bits, &(float){(float)number}, sizeof *bits);
    else
        *bits = (uint32_t)(int64_t)number & (entry->size == 1 ? UINT16_MAX : UINT32_MAX);
    return true;
}
