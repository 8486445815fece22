/* Between the names and values of a family's tables, and the numbers of one device. */
#include "devices/meerstetter/driver/numbering.h"

#include "devices/meerstetter/driver/family.h"
#include "lib/base/text.h"

#include <math.h>

struct mecom_parameter mecom_parameter_of(const struct mecom_entry *entry, uint8_t instance)
{
    return (struct mecom_parameter){entry->id, instance, (uint8_t)entry->type};
}

struct mecom_parameter mecom_named(const struct mecom_family *family, const char *name,
                                   uint8_t instance)
{
    return mecom_parameter_of(catalog_any(family->tables, name), instance);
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
    if (slot->renumbered)
        return number == 0 && label && text_same(label, "off");
    return label ? *value >= 0 : !label_of(slot->names, number);
}

bool mecom_slot_number(const struct mecom_slot *slot, double value, double *number)
{
    const char *const name = label_of(slot->names, value);

    *number = name ? label_find(slot->entry->labels, name) : value;
    if (slot->renumbered)
        return *number == 0 && name && text_same(name, "off");
    return !slot->names || (name && *number >= 0);
}

bool mecom_is_switch(const struct mecom_state *state, const struct mecom_entry *entry)
{
    for (sensorhal_point point = 0; entry && point < SENSORHAL_POINTS; point++) {
        const struct mecom_slot *const slot = &state->slots[point];

        if (slot->names && (slot->entry == entry ||
                            (entry->limited_as && text_same(entry->limited_as, slot->entry->name))))
            return true;
    }
    return false;
}

bool mecom_is_renumbered(const struct edition *edition, const struct mecom_entry *entry,
                         const struct mecom_meta *meta)
{
    const double maximum = mecom_told_limits(meta).maximum;

    return edition->newer && entry->flags & SENSORHAL_MECOM_WRITABLE &&
           !(entry->flags & UNSETTLED) && maximum < INT32_MAX &&
           maximum != label_count(entry_labels(entry, edition)) - 1;
}
