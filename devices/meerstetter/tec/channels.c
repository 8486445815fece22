/*
 * Which channels a TEC controller has. One firmware serves every board, and answers for more
 * channels than most have: 4.10 for two, and 6.32 for four.
 */
#include "devices/meerstetter/tec/channels.h"

#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/tec/tec.h"
#include "lib/base/text.h"

#include <math.h>

#define CHECK_PERIOD_NS SECONDS(2)

/* An idle output's measurement wanders by a few milliamperes. This bound is our own. */
#define IDLE_AMPERES 0.05

enum { CHANNELS_MAX = 4 };

/* The counts of the 116x, and that unipolar operation splits their outputs, are not confirmed. */
static const struct model {
    uint32_t type;
    uint8_t outputs;
    bool splits;
} models[] = {
    {1089, 1, false}, {1090, 1, false}, {1091, 1, false}, {1092, 1, false},
    {1122, 2, false}, {1123, 2, false}, {1161, 2, true},  {1162, 1, true},
    {1163, 1, true},  {1166, 2, true},  {1167, 2, true},
};

static const struct model *find_model(uint32_t type)
{
    static const struct model unknown = {0, CHANNELS_MAX, false};

    for (size_t i = 0; i < COUNT_OF(models); i++) {
        if (models[i].type == type)
            return &models[i];
    }
    return &unknown;
}

bool tec_is_known(uint32_t type)
{
    return find_model(type)->type != 0;
}

/* The board, and TEC channels from 1 to `count`. */
static unsigned channel_set(unsigned count)
{
    return (2U << count) - 1;
}

static unsigned most_channels(const struct model *model)
{
    return model->splits ? CHANNELS_MAX : model->outputs;
}

unsigned tec_possible_channels(uint32_t type)
{
    return channel_set(most_channels(find_model(type)));
}

unsigned tec_likely_channels(const struct opening *opening)
{
    const struct model *const model = find_model(opening->greeting->type);

    return channel_set(opening->channels != 0 ? opening->channels : model->outputs) &
           channel_set(most_channels(model));
}

static sensorhal_status read_split(struct turn *turn, const struct mecom_family *family,
                                   bool *split)
{
    const struct mecom_entry *const entry = catalog_any(family->tables, "operating_mode");
    int32_t mode = 0;
    const sensorhal_status status = interface_read_integer(turn, entry->id, 1, &mode);

    *split =
        mode == label_find(entry->labels, "unipolar") || mode == label_find(entry->labels, "mixed");
    return mecom_lacks(turn, status) ? SENSORHAL_OK : status;
}

/*
 * Gives the highest spare channel that is switched on or carries current, or 0. A device that calls
 * itself ready drives no output, so if it gives every one of several a current, those are fillers.
 */
static sensorhal_status find_live(struct turn *turn, const struct mecom_family *family,
                                  const struct spare_channels *spare, uint8_t *live)
{
    const struct mecom_entry *const status_entry = catalog_any(family->tables, "device_status");
    struct mecom_parameter parameters[2 * CHANNELS_MAX + 1];
    uint64_t bits[COUNT_OF(parameters)] = {0};
    size_t count = 0;
    uint8_t carrying = 0;
    bool all_carry = spare->last > spare->first;

    for (uint8_t channel = spare->first; channel <= spare->last; channel++) {
        parameters[count++] = mecom_named(family, "tec_enable", channel);
        parameters[count++] = mecom_named(family, "tec_current", channel);
    }
    parameters[count] = mecom_named(family, "device_status", 1);

    const sensorhal_status status = interface_read_several(turn, parameters, count + 1, bits);
    *live = 0;
    for (size_t i = 0; i < count; i += 2) {
        const bool carries = fabs(mecom_to_number(MECOM_FLOAT32, bits[i + 1])) > IDLE_AMPERES;

        *live = bits[i] != 0 ? parameters[i].instance : *live;
        carrying = carries ? parameters[i].instance : carrying;
        all_carry &= carries;
    }
    if (carrying > *live &&
        !(all_carry && (int)bits[count] == label_find(status_entry->labels, "ready")))
        *live = carrying;
    return status;
}

static sensorhal_status count_answered(struct turn *turn, const struct mecom_family *family,
                                       uint8_t *count)
{
    for (*count = 1; *count < CHANNELS_MAX; ++*count) {
        uint64_t enable;
        const sensorhal_status status =
            interface_read(turn, mecom_named(family, "tec_enable", *count + 1), &enable);

        if (status != SENSORHAL_OK)
            return mecom_lacks(turn, status) ? SENSORHAL_OK : status;
    }
    return SENSORHAL_OK;
}

sensorhal_status tec_find_channels(struct turn *turn, const struct mecom_family *family,
                                   const struct opening *opening, unsigned *shown)
{
    const struct model *const model = find_model(opening->greeting->type);
    const struct mecom_state *const previous = opening->previous;
    struct spare_channels spare = {.checked_ns = now_ns()};
    unsigned count = opening->channels != 0 ? opening->channels : model->outputs;
    bool split = false;
    uint8_t live = 0;
    sensorhal_status status = count_answered(turn, family, &spare.last);

    spare.may_split = model->splits && opening->channels == 0 && count < spare.last;
    if (status == SENSORHAL_OK && spare.may_split)
        status = read_split(turn, family, &split);
    spare.may_split &= !split;
    count = split ? 2 * count : count < most_channels(model) ? count : most_channels(model);
    /* A channel that has been in use stays, so that its going off can be seen. */
    while (previous && count < spare.last &&
           previous->slots[SENSORHAL_SETPOINT(count + 1, SENSORHAL_SLOT_ENABLE)].kind !=
               SLOT_ABSENT)
        count++;
    spare.first = (uint8_t)(count + 1);
    if (status == SENSORHAL_OK && count < spare.last)
        status = find_live(turn, family, &spare, &live);
    count = live != 0 ? live : count < spare.last ? count : spare.last;
    spare.first = (uint8_t)(count < spare.last ? count + 1 : 0);
    ((struct mecom_state *)opening->state)->spare = spare;
    *shown = channel_set(count);
    return status;
}

sensorhal_status tec_check_spare_channels(struct turn *turn, struct mecom_state *state)
{
    struct spare_channels *const spare = &state->spare;
    bool split = false;
    uint8_t live = 0;

    if (turn->priority > PRIORITY_READ || now_ns() - spare->checked_ns < CHECK_PERIOD_NS)
        return SENSORHAL_OK;

    sensorhal_status status = find_live(turn, state->family, spare, &live);
    if (status == SENSORHAL_OK && spare->may_split)
        status = read_split(turn, state->family, &split);
    if (status != SENSORHAL_OK && !turn_refused(turn, status))
        return status;
    if (status == SENSORHAL_OK && (live != 0 || split))
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "another of its channels has come into use");
    spare->checked_ns = now_ns();
    return SENSORHAL_OK;
}
