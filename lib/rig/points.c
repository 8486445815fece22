/* The keys of a [device] section that are about its points. */
#include "lib/rig/points.h"

#include "lib/base/text.h"
#include "lib/base/unit.h"
#include "lib/device/settings.h"
#include "lib/rig/keys.h"
#include "lib/rig/rig.h"
#include "lib/rig/syntax.h"

#include <math.h>
#include <string.h>

/* Each step builds on those before it, whatever the order of the keys in the file. */
enum step { STEP_USER, STEP_UNIT, STEP_PEAK_UNIT, STEP_LIMIT, STEP_POLLED, STEP_WRITABLE, STEPS };

enum { KEY_SIZE = 256 };

struct subject {
    const struct section *section;
    sensorhal_device *device;
};

/* Copies "tec1.target" out of "tec1.target.min", into KEY_SIZE bytes. */
static const char *point_name(const struct entry *entry, char *name)
{
    text_format(name, KEY_SIZE, "%.*s", (int)(strrchr(entry->key, '.') - entry->key), entry->key);
    return name;
}

/* Cuts a closing "unit UNIT" from the text and returns UNIT, or NULL if there is none. */
static const char *take_unit(char *text)
{
    for (char *at = strchr(text, ' '); at; at = strchr(at + 1, ' ')) {
        const char *const rest = text_after(at, " unit");

        if (rest && (*rest == ' ' || *rest == '\0')) {
            *at = '\0';
            return rest + strspn(rest, " ");
        }
    }
    return NULL;
}

static sensorhal_status add_user_point(const struct subject *subject, struct entry *entry,
                                       sensorhal_error *error)
{
    char *source = entry->value;
    const char *const unit = take_unit(source);
    const char *const kind = syntax_take_word(&source);
    const bool setpoint = text_same(kind, "setpoint");
    uint32_t slot = 0;
    const char *const after_slot =
        text_scan_unsigned(syntax_take_word(&source), SENSORHAL_SLOTS - 1, &slot);

    if (!(setpoint || text_same(kind, "measurement")) || !after_slot || *after_slot != '\0' ||
        *source == '\0')
        return FAIL(error, SENSORHAL_E_RIG,
                    "write \"measurement\" or \"setpoint\", a slot from 0 to %d and where the "
                    "value is, as in \"setpoint 0 param 4040:1 unit °C\"",
                    SENSORHAL_SLOTS - 1);
    if (unit && (*unit == '\0' || strlen(unit) >= SENSORHAL_UNIT_SIZE))
        return FAIL(error, SENSORHAL_E_RIG, "\"unit\" needs a unit of up to %d bytes after it",
                    SENSORHAL_UNIT_SIZE - 1);

    const sensorhal_point point = setpoint
                                      ? SENSORHAL_SETPOINT(SENSORHAL_USER_CHANNEL, (int)slot)
                                      : SENSORHAL_MEASUREMENT(SENSORHAL_USER_CHANNEL, (int)slot);
    return device_add_user_point(subject->device, point, strchr(entry->key, '.') + 1,
                                 textfile_trim(source), unit, error);
}

static sensorhal_status set_unit(const struct subject *subject, struct entry *entry,
                                 sensorhal_error *error)
{
    char name[KEY_SIZE];

    return sensorhal_device_set_unit(subject->device, point_name(entry, name), entry->value, error);
}

static sensorhal_status set_limit(const struct subject *subject, struct entry *entry,
                                  sensorhal_error *error)
{
    const bool upper = point_key_of(entry->key) == POINT_KEY_MAX;
    struct point point;
    const char *const unit = point.shown_unit;
    char name[KEY_SIZE];
    char other_key[KEY_SIZE];
    double limit;
    double other_limit;
    sensorhal_status status =
        device_expect_point(subject->device, point_name(entry, name), &point, error);

    if (status == SENSORHAL_OK)
        status = unit_parse_value(entry->value, unit, &limit, error);
    if (status != SENSORHAL_OK)
        return status;
    text_format(other_key, sizeof other_key, "%s.%s", name, upper ? "min" : "max");

    const struct entry *const other = section_entry(subject->section, other_key);
    if (other && other->line < entry->line &&
        unit_parse_value(other->value, unit, &other_limit, NULL) == SENSORHAL_OK &&
        (upper ? limit < other_limit : limit > other_limit))
        return FAIL(error, SENSORHAL_E_RIG, "%.64s is %s of %.64s on line %u", entry->value,
                    upper ? "below the minimum" : "above the maximum", other->value, other->line);
    return sensorhal_device_set_limits(subject->device, name, upper ? -INFINITY : limit,
                                       upper ? limit : INFINITY, error);
}

typedef sensorhal_status pattern_fn(sensorhal_device *device, const char *pattern,
                                    sensorhal_error *error);

static sensorhal_status add_patterns(sensorhal_device *device, char *list, pattern_fn *add,
                                     sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    syntax_lower(list);
    for (const char *item; status == SENSORHAL_OK && (item = syntax_take_item(&list));)
        status = add(device, item, error);
    return status;
}

static sensorhal_status add_polled(const struct subject *subject, struct entry *entry,
                                   sensorhal_error *error)
{
    if (entry->value[strspn(entry->value, ", ")] == '\0')
        return FAIL(error, SENSORHAL_E_RIG, "names no point; remove the line to poll them all");
    if (text_same(entry->value, "all"))
        return device_add_polled(subject->device, "*", error);
    return add_patterns(subject->device, entry->value, device_add_polled, error);
}

static sensorhal_status add_writable(const struct subject *subject, struct entry *entry,
                                     sensorhal_error *error)
{
    const struct section *const section = subject->section;

    if (!text_same(entry->value, "none"))
        return add_patterns(subject->device, entry->value, device_add_writable, error);
    for (const struct entry *other = section->entries; other < section->entries + section->count;
         other++) {
        if (other != entry && strcmp(other->key, entry->key) == 0)
            return FAIL(error, SENSORHAL_E_RIG, "\"none\" contradicts line %u; keep one of them",
                        other->line);
    }
    return SENSORHAL_OK;
}

/* Returns STEPS for a key that is not about points. */
static enum step step_of(const char *key)
{
    switch (point_key_of(key)) {
    case POINT_KEY_USER:
        return STEP_USER;
    case POINT_KEY_UNIT:
        /* The main reading's unit also applies to these two, unless they have their own. */
        return strstr(key, ".min.") || strstr(key, ".max.") ? STEP_PEAK_UNIT : STEP_UNIT;
    case POINT_KEY_MIN:
    case POINT_KEY_MAX:
        return STEP_LIMIT;
    case POINT_KEY_NONE:
        break;
    }
    return text_same(key, "points")     ? STEP_POLLED
           : text_same(key, "writable") ? STEP_WRITABLE
                                        : STEPS;
}

typedef sensorhal_status step_fn(const struct subject *subject, struct entry *entry,
                                 sensorhal_error *error);

sensorhal_status rig_set_up_points(const struct document *document, const struct section *section,
                                   sensorhal_device *device, sensorhal_error *error)
{
    static step_fn *const steps[STEPS] = {
        [STEP_USER] = add_user_point, [STEP_UNIT] = set_unit,     [STEP_PEAK_UNIT] = set_unit,
        [STEP_LIMIT] = set_limit,     [STEP_POLLED] = add_polled, [STEP_WRITABLE] = add_writable,
    };
    const struct subject subject = {section, device};

    for (enum step step = STEP_USER; step < STEPS; step++) {
        for (size_t i = 0; i < section->count; i++) {
            struct entry *const entry = &section->entries[i];
            const sensorhal_status status =
                step_of(entry->key) == step ? steps[step](&subject, entry, error) : SENSORHAL_OK;

            if (status != SENSORHAL_OK)
                return document_blame_entry(document, entry, status, error);
        }
    }
    return SENSORHAL_OK;
}
