/* Comparing what a device tells of one parameter with its row in the tables. */
#include "devices/meerstetter/audit/compare.h"

#include "devices/meerstetter/audit/audit.h"
#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/parameters/notation.h"
#include "lib/base/text.h"

#include <math.h>

struct comparison {
    sensorhal_audit *audit;
    const struct mecom_entry *entry;
    const struct mecom_meta *meta;
    uint8_t needed;           /* The highest instance that a point has, or 0. */
    sensorhal_severity grave; /* Of a difference that changes what it means. */
    char title[2 * SENSORHAL_NAME_SIZE];
};

static void compare_access(const struct comparison *comparison)
{
    const struct mecom_meta *const meta = comparison->meta;
    const bool writable = comparison->entry->flags & SENSORHAL_MECOM_WRITABLE;

    if (!meta->readable || (writable && !meta->writable))
        audit_find(comparison->audit, comparison->grave, "%s cannot be %s on this device",
                   comparison->title, meta->readable ? "written" : "read");
    else if (!writable && meta->writable)
        audit_find(comparison->audit, SENSORHAL_NOTE,
                   "%s is a reading in our tables, but the device calls it writable",
                   comparison->title);
}

static void compare_instances(const struct comparison *comparison)
{
    const unsigned known = comparison->entry->instances > 0 ? comparison->entry->instances : 1;
    const unsigned told = comparison->meta->instances;

    if (told < comparison->needed)
        audit_find(comparison->audit, SENSORHAL_WARNING, "%s has %u instances, for %u channels",
                   comparison->title, told, comparison->needed);
    if (told > known)
        audit_find(comparison->audit, SENSORHAL_NOTE,
                   "%s has %u instances, and our tables know of %u", comparison->title, told,
                   known);
}

/* A device may tell the whole range of the type in place of a limit. */
static bool contradicts(double told, double documented)
{
    return fabs(told) < INT32_MAX && (float)told != (float)documented;
}

static void compare_range(const struct comparison *comparison)
{
    const struct mecom_entry *const entry = comparison->entry;
    const struct mecom_meta *const meta = comparison->meta;
    const struct range told = mecom_told_limits(meta);
    const int last = label_count(entry->labels) - 1;
    char texts[4][SENSORHAL_NUMBER_SIZE];

    notation_number(meta->type, meta->minimum, texts[0]);
    notation_number(meta->type, meta->maximum, texts[1]);
    if ((meta->minimum != 0 || meta->maximum != 0) &&
        (told.minimum != mecom_to_number(meta->type, meta->minimum) ||
         told.maximum != mecom_to_number(meta->type, meta->maximum)))
        audit_find(comparison->audit, SENSORHAL_NOTE,
                   "%s has the limits %s to %s, which make no sense and count as unknown",
                   comparison->title, texts[0], texts[1]);
    else if (entry->labels && entry->flags & SENSORHAL_MECOM_WRITABLE &&
             contradicts(told.maximum, last))
        audit_find(comparison->audit, told.maximum > last ? comparison->grave : SENSORHAL_NOTE,
                   "%s takes values up to %s, and our tables name them up to %d (%s)%s",
                   comparison->title, texts[1], last, entry->labels[last],
                   told.maximum > last ? "; they may be numbered in another way" : "");
    else if (entry->range && (contradicts(told.minimum, entry->range->minimum) ||
                              contradicts(told.maximum, entry->range->maximum)))
        audit_find(comparison->audit, SENSORHAL_NOTE,
                   "%s takes %s to %s, and by the documents %s to %s", comparison->title, texts[0],
                   texts[1], sensorhal_number_format(entry->range->minimum, 0, texts[2]),
                   sensorhal_number_format(entry->range->maximum, 0, texts[3]));
}

static void compare_known(const struct comparison *comparison)
{
    const struct mecom_entry *const entry = comparison->entry;
    const struct mecom_meta *const meta = comparison->meta;
    const bool is_big =
        meta->elements != 1 || meta->type == MECOM_LATIN1 || meta->type == MECOM_BYTE;

    if (meta->type != entry->type && !(entry->flags & DOUBTFUL))
        audit_find(comparison->audit, comparison->grave, "%s is of type %s, and in our tables %s",
                   comparison->title, sensorhal_mecom_type_name((sensorhal_mecom_type)meta->type),
                   sensorhal_mecom_type_name((sensorhal_mecom_type)entry->type));
    else if (is_big && !(entry->flags & BIG))
        audit_find(comparison->audit, comparison->grave,
                   "%s is an array, and in our tables a single number", comparison->title);
    else
        compare_range(comparison);
    if (meta->complete && !(entry->flags & DOUBTFUL))
        compare_access(comparison);
    compare_instances(comparison);
}

static void report_stranger(sensorhal_audit *audit, const struct mecom_state *state, uint16_t id,
                            const struct mecom_meta *meta)
{
    const bool may_be_setting = meta->complete && meta->writable;
    const struct mecom_entry *other = NULL;

    while ((other = catalog_next(state->family->tables, other)) && other->id != id)
        continue;
    /* A change log may date a row by its document, a release or two after it came. */
    if (!state->family->editions || mecom_is_internal(state->family, id) ||
        (other && !(other->flags & UNDATED) && other->since > state->edition.firmware &&
         other->since / 100 == state->edition.firmware / 100))
        return;
    audit_find(audit, may_be_setting ? SENSORHAL_WARNING : SENSORHAL_NOTE,
               "parameter %u is on the device, but not in our tables for its firmware%s", id,
               may_be_setting ? "; if it is a setting, backups miss it" : "");
}

void audit_compare(sensorhal_audit *audit, const struct mecom_state *state, uint16_t id,
                   const struct mecom_meta *meta)
{
    const struct edition *const edition = &state->edition;
    const struct mecom_entry *const entry = catalog_by_id(edition, id);
    struct comparison comparison = {audit, entry, .meta = meta};

    if (!entry) {
        if (meta)
            report_stranger(audit, state, id, meta);
        return;
    }
    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        if (state->slots[point].entry == entry &&
            state->slots[point].parameter.instance > comparison.needed)
            comparison.needed = state->slots[point].parameter.instance;
    }
    comparison.grave = comparison.needed > 0 || entry->starting != 0 || entry->limited_as ||
                               entry->flags & SENSORHAL_MECOM_OUTPUT
                           ? SENSORHAL_DANGER
                           : SENSORHAL_WARNING;
    text_format(comparison.title, sizeof comparison.title, "%s (%u)", entry->name, id);
    if (meta)
        compare_known(&comparison);
    else if (!(entry->flags & UNDATED) ||
             (entry->before == 0 && edition->version >= state->family->editions->newest))
        audit_find(audit, comparison.needed > 0 ? SENSORHAL_WARNING : SENSORHAL_NOTE,
                   "%s is in our tables, but not on the device", comparison.title);
}
