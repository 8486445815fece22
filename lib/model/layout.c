/* A device's channels, points and actions. */
#include "lib/model/layout.h"

#include "lib/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS_AT_A_TIME = 8 };

void layout_add_channel(struct layout *layout, int channel, const char *name)
{
    text_copy(layout->channels[channel].name, SENSORHAL_NAME_SIZE, name);
}

void layout_add_action(struct layout *layout, int channel, sensorhal_action action)
{
    layout->channels[channel].actions |= (uint16_t)(1U << action);
}

static struct point *make_room(struct layout *layout, sensorhal_point number)
{
    if (layout->places[number] != 0)
        return layout_point(layout, number);
    if (layout->count % POINTS_AT_A_TIME == 0) {
        struct point *const points =
            reallocarray(layout->points, layout->count + POINTS_AT_A_TIME, sizeof *points);

        if (!points) {
            layout->out_of_memory = true;
            return NULL;
        }
        layout->points = points;
    }
    layout->places[number] = (uint16_t)++layout->count;
    return &layout->points[layout->count - 1];
}

struct point *layout_add_point(struct layout *layout, int channel, const struct term *term,
                               const struct range *limits)
{
    const sensorhal_point number = SENSORHAL_MEASUREMENT(channel, term->place);
    struct point *const point = make_room(layout, number);

    if (!point)
        return NULL;
    *point = (struct point){
        .number = number,
        .flags = (SENSORHAL_IS_SETPOINT(number) ? SENSORHAL_POINT_SETPOINT : 0U) |
                 (term->labels ? SENSORHAL_POINT_ENUMERATED : 0U) |
                 (term->labels || term->integer ? SENSORHAL_POINT_INTEGER : 0U),
        .labels = term->labels,
        .limits = limits ? *limits : (struct range){-INFINITY, INFINITY},
        .scale = 1,
        .overdue = true,
    };
    if (term->settable_labels > 0)
        point->limits = (struct range){0, term->settable_labels - 1};
    text_format(point->name, sizeof point->name, "%s.%s", layout->channels[channel].name,
                term->name);
    text_copy(point->unit, sizeof point->unit, term->unit ? term->unit : "");
    text_copy(point->shown_unit, sizeof point->shown_unit, point->unit);
    return point;
}

void layout_presume(struct layout *layout, enum presence presence)
{
    layout->presumed = true;
    for (size_t i = 0; i < layout->count; i++)
        layout->points[i].presence = presence;
}

void layout_copy(struct layout *layout, const struct layout *from)
{
    layout_free(layout);
    memcpy(layout->channels, from->channels, sizeof layout->channels);
    layout->omits_points = from->omits_points;
    layout->presumed = from->presumed;
    for (size_t i = 0; i < from->count; i++) {
        struct point *const point = make_room(layout, from->points[i].number);

        if (point)
            *point = from->points[i];
    }
}

void layout_free(struct layout *layout)
{
    free(layout->points);
    memset(layout, 0, sizeof *layout);
}

struct point *layout_point(const struct layout *layout, sensorhal_point number)
{
    if (number < 0 || number >= SENSORHAL_POINTS || layout->places[number] == 0)
        return NULL;
    return &layout->points[layout->places[number] - 1];
}

struct point *layout_find_point(const struct layout *layout, const char *name)
{
    for (size_t i = 0; i < layout->count; i++) {
        if (text_same(layout->points[i].name, name))
            return &layout->points[i];
    }
    return NULL;
}

int layout_find_channel(const struct layout *layout, const char *name)
{
    for (int channel = 0; channel < SENSORHAL_CHANNELS && *name != '\0'; channel++) {
        if (text_same(layout->channels[channel].name, name))
            return channel;
    }
    return -1;
}

const struct point *layout_same_point(const struct layout *layout, const struct point *other)
{
    const struct point *const point = layout_point(layout, other->number);

    return point && strcmp(point->name, other->name) == 0 && strcmp(point->unit, other->unit) == 0
               ? point
               : NULL;
}

void point_take_attachment(struct point *point, const struct point *from)
{
    point->flags |= from->flags & SENSORHAL_POINT_INTEGER;
    point->is_switch = from->is_switch;
    point->unattached = from->unattached;
}

void point_take_sample(struct point *point, const struct point *from)
{
    point->latest = from->latest;
    point->read_ns = from->read_ns;
    point->wall_ns = from->wall_ns;
    point->kept_until_ns = from->kept_until_ns;
    point->overdue = from->overdue;
}

bool layout_has_action(const struct layout *layout, int channel, sensorhal_action action)
{
    return channel >= 0 && channel < SENSORHAL_CHANNELS && sensorhal_action_name(action) &&
           (layout->channels[channel].actions >> action & 1);
}

bool name_matches(const char *pattern, const char *name)
{
    const char *after_star = NULL;
    const char *star_took = NULL;

    while (*name != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            star_took = name;
        } else if (text_same((char[]){*pattern, '\0'}, (char[]){*name, '\0'})) {
            pattern++;
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++star_took;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}
