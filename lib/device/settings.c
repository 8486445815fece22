/* Checking the user's settings for a device's points, and turning them into rules. */
#include "lib/device/settings.h"

#include "lib/base/text.h"
#include "lib/base/unit.h"
#include "lib/device/advice.h"
#include "lib/device/device.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a name or pattern is looked up for, and what was found. */
struct lookup {
    struct wanted wanted;
    uint32_t flags; /* That the point must have. */
    bool is_for_writing;

    struct point point; /* The first that fits. */
    bool found;
    bool found_measurement; /* A measurement would have fitted. */
    bool found_read_only;   /* So would a setpoint that takes no write. */
    bool advising;          /* Only the second look, after a failure, spends time on advice. */
    struct advice advice;
};

static void look_in(struct lookup *lookup, const struct layout *layout)
{
    for (size_t i = 0; i < layout->count && !lookup->found; i++) {
        const struct point *const point = &layout->points[i];

        if (lookup->flags & ~point->flags)
            continue;
        if (lookup->wanted.is_pattern ? !name_matches(lookup->wanted.name, point->name)
                                      : !text_same(lookup->wanted.name, point->name))
            continue;
        if (lookup->is_for_writing && point->flags & SENSORHAL_POINT_READ_ONLY) {
            lookup->found_read_only = true;
            continue;
        }
        lookup->point = *point;
        lookup->found = !lookup->wanted.setpoints_only || SENSORHAL_IS_SETPOINT(point->number);
        lookup->found_measurement |= !lookup->found;
    }
    for (size_t i = 0; i < SENSORHAL_CHANNELS && lookup->wanted.actions_too; i++) {
        for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++)
            lookup->found |= rule_names_action(lookup->wanted.name, &layout->channels[i], action);
    }
    if (lookup->advising)
        advice_improve(&lookup->advice, layout, &lookup->wanted);
}

static bool look_in_model(struct lookup *lookup, const sensorhal_device *device,
                          const struct driver *driver, const char *model)
{
    void *const state = calloc(1, driver->state_size + 1);
    sensorhal_identity identity = {0};
    struct layout layout = {0};

    if (state && driver->describe(model, &identity, state, &layout)) {
        rules_add_user_points(&device->rules, &layout);
        rules_apply(&device->rules, &layout);
        look_in(lookup, &layout);
    }

    const bool had_memory = state && !layout.out_of_memory;
    layout_free(&layout);
    free(state);
    return had_memory;
}

static sensorhal_status not_found(const sensorhal_device *device, const struct lookup *lookup,
                                  sensorhal_error *error)
{
    if (lookup->found_read_only)
        return FAIL(error, SENSORHAL_E_READ_ONLY,
                    "\"%.80s\" " CAN_ONLY_BE_READ "; a user point writes a parameter by its ID",
                    lookup->wanted.name);
    if (lookup->found_measurement)
        return FAIL(error, SENSORHAL_E_READ_ONLY, "\"%.80s\" names no setpoint, only %s",
                    lookup->wanted.name,
                    lookup->wanted.is_pattern && strchr(lookup->wanted.name, '*')
                        ? "measurements"
                        : "a measurement");
    if (device->driver)
        error_set(error, SENSORHAL_E_NOT_FOUND, "the %s has no", device->identity.model);
    else
        error_set(error, SENSORHAL_E_NOT_FOUND, "no device that can be at %s has a",
                  device->identity.address);
    error_append(error, " %s \"%.80s\"",
                 lookup->wanted.actions_too ? "setpoint or action" : "point", lookup->wanted.name);
    /* The channels of whichever model came first would mislead. */
    if (lookup->advice.rank >= (device->driver ? ADVICE_CHANNELS : ADVICE_POINTS))
        error_append(error, "; %s", lookup->advice.text);
    else
        error_append(error, "; write CHANNEL.POINT, as \"sensorhal info\" lists them");
    return SENSORHAL_E_NOT_FOUND;
}

/* Looks at the device's points or, without a model, at every model's. False if out of memory. */
static bool look_everywhere(const sensorhal_device *device, struct lookup *lookup)
{
    if (device->driver)
        look_in(lookup, &device->layout);
    for (size_t i = 0; drivers[i] && !device->driver; i++) {
        if (drivers[i]->scheme != device->scheme && !device->scheme->relays)
            continue;
        for (const char *const *model = drivers[i]->models; *model && !lookup->found; model++) {
            if (!look_in_model(lookup, device, drivers[i], *model))
                return false;
        }
    }
    return true;
}

static sensorhal_status look_up(const sensorhal_device *device, struct lookup *lookup,
                                sensorhal_error *error)
{
    if (strlen(lookup->wanted.name) >= POINT_NAME_SIZE)
        return not_found(device, lookup, error);
    if (!look_everywhere(device, lookup))
        return FAIL_MEMORY(error);
    if (lookup->found)
        return SENSORHAL_OK;
    lookup->advising = true;
    return look_everywhere(device, lookup) ? not_found(device, lookup, error) : FAIL_MEMORY(error);
}

/* Needs the lock. */
static sensorhal_status adopt(sensorhal_device *device, struct rule *rule, const char *name,
                              sensorhal_error *error)
{
    text_copy(rule->name, sizeof rule->name, name);
    if (!rules_add(&device->rules, rule))
        return FAIL_MEMORY(error);
    if (device->driver && rule->kind == RULE_USER_POINT)
        rules_add_user_points(&device->rules, &device->layout);
    rules_apply(&device->rules, &device->layout);
    return device->layout.out_of_memory ? FAIL_MEMORY(error) : SENSORHAL_OK;
}

static sensorhal_status add_pattern(sensorhal_device *device, enum rule_kind kind,
                                    const char *pattern, sensorhal_error *error)
{
    const bool writable = kind == RULE_WRITABLE;
    struct lookup lookup = {.wanted = {pattern, true, writable, writable},
                            .is_for_writing = writable};
    sensorhal_status status = SENSORHAL_OK;

    pthread_mutex_lock(&device->lock);
    if (!rules_find(&device->rules, kind, pattern)) {
        /* "*" is never a slip of the finger, even on a device that has nothing to fit it. */
        status = strcmp(pattern, "*") == 0 ? SENSORHAL_OK : look_up(device, &lookup, error);
        if (status == SENSORHAL_OK)
            status = adopt(device, &(struct rule){.kind = kind}, pattern, error);
    }
    pthread_mutex_unlock(&device->lock);
    return status;
}

sensorhal_status device_add_polled(sensorhal_device *device, const char *pattern,
                                   sensorhal_error *error)
{
    return add_pattern(device, RULE_POLLED, pattern, error);
}

sensorhal_status device_add_writable(sensorhal_device *device, const char *pattern,
                                     sensorhal_error *error)
{
    return add_pattern(device, RULE_WRITABLE, pattern, error);
}

static sensorhal_status check_user_point(const sensorhal_device *device, sensorhal_point point,
                                         const char *name, const char *source,
                                         sensorhal_error *error)
{
    const size_t length = strlen(name);

    if (!device->scheme->check_source)
        return FAIL(error, SENSORHAL_E_INVALID, "a device at %s can have no user points",
                    device->identity.address);
    if (length == 0 || length >= SENSORHAL_NAME_SIZE || strpbrk(name, ".*, \t"))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "a user point's name has 1 to %d bytes, and no dot, comma, star or space",
                    SENSORHAL_NAME_SIZE - 1);
    for (size_t i = 0; i < device->rules.count; i++) {
        const struct rule *const other = &device->rules.list[i];

        if (other->kind == RULE_USER_POINT && other->point == point)
            return FAIL(error, SENSORHAL_E_INVALID, "%s already has that slot", other->name);
    }
    return device->scheme->check_source(source, error);
}

sensorhal_status device_add_user_point(sensorhal_device *device, sensorhal_point point,
                                       const char *name, const char *source, const char *unit,
                                       sensorhal_error *error)
{
    struct rule rule = {.kind = RULE_USER_POINT, .point = point};
    struct conversion spelling = {.unit = ""};
    char full_name[POINT_NAME_SIZE];

    if (strlen(source) >= sizeof rule.source)
        return FAIL(error, SENSORHAL_E_INVALID, "\"%.64s\" is longer than any source", source);
    if (unit)
        unit_conversion(unit, unit, &spelling, NULL);
    text_copy(rule.unit, sizeof rule.unit, spelling.unit);
    text_copy(rule.source, sizeof rule.source, source);
    text_format(full_name, sizeof full_name, "user.%s", name);

    pthread_mutex_lock(&device->lock);
    sensorhal_status status = check_user_point(device, point, name, source, error);
    if (status == SENSORHAL_OK)
        status = adopt(device, &rule, full_name, error);
    pthread_mutex_unlock(&device->lock);
    return status;
}

sensorhal_status device_set_channels(sensorhal_device *device, unsigned count,
                                     sensorhal_error *error)
{
    char pattern[POINT_NAME_SIZE];
    struct lookup lookup = {.wanted = {pattern, .is_pattern = true}};

    text_format(pattern, sizeof pattern, "tec%u.*", count);
    if (!look_everywhere(device, &lookup))
        return FAIL_MEMORY(error);
    if (!lookup.found)
        return FAIL(error, SENSORHAL_E_INVALID, "%s has no channel tec%u",
                    device->driver ? device->identity.model : "this kind of device", count);
    device->channels = count;
    return SENSORHAL_OK;
}

sensorhal_status device_set_watchdog(sensorhal_device *device, uint32_t watchdog_ms,
                                     sensorhal_error *error)
{
    uint32_t longest_ms = 0;

    for (size_t i = 0; drivers[i]; i++) {
        if ((device->driver ? drivers[i] == device->driver
                            : drivers[i]->scheme == device->scheme) &&
            drivers[i]->watchdog_max_ms > longest_ms)
            longest_ms = drivers[i]->watchdog_max_ms;
    }
    if (longest_ms == 0)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "no watchdog is known for this kind of device; remove the line");
    if (watchdog_ms > longest_ms || (watchdog_ms > 0 && watchdog_ms < WATCHDOG_MIN_MS))
        return FAIL(error, SENSORHAL_E_INVALID, "this device's watchdog takes %dms to %us, or off",
                    WATCHDOG_MIN_MS, (unsigned)(longest_ms / 1000));
    device->has_watchdog = true;
    device->watchdog_ms = watchdog_ms;
    return SENSORHAL_OK;
}

bool device_has_writable_enable(sensorhal_device *device)
{
    struct lookup lookup = {{"*.enable", .is_pattern = true}, .flags = SENSORHAL_POINT_WRITABLE};

    pthread_mutex_lock(&device->lock);
    look_everywhere(device, &lookup);
    pthread_mutex_unlock(&device->lock);
    return lookup.found;
}

static sensorhal_status expect(sensorhal_device *device, struct wanted wanted, struct point *point,
                               sensorhal_error *error)
{
    struct lookup lookup = {.wanted = wanted};

    pthread_mutex_lock(&device->lock);

    const sensorhal_status status = look_up(device, &lookup, error);
    pthread_mutex_unlock(&device->lock);
    *point = lookup.point;
    return status;
}

sensorhal_status device_expect_point(sensorhal_device *device, const char *name,
                                     struct point *point, sensorhal_error *error)
{
    return expect(device, (struct wanted){.name = name}, point, error);
}

sensorhal_status device_expect_any(sensorhal_device *device, const char *pattern,
                                   struct point *point, sensorhal_error *error)
{
    return expect(device, (struct wanted){pattern, .is_pattern = true}, point, error);
}

bool device_expects_actions(sensorhal_device *device, const char *channel)
{
    char name[POINT_NAME_SIZE];
    struct lookup lookup = {.wanted = {name, .setpoints_only = true, .actions_too = true}};

    pthread_mutex_lock(&device->lock);
    for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action) && !lookup.found;
         action++) {
        text_format(name, sizeof name, "%s.%s", channel, sensorhal_action_name(action));
        look_everywhere(device, &lookup);
    }
    pthread_mutex_unlock(&device->lock);
    return lookup.found;
}

sensorhal_status sensorhal_device_set_unit(sensorhal_device *device, const char *name,
                                           const char *unit, sensorhal_error *error)
{
    struct lookup lookup = {.wanted.name = name};
    struct rule rule = {.kind = RULE_UNIT};
    struct conversion conversion;

    pthread_mutex_lock(&device->lock);

    sensorhal_status status = look_up(device, &lookup, error);
    if (status == SENSORHAL_OK) {
        status = unit_conversion(lookup.point.unit, unit, &conversion, error);
        if (status != SENSORHAL_OK)
            error_prefix(error, "%s: ", lookup.point.name);
    }
    if (status == SENSORHAL_OK) {
        text_copy(rule.unit, sizeof rule.unit, conversion.unit);
        status = adopt(device, &rule, name, error);
    }
    pthread_mutex_unlock(&device->lock);
    return status;
}

/* Narrows one of the rule's limits, which is in the point's own unit, by one as it is shown. */
static void narrow(double *limit, double shown, const struct point *point,
                   double (*tighter)(double, double))
{
    double own = shown;

    if (isfinite(shown) &&
        sensorhal_unit_convert(shown, point->shown_unit, point->unit, &own, NULL) == SENSORHAL_OK)
        *limit = tighter(*limit, own);
}

static sensorhal_status add_limits(sensorhal_device *device, const struct point *point,
                                   struct range shown, sensorhal_error *error)
{
    const struct rule *const old = rules_find(&device->rules, RULE_LIMITS, point->name);
    struct rule rule = {.kind = RULE_LIMITS, .limits = {-INFINITY, INFINITY}};
    char low[SENSORHAL_NUMBER_SIZE];
    char high[SENSORHAL_NUMBER_SIZE];

    if (old && strcmp(old->unit, point->unit) == 0)
        rule.limits = old->limits;
    narrow(&rule.limits.minimum, shown.minimum, point, fmax);
    narrow(&rule.limits.maximum, shown.maximum, point, fmin);
    text_copy(rule.unit, sizeof rule.unit, point->unit);
    if (isnan(shown.minimum) || isnan(shown.maximum) ||
        fmax(rule.limits.minimum, point->limits.minimum) >
            fmin(rule.limits.maximum, point->limits.maximum))
        return FAIL(
            error, SENSORHAL_E_INVALID, "that leaves no value for %s, which takes %s to %s%s%s",
            point->name,
            sensorhal_number_format(point->scale * point->limits.minimum + point->offset, 0, low),
            sensorhal_number_format(point->scale * point->limits.maximum + point->offset, 0, high),
            point->shown_unit[0] != '\0' ? " " : "", point->shown_unit);
    return adopt(device, &rule, point->name, error);
}

sensorhal_status sensorhal_device_set_limits(sensorhal_device *device, const char *name,
                                             double minimum, double maximum, sensorhal_error *error)
{
    struct lookup lookup = {.wanted = {name, .setpoints_only = true}};

    pthread_mutex_lock(&device->lock);

    sensorhal_status status = look_up(device, &lookup, error);
    if (status == SENSORHAL_OK)
        status = add_limits(device, &lookup.point, (struct range){minimum, maximum}, error);
    pthread_mutex_unlock(&device->lock);
    return status;
}

sensorhal_status sensorhal_device_set_polled(sensorhal_device *device,
                                             const sensorhal_point *points, size_t count,
                                             sensorhal_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (points[i] < 0 || points[i] >= SENSORHAL_POINTS)
            return DEVICE_FAIL(device, error, SENSORHAL_E_NOT_FOUND, "there is no point %d",
                               points[i]);
    }
    pthread_mutex_lock(&device->lock);
    device->rules.polled_by_number = true;
    memset(device->rules.polled, 0, sizeof device->rules.polled);
    for (size_t i = 0; i < count; i++)
        device->rules.polled[points[i]] = true;
    rules_apply(&device->rules, &device->layout);
    pthread_mutex_unlock(&device->lock);
    return SENSORHAL_OK;
}
