/* Settings that count only while another has a certain value, and what choosing that value needs.
 */
#include "devices/meerstetter/driver/conditions.h"

#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/numbering.h"
#include "lib/base/text.h"
#include "lib/device/write.h"
#include "protocols/mecom/big_data.h"

#include <math.h>

enum { READ_CHUNK = 256, ELEMENTS_MAX = 1 << 16 };

sensorhal_status mecom_borrowed_limits(struct turn *turn, const struct edition *edition,
                                       const struct mecom_entry *entry, uint8_t instance,
                                       struct range *limits)
{
    const struct mecom_entry *const original =
        entry && entry->limited_as ? catalog_by_name(edition, entry->limited_as) : NULL;
    struct mecom_meta meta;
    uint64_t bits = 0;

    *limits = (struct range){-INFINITY, INFINITY};
    if (!original)
        return SENSORHAL_OK;

    sensorhal_status status =
        interface_read_meta(turn, mecom_parameter_of(original, instance), &meta);
    if (status == SENSORHAL_OK)
        *limits = mecom_told_limits(&meta);
    else if (!mecom_lacks(turn, status) && !mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        return status;
    if (isfinite(limits->maximum) || !original->capped_by)
        return SENSORHAL_OK;

    const struct mecom_entry *const cap = catalog_by_name(edition, original->capped_by);
    status = interface_read(turn, mecom_parameter_of(cap, instance), &bits);
    *limits = (struct range){fmax(limits->minimum, 0), mecom_to_number(cap->type, bits)};
    return status;
}

const struct mecom_condition *mecom_next_checked(const struct mecom_family *family,
                                                 const struct mecom_entry *selector, double number,
                                                 const struct mecom_condition *previous)
{
    const char *const label = selector ? label_of(selector->labels, number) : NULL;

    for (const struct mecom_condition *condition = previous ? previous + 1 : family->conditions;
         label && condition && condition->setting; condition++) {
        if (condition->checked && text_same(condition->selector, selector->name) &&
            text_same(condition->value, label))
            return condition;
    }
    return NULL;
}

static void narrow_to_point(const struct mecom_state *state, const char *parameter,
                            uint8_t instance, const struct range *limits, struct range *range)
{
    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        const struct mecom_slot *const slot = &state->slots[point];

        if (slot->entry && slot->parameter.instance == instance &&
            text_same(slot->entry->name, parameter))
            *range = (struct range){fmax(range->minimum, limits[point].minimum),
                                    fmin(range->maximum, limits[point].maximum)};
    }
}

static sensorhal_status outside(struct turn *turn, const struct mecom_condition *condition,
                                const struct mecom_entry *entry, size_t index, double number,
                                struct range range)
{
    char texts[3][SENSORHAL_NUMBER_SIZE];
    char place[48] = "";

    if (entry->flags & BIG)
        text_format(place, sizeof place, "sample %zu of ", index + 1);
    return TURN_FAIL(turn, SENSORHAL_E_RANGE,
                     "%s cannot be chosen: %sthe stored %s is %s %s, and %s takes %s to %s %s",
                     condition->value, place, entry->name,
                     sensorhal_number_format(number, 0, texts[0]), entry->unit, entry->limited_as,
                     sensorhal_number_format(range.minimum, 0, texts[1]),
                     sensorhal_number_format(range.maximum, 0, texts[2]), entry->unit);
}

sensorhal_status mecom_check_stored(struct turn *turn, const struct mecom_state *state,
                                    const struct mecom_condition *condition, uint8_t instance,
                                    const struct range *limits)
{
    const struct mecom_entry *const entry = catalog_by_name(&state->edition, condition->setting);
    const struct mecom_parameter parameter =
        mecom_parameter_of(entry, condition->instance != 0 ? condition->instance : instance);
    struct range range;
    size_t seen = 0;
    sensorhal_status status = mecom_borrowed_limits(turn, &state->edition, entry, instance, &range);

    narrow_to_point(state, entry->limited_as, instance, limits, &range);
    for (bool more = true; more && status == SENSORHAL_OK;) {
        uint64_t bits[READ_CHUNK] = {0};
        size_t count = 1;

        more = false;
        status = entry->flags & BIG
                     ? mecom_read_elements(turn, parameter, seen, bits, READ_CHUNK, &count, &more)
                     : interface_read(turn, parameter, bits);
        for (size_t i = 0; i < count && status == SENSORHAL_OK; i++, seen++) {
            const double number = mecom_to_number(entry->type, bits[i]);

            if (!range_holds(range, number))
                return outside(turn, condition, entry, seen, number, range);
        }
        if (status == SENSORHAL_OK && seen > ELEMENTS_MAX)
            return mecom_malformed(turn, "?VB");
    }
    if (status != SENSORHAL_OK)
        error_append(turn->error, " (checking the stored %s)", entry->name);
    else if (seen == 0)
        return TURN_FAIL(turn, SENSORHAL_E_REFUSED,
                         "%s cannot be chosen: none is stored; \"sensorhal mecom table\" loads one",
                         condition->value);
    return status;
}

static const char *why_no_number(const struct mecom_state *state, const struct mecom_slot *slot)
{
    if (state->edition.unsettled)
        return "which number that is on this firmware is not established, since its edition is "
               "unknown";
    if (slot->renumbered)
        return "which number that is on this firmware is not established, since it has other "
               "values than our tables";
    return "this firmware has no such value";
}

sensorhal_status mecom_check_write(struct turn *turn, void *opaque, const struct point *point,
                                   double value, const struct range *limits)
{
    const struct mecom_state *const state = opaque;
    const struct mecom_slot *const slot = &state->slots[point->number];
    const struct mecom_entry *const entry = catalog_by_id(&state->edition, slot->parameter.id);
    sensorhal_status status = SENSORHAL_OK;
    double number;

    if (slot->entry && slot->entry->flags & UNPROVEN)
        return TURN_FAIL(turn, SENSORHAL_E_READ_ONLY, "%s " ONLY_BY_ID, point->name,
                         slot->entry->id);
    if (!mecom_slot_number(slot, value, &number))
        return TURN_FAIL(turn, SENSORHAL_E_RANGE, "%s cannot be %s: %s", point->name,
                         label_of(slot->names, value), why_no_number(state, slot));
    for (const struct mecom_condition *condition = NULL;
         status == SENSORHAL_OK &&
         (condition = mecom_next_checked(state->family, entry, number, condition));)
        status = mecom_check_stored(turn, state, condition, slot->parameter.instance, limits);
    return status;
}

static sensorhal_status tell_unmet(struct turn *turn, const struct mecom_family *family,
                                   struct edition *edition, const struct mecom_condition *condition,
                                   uint8_t instance, char *text, size_t size)
{
    sensorhal_status status = edition_matters(family, edition, condition->selector)
                                  ? edition_settle(turn, family, edition)
                                  : SENSORHAL_OK;
    const struct mecom_entry *const selector = catalog_by_name(edition, condition->selector);
    const char *const *const labels = selector ? entry_labels(selector, edition) : NULL;
    const int wanted = label_find(labels, condition->value);
    int32_t present = 0;
    char number[SENSORHAL_NUMBER_SIZE];

    if (status != SENSORHAL_OK || !selector || wanted < 0)
        return status;
    status = interface_read_integer(turn, selector->id, instance, &present);

    const char *const label = label_of(labels, present);
    if (status == SENSORHAL_OK && present != wanted)
        text_format(text, size, "has no effect while %s (parameter %u) is %s and not %s",
                    selector->name, selector->id,
                    label ? label : sensorhal_number_format(present, 0, number), condition->value);
    return mecom_lacks(turn, status) ? SENSORHAL_OK : status;
}

sensorhal_status mecom_find_caveat(struct turn *turn, const struct mecom_state *state,
                                   struct mecom_parameter parameter, char *text, size_t size)
{
    const struct mecom_entry *const entry = catalog_by_id(&state->edition, parameter.id);
    struct edition edition = state->edition;
    sensorhal_status status = SENSORHAL_OK;

    *text = '\0';
    if (!entry)
        return SENSORHAL_OK;
    if (entry->flags & AFTER_RESET)
        text_copy(text, size,
                  "takes effect only after a save and a reset; until then it reads as what is "
                  "set, and not as what is in force");
    if (entry->flags & UNCERTAIN)
        text_format(text, size, "may not be in %s on the device: the vendor's files disagree",
                    entry->unit);
    if (entry->flags & UNPROVEN)
        text_format(text, size,
                    entry->flags & SENSORHAL_MECOM_WRITABLE ? ONLY_BY_ID
                                                            : "is only inferred to be parameter %u",
                    entry->id);
    for (const struct mecom_condition *condition = state->family->conditions;
         condition && condition->setting && status == SENSORHAL_OK && *text == '\0'; condition++) {
        if (condition->instance == 0 && text_same(condition->setting, entry->name))
            status = tell_unmet(turn, state->family, &edition, condition, parameter.instance, text,
                                size);
    }
    return status;
}

sensorhal_status mecom_caveat(struct turn *turn, void *opaque, sensorhal_point point, char *text,
                              size_t size)
{
    const struct mecom_state *const state = opaque;

    if (interface_facts(turn).unestablished) {
        text_copy(text, size, "is uncertain: no source gives this firmware's CANopen objects");
        return SENSORHAL_OK;
    }
    return mecom_find_caveat(turn, state, state->slots[point].parameter, text, size);
}
