/* What the user has set for a device's points. */
#include "lib/device/rules.h"

#include "lib/base/text.h"
#include "lib/base/unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct rule *rules_find(const struct rules *rules, enum rule_kind kind, const char *name)
{
    for (size_t i = 0; i < rules->count; i++) {
        if (rules->list[i].kind == kind && text_same(rules->list[i].name, name))
            return &rules->list[i];
    }
    return NULL;
}

bool rules_add(struct rules *rules, const struct rule *rule)
{
    const struct rule *const old = rules_find(rules, rule->kind, rule->name);

    /* The order counts, since a later unit overrides an earlier one, so it goes to the end. */
    if (old) {
        const size_t at = (size_t)(old - rules->list);

        memmove(&rules->list[at], old + 1, (--rules->count - at) * sizeof *old);
    } else {
        struct rule *const list = reallocarray(rules->list, rules->count + 1, sizeof *list);

        if (!list)
            return false;
        rules->list = list;
    }
    rules->list[rules->count++] = *rule;
    return true;
}

void rules_free(struct rules *rules)
{
    free(rules->list);
}

void rules_add_user_points(const struct rules *rules, struct layout *layout)
{
    for (size_t i = 0; i < rules->count; i++) {
        const struct rule *const rule = &rules->list[i];

        if (rule->kind != RULE_USER_POINT)
            continue;

        const struct term term = {strchr(rule->name, '.') + 1,
                                  rule->point % SENSORHAL_CHANNEL_POINTS, .unit = rule->unit};
        layout_add_channel(layout, SENSORHAL_USER_CHANNEL, "user");

        struct point *const point = layout_add_point(layout, SENSORHAL_USER_CHANNEL, &term, NULL);
        if (point)
            point->unattached = true;
    }
}

static void show_in(struct point *point, const char *unit)
{
    struct conversion conversion;

    if (point && unit_conversion(point->unit, unit, &conversion, NULL) == SENSORHAL_OK) {
        point->scale = conversion.scale;
        point->offset = conversion.offset;
        text_copy(point->shown_unit, sizeof point->shown_unit, conversion.unit);
    }
}

static void apply_unit(const struct rule *rule, struct layout *layout)
{
    struct point *const point = layout_find_point(layout, rule->name);
    static const char *const peaks[] = {"min", "max"};

    show_in(point, rule->unit);
    /* A user point that is called "max" is no peak of its neighbour. */
    if (!point || point->number % SENSORHAL_CHANNEL_POINTS != 0 ||
        SENSORHAL_CHANNEL_OF(point->number) == SENSORHAL_USER_CHANNEL)
        return;
    for (size_t i = 0; i < COUNT_OF(peaks); i++) {
        char name[POINT_NAME_SIZE];

        text_format(name, sizeof name, "%s.%s",
                    layout->channels[SENSORHAL_CHANNEL_OF(point->number)].name, peaks[i]);
        show_in(layout_find_point(layout, name), rule->unit);
    }
}

static void apply_limits(const struct rule *rule, struct layout *layout)
{
    struct point *const point = layout_find_point(layout, rule->name);
    struct conversion to_own;

    if (!point)
        return;
    /* A limit that cannot be applied must not be dropped, so then nothing is within it. */
    if (unit_conversion(rule->unit, point->unit, &to_own, NULL) != SENSORHAL_OK) {
        point->limits = (struct range){INFINITY, -INFINITY};
        return;
    }
    point->limits.minimum =
        fmax(point->limits.minimum, to_own.scale * rule->limits.minimum + to_own.offset);
    point->limits.maximum =
        fmin(point->limits.maximum, to_own.scale * rule->limits.maximum + to_own.offset);
}

bool rule_names_action(const char *name, const struct channel *channel, sensorhal_action action)
{
    const char *const rest = text_after(name, channel->name);

    return (channel->actions >> action & 1) &&
           text_same(rest && *rest == '.' ? rest + 1 : name, sensorhal_action_name(action));
}

static void apply_writable(const struct rule *rule, struct layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        struct point *const point = &layout->points[i];

        if (SENSORHAL_IS_SETPOINT(point->number) && !(point->flags & SENSORHAL_POINT_READ_ONLY) &&
            name_matches(rule->name, point->name))
            point->flags |= SENSORHAL_POINT_WRITABLE;
    }
    for (size_t i = 0; i < SENSORHAL_CHANNELS; i++) {
        for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++) {
            if (rule_names_action(rule->name, &layout->channels[i], action))
                layout->channels[i].writable_actions |= (uint16_t)(1U << action);
        }
    }
}

static bool is_polled(const struct rules *rules, const struct point *point)
{
    bool any_rule = false;

    if (rules->polled_by_number)
        return rules->polled[point->number];
    for (size_t i = 0; i < rules->count; i++) {
        if (rules->list[i].kind != RULE_POLLED)
            continue;
        if (name_matches(rules->list[i].name, point->name))
            return true;
        any_rule = true;
    }
    return !any_rule;
}

void rules_apply(const struct rules *rules, struct layout *layout)
{
    for (size_t i = 0; i < rules->count; i++) {
        if (rules->list[i].kind == RULE_UNIT)
            apply_unit(&rules->list[i], layout);
        else if (rules->list[i].kind == RULE_LIMITS)
            apply_limits(&rules->list[i], layout);
        else if (rules->list[i].kind == RULE_WRITABLE)
            apply_writable(&rules->list[i], layout);
    }
    for (size_t i = 0; i < layout->count; i++) {
        struct point *const point = &layout->points[i];

        point->flags &= ~(uint32_t)SENSORHAL_POINT_POLLED;
        point->flags |= is_polled(rules, point) ? SENSORHAL_POINT_POLLED : 0U;
    }
}
