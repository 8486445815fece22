/* From a family's tables to one device's points. */
#include "devices/mecom/family.h"

#include "lib/text.h"

#include <string.h>

enum { PREFIX_SIZE = 16 };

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

struct mecom_parameter mecom_named(const struct mecom_family *family, const char *name,
                                   uint8_t instance)
{
    const struct mecom_entry *const entry = catalog_any(family->tables, name);

    return (struct mecom_parameter){entry->id, instance, (uint8_t)entry->type};
}

static sensorhal_point point_of(const struct mecom_channel *channel, const struct mecom_row *row)
{
    return SENSORHAL_MEASUREMENT(channel->number, terms[row->term].place);
}

static void fill_slots(struct mecom_state *state, const struct mecom_channel *channel)
{
    for (const struct mecom_row *row = channel->rows; row < channel->rows + channel->row_count;
         row++) {
        const uint32_t before = row->renumbering ? row->renumbering->before_firmware : 0;

        state->slots[point_of(channel, row)] = (struct mecom_slot){
            .parameter = mecom_named(state->family, row->parameter, channel->instance),
            .kind = SLOT_BULK,
            .renumbering = before == 0 || state->firmware < before ? row->renumbering : NULL,
        };
    }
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
            if (state->slots[point_of(channel, row)].kind != SLOT_ABSENT)
                layout_add_point(layout, channel->number, &terms[row->term], row->limits);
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
        if (channels >> family->channels[i].number & 1)
            fill_slots(state, &family->channels[i]);
    }
}

void mecom_describe(const struct mecom_family *family, unsigned channels, void *state,
                    struct layout *layout)
{
    take_family(state, family, channels);
    lay_out(state, channels, layout);
}

static void add_guard(struct mecom_state *state, uint16_t id, uint32_t value)
{
    state->guards[state->guard_count] = (struct mecom_parameter){id, 1, MECOM_INT32};
    state->guard_values[state->guard_count++] = value;
}

/* The greeting is checked after the start-up value has been read, so both are one device's. */
static sensorhal_status choose_guards(struct turn *turn, struct mecom_state *state,
                                      const struct greeting *greeting)
{
    int32_t startup_value;
    sensorhal_status status = mecom_read_integer(turn, ID_STARTUP_VALUE, 1, &startup_value);
    const bool has_startup_value = status == SENSORHAL_OK;

    if (!has_startup_value && !turn_refused(turn, status))
        return status;
    if (greeting->type != 0)
        add_guard(state, ID_DEVICE_TYPE, greeting->type);
    if (greeting->serial != 0)
        add_guard(state, ID_SERIAL_NUMBER, greeting->serial);
    state->read_guards = state->guard_count;
    if (greeting->firmware != 0)
        add_guard(state, ID_FIRMWARE_VERSION, greeting->firmware);
    if (!has_startup_value)
        return SENSORHAL_OK;
    status = mecom_verify(turn, state);
    state->guard_count = 0;
    add_guard(state, ID_STARTUP_VALUE, (uint32_t)startup_value);
    state->read_guards = 1;
    return status;
}

/* Parameter 112 came with the firmware that stopped saving by itself, on both known families. */
static sensorhal_status find_autosave(struct turn *turn, struct mecom_state *state)
{
    uint64_t bits;
    const sensorhal_status status =
        mecom_read(turn, (struct mecom_parameter){ID_FIRMWARE_AS_FLOAT, 1, MECOM_FLOAT32}, &bits);

    state->autosaves =
        status != SENSORHAL_OK || state->firmware < state->family->autosaves_before_firmware;
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

/* Asking for every point takes as long as two polls, so a device that was only away is spared it.
 */
static sensorhal_status find_points(struct turn *turn, struct mecom_state *state,
                                    const struct mecom_state *previous)
{
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        struct mecom_slot *const slot = &state->slots[point];

        /* Without the firmware's version, such a value could mean either of two things. */
        if (slot->renumbering && slot->renumbering->before_firmware != 0 && state->firmware == 0)
            slot->kind = SLOT_ABSENT;
        if (slot->kind == SLOT_ABSENT)
            continue;
        if (previous && previous->slots[point].parameter.id == slot->parameter.id)
            slot->kind = previous->slots[point].kind;
        else
            points[count++] = point;
    }
    return count > 0 ? mecom_survey(turn, state, points, count) : SENSORHAL_OK;
}

sensorhal_status mecom_open(struct turn *turn, const struct mecom_family *family, unsigned channels,
                            const struct opening *opening)
{
    struct mecom_state *const state = opening->state;

    state->type = opening->greeting->type;
    state->firmware = opening->greeting->firmware;
    text_copy(state->words, sizeof state->words, opening->greeting->words);
    take_family(state, family, channels);

    sensorhal_status status = choose_guards(turn, state, opening->greeting);
    if (status == SENSORHAL_OK)
        status = find_autosave(turn, state);
    if (status == SENSORHAL_OK)
        status = find_points(turn, state, opening->previous);
    if (status == SENSORHAL_OK)
        lay_out(state, channels, opening->layout);
    return status;
}

sensorhal_status mecom_learn(struct turn *turn, struct mecom_parameter parameter,
                             const struct mecom_entry *entry, struct mecom_meta *meta)
{
    sensorhal_status status = mecom_read_meta(turn, parameter, meta);

    if (entry && !(entry->flags & DOUBTFUL) && turn_refused(turn, status) &&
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
    const struct edition edition = {state->family->tables, state->type, state->firmware};
    struct mecom_slot *const slot = &state->slots[point->number];
    struct mecom_meta meta = {0};
    sensorhal_status status = mecom_parse_source(source, &slot->parameter, turn->error);

    slot->kind = SLOT_UNUSABLE;
    if (status == SENSORHAL_OK)
        status =
            mecom_learn(turn, slot->parameter, catalog_by_id(&edition, slot->parameter.id), &meta);
    if (mecom_lacks(turn, status) || mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        return SENSORHAL_OK;
    if (status != SENSORHAL_OK || meta.elements != 1 || meta.type == MECOM_LATIN1 ||
        meta.type == MECOM_BYTE)
        return status;
    slot->parameter.type = (uint8_t)meta.type;
    slot->kind = meta.readable ? SLOT_BULK : SLOT_ALONE;
    point->flags |= mecom_is_integer(meta.type) ? SENSORHAL_POINT_INTEGER : 0U;
    return SENSORHAL_OK;
}
