/* From a family's tables to one device's points. */
#include "devices/meerstetter/driver/family.h"

#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/driver/read.h"
#include "lib/base/text.h"

#include <math.h>
#include <string.h>

enum { PREFIX_SIZE = 16 };

const struct mecom_row mecom_board_rows[] = {
    {BOARD_TEMPERATURE, .parameter = "device_temperature"},
    {BOARD_SUPPLY, .parameter = "supply_voltage"},
    {BOARD_STATE, .parameter = "device_status"},
    {BOARD_ERROR, .parameter = "error_number"},
};

void mecom_name(sensorhal_identity *identity, const char *prefix, uint32_t type,
                const char *description)
{
    text_copy(identity->vendor, sizeof identity->vendor, "Meerstetter");
    text_format(identity->model, sizeof identity->model, "%s-%u", prefix, (unsigned)type);
    text_copy(identity->description, sizeof identity->description, description);
}

bool mecom_parse_model(const char *model, char *prefix, uint32_t *type)
{
    size_t length = 0;

    for (;
         length < PREFIX_SIZE - 1 && (model[length] | 0x20) >= 'a' && (model[length] | 0x20) <= 'z';
         length++)
        prefix[length] = (char)(model[length] & ~0x20);
    prefix[length] = '\0';

    const char *const rest = length > 0 && model[length] == '-'
                                 ? text_scan_unsigned(model + length + 1, UINT32_MAX, type)
                                 : NULL;
    return rest && *rest == '\0';
}

bool mecom_is_internal(const struct mecom_family *family, uint16_t id)
{
    for (const uint16_t *internal = family->internal_ids; internal && *internal != 0; internal++) {
        if (*internal == id)
            return true;
    }
    return false;
}

static sensorhal_point point_of(const struct mecom_channel *channel, const struct mecom_row *row)
{
    return SENSORHAL_MEASUREMENT(channel->number, terms[row->term].place);
}

static void fill_slot(struct mecom_state *state, const struct mecom_channel *channel,
                      const struct mecom_row *row)
{
    const struct mecom_entry *const entry = catalog_by_name(&state->edition, row->parameter);

    if (entry)
        state->slots[point_of(channel, row)] = (struct mecom_slot){
            .parameter = mecom_parameter_of(entry, channel->instance),
            .kind = SLOT_BULK,
            .scale = row->scale,
            .entry = entry,
            .names = terms[row->term].labels,
        };
}

/* The values that only later editions have are the last, so a device without them ends earlier. */
static struct point *add_point(const struct mecom_slot *slot, const struct mecom_channel *channel,
                               const struct mecom_row *row, struct layout *layout)
{
    struct point *const point =
        layout_add_point(layout, channel->number, &terms[row->term], slot->entry->range);
    double number;

    if (point && SENSORHAL_IS_SETPOINT(point->number) && slot->entry->flags & UNPROVEN)
        point->flags |= SENSORHAL_POINT_READ_ONLY;
    while (point && terms[row->term].settable_labels > 0 && !(slot->entry->flags & UNSETTLED) &&
           !slot->renumbered && point->limits.maximum > 0 &&
           !mecom_slot_number(slot, point->limits.maximum, &number))
        point->limits.maximum--;
    return point;
}

static void lay_out(const struct mecom_state *state, unsigned channels, struct layout *layout)
{
    for (size_t i = 0; i < state->family->channel_count; i++) {
        const struct mecom_channel *const channel = &state->family->channels[i];

        if (!(channels >> channel->number & 1))
            continue;
        layout_add_channel(layout, channel->number, channel->name);
        for (const struct mecom_row *row = channel->rows; row < channel->rows + channel->row_count;
             row++) {
            const struct mecom_slot *const slot = &state->slots[point_of(channel, row)];

            if (slot->kind != SLOT_ABSENT)
                add_point(slot, channel, row, layout);
        }
    }
    layout_add_action(layout, BOARD_CHANNEL, SENSORHAL_STOP);
    layout_add_action(layout, BOARD_CHANNEL, SENSORHAL_RESET);
    layout_add_action(layout, BOARD_CHANNEL, SENSORHAL_SAVE);
}

static void take_family(struct mecom_state *state, const struct mecom_family *family,
                        unsigned channels)
{
    state->family = family;
    for (size_t i = 0; i < family->channel_count; i++) {
        const struct mecom_channel *const channel = &family->channels[i];

        for (size_t k = 0; channels >> channel->number & 1 && k < channel->row_count; k++)
            fill_slot(state, channel, &channel->rows[k]);
    }
}

void mecom_describe(const struct mecom_family *family, unsigned channels, void *state,
                    struct layout *layout)
{
    const uint32_t newest = family->editions ? family->editions->newest : 0;

    ((struct mecom_state *)state)->edition = (struct edition){family->tables, .firmware = newest};
    take_family(state, family, channels);
    lay_out(state, channels, layout);
}

static void add_guard(struct mecom_state *state, uint16_t id, uint32_t value)
{
    state->guards[state->guard_count] = (struct mecom_parameter){id, 1, MECOM_INT32};
    state->guard_values[state->guard_count++] = value;
}

/* A start-up value that came after the greeting is checked against it: both must be one device's.
 */
static sensorhal_status choose_guards(struct turn *turn, struct mecom_state *state,
                                      const struct greeting *greeting)
{
    const struct mecom_greeting rest = mecom_greeting_of(greeting);
    int32_t startup_value = (int32_t)rest.startup_value;
    sensorhal_status status =
        rest.has_startup_value ? SENSORHAL_OK
                               : interface_read_integer(turn, ID_STARTUP_VALUE, 1, &startup_value);
    const bool has_startup_value = status == SENSORHAL_OK;

    if (!has_startup_value && !turn_refused(turn, status))
        return status;
    state->hears_restarts = interface_facts(turn).hears_restarts;
    state->restarts = rest.restarts;
    if (greeting->type != 0)
        add_guard(state, ID_DEVICE_TYPE, greeting->type);
    if (greeting->serial != 0)
        add_guard(state, ID_SERIAL_NUMBER, greeting->serial);
    if (greeting->firmware != 0)
        add_guard(state, ID_FIRMWARE_VERSION, greeting->firmware);
    state->read_guards = state->guard_count;
    if (!has_startup_value)
        return SENSORHAL_OK;
    if (!rest.has_startup_value)
        status = mecom_verify(turn, state);
    state->guard_count = 0;
    add_guard(state, ID_STARTUP_VALUE, (uint32_t)startup_value);
    state->read_guards = 1;
    return status;
}

/* Parameter 112 came with the firmware that stopped saving by itself, on both known families. */
static sensorhal_status find_autosave(struct turn *turn, struct mecom_state *state,
                                      const struct greeting *greeting)
{
    uint64_t bits;
    const sensorhal_status status =
        mecom_greeting_of(greeting).has_firmware_as_float
            ? SENSORHAL_OK
            : interface_read(turn, (struct mecom_parameter){ID_FIRMWARE_AS_FLOAT, 1, MECOM_FLOAT32},
                             &bits);

    state->autosaves =
        status != SENSORHAL_OK || state->edition.version < state->family->autosaves_before_firmware;
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

static bool is_confirmed(const struct opening *opening, sensorhal_point number)
{
    const struct point *const point = layout_point(opening->before, number);

    return opening->completes && point && point->presence == PRESENCE_CERTAIN;
}

/* Asking for every point takes as long as two polls, so a device that was only away is spared it.
 */
static sensorhal_status find_points(struct turn *turn, struct mecom_state *state,
                                    const struct opening *opening)
{
    const struct mecom_state *const previous = opening->previous;
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        struct mecom_slot *const slot = &state->slots[point];

        if (slot->kind == SLOT_ABSENT)
            continue;
        if (previous && previous->slots[point].parameter.id == slot->parameter.id)
            slot->kind = previous->slots[point].kind;
        else if (!is_confirmed(opening, point))
            points[count++] = point;
    }
    /* Even with no points, this reads the guards, which vouch for what has been found. */
    return mecom_survey(turn, state, points, count);
}

static sensorhal_status find_renumbered(struct turn *turn, struct mecom_state *state)
{
    for (struct mecom_slot *slot = state->slots;
         state->edition.newer && slot < state->slots + SENSORHAL_POINTS; slot++) {
        struct mecom_meta meta;

        if (slot->kind == SLOT_ABSENT || !slot->names ||
            !(slot->entry->flags & SENSORHAL_MECOM_WRITABLE))
            continue;

        const sensorhal_status status = interface_read_meta(turn, slot->parameter, &meta);
        if (status != SENSORHAL_OK && !turn_refused(turn, status))
            return status;
        slot->renumbered =
            status == SENSORHAL_OK && mecom_is_renumbered(&state->edition, slot->entry, &meta);
    }
    return SENSORHAL_OK;
}

sensorhal_status mecom_open(struct turn *turn, const struct mecom_family *family, unsigned channels,
                            const struct opening *opening)
{
    struct mecom_state *const state = opening->state;
    const struct mecom_state *const previous = opening->previous;
    sensorhal_status status = SENSORHAL_OK;

    text_copy(state->words, sizeof state->words, opening->greeting->words);
    if (previous)
        state->edition = previous->edition;
    else
        status = edition_find(turn, family, opening->greeting->type, opening->greeting->firmware,
                              &state->edition);
    if (status != SENSORHAL_OK)
        return status;
    take_family(state, family, channels);
    status = choose_guards(turn, state, opening->greeting);
    if (status == SENSORHAL_OK)
        status = find_autosave(turn, state, opening->greeting);
    if (status == SENSORHAL_OK)
        status = find_points(turn, state, opening);
    if (status == SENSORHAL_OK)
        status = find_renumbered(turn, state);
    if (status == SENSORHAL_OK)
        lay_out(state, channels, opening->layout);
    return status;
}

/* Firmware that is newer than the tables may have renumbered the values of any choice. */
static bool is_likely(const struct mecom_state *state, const struct mecom_row *row)
{
    const struct mecom_entry *const entry = catalog_by_name(&state->edition, row->parameter);

    return entry && !edition_matters(state->family, &state->edition, row->parameter) &&
           !(state->edition.newer && terms[row->term].labels &&
             entry->flags & SENSORHAL_MECOM_WRITABLE);
}

static void presume_point(struct mecom_state *state, const struct mecom_channel *channel,
                          const struct mecom_row *row, struct layout *layout)
{
    fill_slot(state, channel, row);

    struct point *const point =
        add_point(&state->slots[point_of(channel, row)], channel, row, layout);
    if (point)
        point->presence = PRESENCE_LIKELY;
}

sensorhal_status mecom_presume(struct turn *turn, const struct mecom_family *family,
                               unsigned possible, unsigned likely, const struct opening *opening)
{
    const struct greeting *const greeting = opening->greeting;
    struct mecom_state *const state = opening->state;
    struct layout *const layout = opening->layout;

    mecom_describe(family, possible, state, layout);
    layout_presume(layout, PRESENCE_POSSIBLE);
    text_copy(state->words, sizeof state->words, greeting->words);
    state->edition = edition_unasked(family, greeting->type, greeting->firmware);
    for (size_t i = 0; i < family->channel_count; i++) {
        const struct mecom_channel *const channel = &family->channels[i];

        for (size_t k = 0; likely >> channel->number & 1 && k < channel->row_count; k++) {
            if (is_likely(state, &channel->rows[k]))
                presume_point(state, channel, &channel->rows[k], layout);
        }
    }

    const sensorhal_status status = choose_guards(turn, state, greeting);
    if (status != SENSORHAL_OK)
        return status;
    /* Without a guard, a read would not show that it is the same device. */
    if (state->guard_count == 0)
        layout_presume(layout, PRESENCE_POSSIBLE);
    return find_autosave(turn, state, greeting);
}

sensorhal_status mecom_learn(struct turn *turn, struct mecom_parameter parameter,
                             const struct mecom_entry *entry, struct mecom_meta *meta)
{
    sensorhal_status status = interface_read_meta(turn, parameter, meta);

    if (entry && !(entry->flags & (DOUBTFUL | UNPROVEN)) && turn_refused(turn, status) &&
        !mecom_lacks(turn, status)) {
        meta->type = entry->type;
        status = SENSORHAL_OK;
    }
    if (status != SENSORHAL_OK || meta->complete)
        return status;
    meta->writable = !entry || entry->flags & SENSORHAL_MECOM_WRITABLE;
    if ((entry && entry->flags & BIG) || meta->type == MECOM_LATIN1 || meta->type == MECOM_BYTE)
        meta->elements = 0;
    return SENSORHAL_OK;
}

/* A parameter that cannot serve still has its point, which reads as bad, so that it is noticed. */
sensorhal_status mecom_attach(struct turn *turn, void *opaque, struct point *point,
                              const char *source)
{
    struct mecom_state *const state = opaque;
    struct mecom_slot *const slot = &state->slots[point->number];
    struct mecom_meta meta = {0};

    *slot = (struct mecom_slot){.kind = SLOT_UNUSABLE};

    sensorhal_status status = mecom_parse_source(source, &slot->parameter, turn->error);
    if (status == SENSORHAL_OK)
        status = mecom_learn(turn, slot->parameter,
                             catalog_by_id(&state->edition, slot->parameter.id), &meta);
    if (mecom_lacks(turn, status) || mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        return SENSORHAL_OK;
    if (status != SENSORHAL_OK || meta.elements != 1 || meta.type == MECOM_LATIN1 ||
        meta.type == MECOM_BYTE)
        return status;
    slot->parameter.type = (uint8_t)meta.type;
    slot->kind = meta.readable ? SLOT_BULK : SLOT_ALONE;
    point->is_switch = mecom_is_switch(state, catalog_by_id(&state->edition, slot->parameter.id));
    point->flags |= mecom_is_integer(meta.type) ? SENSORHAL_POINT_INTEGER : 0U;
    return SENSORHAL_OK;
}
