/*
 * A device's channels and points, from the gateway's description of it.
 *
 * A program must be able to trust what it knows of a point, whatever the gateway's rig file says
 * now or after a reload. So a point is in the unit that it has on the wire, and keeps its name and
 * unit for as long as the device is open.
 */
#include "lib/remote/description.h"

#include "lib/base/text.h"
#include "lib/base/unit.h"
#include "lib/model/labels.h"
#include "lib/remote/read.h"
#include "lib/remote/remote.h"
#include "lib/remote/status.h"

#include <stdlib.h>
#include <string.h>

/* One opening of a device. */
struct survey {
    struct turn *turn;
    const struct opening *opening;
    struct remote_state *state;
    struct layout on_wire; /* What the model can have. Empty for a family that is not known here. */
};

bool remote_describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    bool known = false;

    (void)state;
    for (size_t i = 0; drivers[i] && !known; i++) {
        if (drivers[i]->scheme->relays)
            continue;

        void *const unwanted = calloc(1, drivers[i]->state_size + 1);
        layout->out_of_memory |= !unwanted;
        known = unwanted && drivers[i]->describe(model, identity, unwanted, layout);
        if (known)
            text_copy(identity->driver, sizeof identity->driver, drivers[i]->name);
        free(unwanted);
    }
    return known;
}

/* Returns false if the program has come to know that name or that number as something else. */
static bool choose_unit(const struct survey *survey, sensorhal_point number, const char *name,
                        const char *served_unit, struct conversion *conversion)
{
    const struct point *const before = layout_point(survey->opening->before, number);
    const struct point *const on_wire = layout_find_point(&survey->on_wire, name);

    if (before != layout_find_point(survey->opening->before, name))
        return false;
    return unit_conversion(served_unit,
                           before    ? before->unit
                           : on_wire ? on_wire->unit
                                     : served_unit,
                           conversion, NULL) == SENSORHAL_OK;
}

static sensorhal_status read_labels(const struct survey *survey, sensorhal_point number,
                                    const char *const **labels)
{
    uint16_t words[SENSORHAL_MAP_LABELS_SIZE];
    char text[2 * SENSORHAL_MAP_LABELS_SIZE];
    const sensorhal_status status = remote_fetch(
        survey->turn, SENSORHAL_MAP_LABELS + SENSORHAL_MAP_LABELS_SIZE * (unsigned)number,
        COUNT_OF(words), words);

    if (status != SENSORHAL_OK)
        return status;
    remote_text(text, sizeof text, words);
    return labels_keep(survey->opening->label_sets, text, labels)
               ? SENSORHAL_OK
               : FAIL_MEMORY(survey->turn->error);
}

static void note_writable(struct remote_state *state, const char *channel, const char *name)
{
    text_append(state->writable, sizeof state->writable, "%s%s.%s", *state->writable ? ", " : "",
                channel, name);
}

static double limit_at(const uint16_t *words, word_order order, const struct remote_point *point)
{
    const float limit = remote_float(words, order);

    return remote_convert(point, point->integer ? limit : remote_decimal(limit));
}

/* The gateway's WRITABLE flag is not passed on: a gateway in front of this one has its own list. */
static sensorhal_status add_point(const struct survey *survey, sensorhal_point number,
                                  const uint16_t *record)
{
    struct layout *const layout = survey->opening->layout;
    const char *const channel = layout->channels[SENSORHAL_CHANNEL_OF(number)].name;
    const uint16_t flags = record[SENSORHAL_RECORD_FLAGS];
    struct remote_point *const point = &survey->state->points[number];
    char name[SENSORHAL_NAME_SIZE];
    char full_name[POINT_NAME_SIZE];
    char unit[SENSORHAL_UNIT_SIZE];
    struct conversion conversion;

    remote_text(name, sizeof name, record + SENSORHAL_RECORD_NAME);
    remote_text(unit, sizeof unit, record + SENSORHAL_RECORD_UNIT);
    text_format(full_name, sizeof full_name, "%s.%s", channel, name);
    if (!choose_unit(survey, number, full_name, unit, &conversion)) {
        layout->omits_points = true;
        return SENSORHAL_OK;
    }
    *point = (struct remote_point){
        .scale = conversion.scale,
        .offset = conversion.offset,
        .served = true,
        .integer = flags & SENSORHAL_POINT_INTEGER,
        .writable = flags & SENSORHAL_POINT_WRITABLE,
    };
    if (point->writable)
        note_writable(survey->state, channel, name);

    const word_order order = survey->state->order;
    const struct range limits = {limit_at(record + SENSORHAL_RECORD_MINIMUM, order, point),
                                 limit_at(record + SENSORHAL_RECORD_MAXIMUM, order, point)};
    struct term term = {name, number % SENSORHAL_CHANNEL_POINTS, conversion.unit,
                        .integer = point->integer};
    const sensorhal_status status = flags & SENSORHAL_POINT_ENUMERATED
                                        ? read_labels(survey, number, &term.labels)
                                        : SENSORHAL_OK;
    struct point *const added =
        layout_add_point(layout, SENSORHAL_CHANNEL_OF(number), &term, &limits);
    if (added)
        added->flags |= flags & SENSORHAL_POINT_READ_ONLY;
    return status;
}

/* Adds a channel's measurements or its setpoints. Bit n of `slots` stands for point `first + n`. */
static sensorhal_status add_points(const struct survey *survey, sensorhal_point first,
                                   unsigned slots)
{
    uint16_t records[SENSORHAL_SLOTS * SENSORHAL_MAP_POINT_SIZE];
    size_t count = 0;

    while (slots >> count != 0)
        count++;

    sensorhal_status status = remote_fetch(
        survey->turn, SENSORHAL_MAP_POINTS + SENSORHAL_MAP_POINT_SIZE * (unsigned)first,
        count * SENSORHAL_MAP_POINT_SIZE, records);
    for (size_t slot = 0; slot < count && status == SENSORHAL_OK; slot++) {
        if (slots >> slot & 1)
            status =
                add_point(survey, first + (int)slot, records + slot * SENSORHAL_MAP_POINT_SIZE);
    }
    return status;
}

static sensorhal_status add_channel(const struct survey *survey, int channel,
                                    const uint16_t *record)
{
    struct layout *const layout = survey->opening->layout;
    char *const name = survey->state->channel_names[channel];

    remote_text(name, SENSORHAL_NAME_SIZE, record + SENSORHAL_CHANNEL_NAME);
    if (name[0] == '\0')
        return SENSORHAL_OK;
    layout_add_channel(layout, channel, name);

    sensorhal_status status = add_points(survey, SENSORHAL_MEASUREMENT(channel, 0),
                                         record[SENSORHAL_CHANNEL_MEASUREMENTS]);
    if (status == SENSORHAL_OK)
        status =
            add_points(survey, SENSORHAL_SETPOINT(channel, 0), record[SENSORHAL_CHANNEL_SETPOINTS]);
    for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++) {
        if (record[SENSORHAL_CHANNEL_ACTIONS] >> action & 1)
            layout_add_action(layout, channel, action);
        if (record[SENSORHAL_CHANNEL_WRITABLE_ACTIONS] >> action & 1)
            note_writable(survey->state, name, sensorhal_action_name(action));
    }
    return status;
}

/* A user point that a reload took away stays as an absent one, so its number gets no new meaning.
 */
static void keep_lost_user_points(const struct opening *opening)
{
    const struct layout *const before = opening->before;

    for (size_t i = 0; i < before->count; i++) {
        const struct point *const old = &before->points[i];
        const struct term term = {strchr(old->name, '.') + 1,
                                  old->number % SENSORHAL_CHANNEL_POINTS, .unit = old->unit};

        if (SENSORHAL_CHANNEL_OF(old->number) != SENSORHAL_USER_CHANNEL ||
            layout_point(opening->layout, old->number))
            continue;
        layout_add_channel(opening->layout, SENSORHAL_USER_CHANNEL,
                           before->channels[SENSORHAL_USER_CHANNEL].name);
        layout_add_point(opening->layout, SENSORHAL_USER_CHANNEL, &term, NULL);
    }
}

static sensorhal_status add_channels(struct turn *turn, const struct opening *opening)
{
    uint16_t records[SENSORHAL_CHANNELS * SENSORHAL_MAP_CHANNEL_SIZE];
    struct survey survey = {turn, opening, .state = opening->state};
    sensorhal_identity unwanted = {0};
    sensorhal_status status =
        remote_fetch(turn, SENSORHAL_MAP_CHANNELS, COUNT_OF(records), records);

    remote_describe(opening->greeting->identity.model, &unwanted, NULL, &survey.on_wire);
    opening->layout->out_of_memory |= survey.on_wire.out_of_memory;
    for (size_t i = 0; i < SENSORHAL_CHANNELS && status == SENSORHAL_OK; i++)
        status = add_channel(&survey, (int)i, records + i * SENSORHAL_MAP_CHANNEL_SIZE);
    keep_lost_user_points(opening);
    layout_free(&survey.on_wire);
    return status;
}

sensorhal_status remote_open(struct turn *turn, const struct opening *opening)
{
    const struct remote_state *const previous = opening->previous;
    struct remote_state *const state = opening->state;
    struct remote_status seen;
    sensorhal_status status = remote_read_status(turn, &seen);

    /* An offline device is described only to a program that knows nothing of it, for a stop. */
    if (status == SENSORHAL_OK && opening->before->count > 0)
        status = remote_check_link(turn, seen.link);
    state->revision = opening->greeting->type;
    state->order = seen.order;
    state->restarts = seen.restarts;
    state->shows_restarts = seen.shows_restarts;
    state->back_ns = previous ? previous->back_ns : 0;
    if (status == SENSORHAL_OK)
        status = add_channels(turn, opening);
    if (status == SENSORHAL_OK)
        status = remote_read_status(turn, &seen);
    if (status == SENSORHAL_OK && (seen.revision != state->revision || seen.order != state->order))
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH,
                         "the gateway's description of it changed while it was read");
    return status;
}
