/* What to tell somebody who named a point that is not there. */
#include "lib/device/advice.h"

#include "lib/base/text.h"

#include <string.h>

enum { ACTIONS_MAX = 16 };

static bool may_be_meant(const struct point *point, const struct wanted *wanted)
{
    return !wanted->setpoints_only || SENSORHAL_IS_SETPOINT(point->number);
}

/* Fills in the names that would have been right, and returns how many there are. */
static size_t list_names(const struct layout *layout, const struct wanted *wanted,
                         const char **names)
{
    size_t count = 0;

    for (size_t i = 0; i < layout->count; i++) {
        if (may_be_meant(&layout->points[i], wanted))
            names[count++] = layout->points[i].name;
    }
    for (sensorhal_action action = SENSORHAL_STOP;
         wanted->actions_too && sensorhal_action_name(action); action++) {
        bool offered = false;

        for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++)
            offered |= layout_has_action(layout, channel, action);
        if (offered)
            names[count++] = sensorhal_action_name(action);
    }
    return count;
}

static const char *name_meant(const struct layout *layout, const struct wanted *wanted)
{
    const char *names[SENSORHAL_POINTS + ACTIONS_MAX] = {NULL};
    const size_t count = list_names(layout, wanted, names);
    const char *const dot = strchr(wanted->name, '.');
    const int near = sensorhal_name_suggest(wanted->name, names, count);
    const char *meant = NULL;

    if (near >= 0)
        return names[near];
    /* It may have a part too many, as in "oven.tec1.target", or lack its channel. */
    for (size_t i = 0; i < count; i++) {
        const char *const own_dot = strchr(names[i], '.');
        const bool fits =
            dot ? text_same(dot + 1, names[i]) : own_dot && text_same(own_dot + 1, wanted->name);

        /* The board's points are the least likely to be meant. */
        if (fits && (!meant || text_after(meant, layout->channels[BOARD_CHANNEL].name)))
            meant = names[i];
    }
    return meant;
}

static void list_points(struct advice *advice, const struct layout *layout, int channel,
                        const struct wanted *wanted)
{
    for (size_t i = 0; i < layout->count; i++) {
        const struct point *const point = &layout->points[i];

        if (SENSORHAL_CHANNEL_OF(point->number) != channel || !may_be_meant(point, wanted))
            continue;
        if (advice->rank == ADVICE_NONE)
            text_format(advice->text, sizeof advice->text, "%s has",
                        layout->channels[channel].name);
        text_append(advice->text, sizeof advice->text, "%s %s",
                    advice->rank == ADVICE_NONE ? "" : ",", strchr(point->name, '.') + 1);
        advice->rank = ADVICE_POINTS;
    }
}

static void list_channels(struct advice *advice, const struct layout *layout)
{
    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        if (layout->channels[channel].name[0] == '\0')
            continue;
        text_append(advice->text, sizeof advice->text, "%s%s",
                    advice->rank == ADVICE_NONE ? "write CHANNEL.POINT; its channels are " : ", ",
                    layout->channels[channel].name);
        advice->rank = ADVICE_CHANNELS;
    }
}

static struct advice advise(const struct layout *layout, const struct wanted *wanted)
{
    char first_part[POINT_NAME_SIZE];
    struct advice advice = {0};

    text_format(first_part, sizeof first_part, "%.*s", (int)strcspn(wanted->name, "."),
                wanted->name);

    const int channel = layout_find_channel(layout, first_part);
    const bool whole_channel = wanted->is_pattern && channel >= 0 && !strchr(wanted->name, '.');
    const char *const meant = whole_channel ? first_part : name_meant(layout, wanted);
    if (meant) {
        advice.rank = ADVICE_NAME;
        text_format(advice.text, sizeof advice.text, "did you mean \"%s%s\"?", meant,
                    whole_channel ? ".*" : "");
        return advice;
    }
    list_points(&advice, layout, channel, wanted);
    if (advice.rank == ADVICE_NONE)
        list_channels(&advice, layout);
    return advice;
}

void advice_improve(struct advice *advice, const struct layout *layout, const struct wanted *wanted)
{
    if (advice->rank == ADVICE_NAME)
        return;

    const struct advice other = advise(layout, wanted);
    if (other.rank > advice->rank)
        *advice = other;
}
