/* Between the names and values of a family's tables, and the numbers of one device. */
#include "devices/meerstetter/driver/numbering.h"

#include "devices/meerstetter/driver/family.h"

#include <math.h>

struct mecom_parameter mecom_named(const struct mecom_family *family, const char *name,
                                   uint8_t instance)
{
    const struct mecom_entry *const entry = catalog_any(family->tables, name);

    return (struct mecom_parameter){entry->id, instance, (uint8_t)entry->type};
}

struct range mecom_told_limits(const struct mecom_meta *meta)
{
    struct range limits = {-INFINITY, INFINITY};
    const double minimum = mecom_to_number(meta->type, meta->minimum);
    const double maximum = mecom_to_number(meta->type, meta->maximum);
    const bool is_float = meta->type == MECOM_FLOAT32;

    /* Firmware 4.10 gives a float the bits of the integer 600 as its maximum, which is 8.4e-43. */
    if (!isnan(minimum) && !(is_float && fpclassify((float)minimum) == FP_SUBNORMAL))
        limits.minimum = minimum;
    if (!isnan(maximum) && !(is_float && fpclassify((float)maximum) == FP_SUBNORMAL))
        limits.maximum = maximum;
    /* A device gives 0 and 0 where limits mean nothing. */
    if (limits.minimum > limits.maximum || (limits.minimum == 0 && limits.maximum == 0))
        return (struct range){-INFINITY, INFINITY};
    return limits;
}

/* A number that has a name on neither side cannot be taken for another, so it is passed on. */
bool mecom_slot_value(const struct mecom_slot *slot, double number, double *value)
{
    const char *const label = slot->names ? label_of(slot->entry->labels, number) : NULL;

    *value = label ? label_find(slot->names, label) : number;
    return label ? *value >= 0 : !label_of(slot->names, number);
}

bool mecom_slot_number(const struct mecom_slot *slot, double value, double *number)
{
    const char *const name = label_of(slot->names, value);

    *number = name ? label_find(slot->entry->labels, name) : value;
    return !slot->names || (name && *number >= 0);
}
