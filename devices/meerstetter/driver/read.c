/* Reading a Meerstetter device's points, always together with proof that it is the same device. */
#include "devices/meerstetter/driver/read.h"

#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/numbering.h"

#include <math.h>
#include <string.h>

/* Up to one bulk read's worth of points. */
struct batch {
    size_t count;
    struct mecom_slot *slots[MECOM_BULK_MAX];
    struct reading *readings[MECOM_BULK_MAX];
};

static sensorhal_status changed(struct turn *turn)
{
    return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the device has restarted or been replaced");
}

static sensorhal_status compare_guards(struct turn *turn, const struct mecom_state *state,
                                       const uint64_t *bits, size_t count)
{
    const bool same = memcmp(bits, state->guard_values, count * sizeof *bits) == 0 &&
                      interface_facts(turn).restarts == state->restarts;

    return same ? SENSORHAL_OK : changed(turn);
}

static sensorhal_status check_guards_singly(struct turn *turn, const struct mecom_state *state,
                                            size_t count)
{
    uint64_t bits[GUARDS_MAX] = {0};

    for (size_t i = 0; i < count; i++) {
        const sensorhal_status status = interface_read(turn, state->guards[i], &bits[i]);

        if (status != SENSORHAL_OK)
            return mecom_lacks(turn, status) ? changed(turn) : status;
    }
    return compare_guards(turn, state, bits, count);
}

/* Returns false if the values must be read one by one. */
static bool try_bulk(struct turn *turn, struct mecom_state *state,
                     const struct mecom_parameter *parameters, size_t count, uint64_t *bits,
                     sensorhal_status *status)
{
    if (state->lacks_bulk_read || count < 2)
        return false;
    *status = mecom_read_bulk(turn, parameters, count, bits);
    state->lacks_bulk_read = mecom_refused_with(turn, *status, MECOM_NO_COMMAND);
    return !turn_refused(turn, *status);
}

sensorhal_status mecom_check_words(struct turn *turn, const char *words)
{
    char now[sizeof((struct mecom_state *)NULL)->words];
    const sensorhal_status status = interface_identify(turn, now, sizeof now);

    return status != SENSORHAL_OK || strcmp(now, words) == 0 ? status : changed(turn);
}

sensorhal_status mecom_verify(struct turn *turn, void *opaque)
{
    struct mecom_state *const state = opaque;
    uint64_t bits[GUARDS_MAX] = {0};
    sensorhal_status status;

    if (state->guard_count == 0)
        return mecom_check_words(turn, state->words);
    if (!try_bulk(turn, state, state->guards, state->guard_count, bits, &status))
        return check_guards_singly(turn, state, state->guard_count);
    return status == SENSORHAL_OK ? compare_guards(turn, state, bits, state->guard_count) : status;
}

static bool has_startup_value(const struct mecom_state *state)
{
    return state && state->guard_count > 0 && state->guards[0].id == ID_STARTUP_VALUE;
}

/* Without a start-up value, all that a restart changes could also have been written by someone. */
bool mecom_count_restarts(const void *previous, const void *opaque, uint32_t *count)
{
    const struct mecom_state *const before = previous;
    const struct mecom_state *const state = opaque;

    if (!has_startup_value(state) && state->hears_restarts) {
        *count = before && before->hears_restarts && state->restarts > before->restarts
                     ? state->restarts - before->restarts
                     : 0;
        return true;
    }
    *count = has_startup_value(before) && before->guard_values[0] != state->guard_values[0];
    return has_startup_value(state);
}

/* Anything further off was clamped, or changed through another port before it could be read. */
static bool is_rounding_of(double value, double written)
{
    return fabs(value - written) <= 1e-3 * fmax(1, fabs(written));
}

static struct reading interpret(struct mecom_slot *slot, uint64_t bits)
{
    double value;

    if (!mecom_slot_value(slot, mecom_to_number(slot->parameter.type, bits), &value))
        return (struct reading){.quality = SENSORHAL_BAD};
    if (slot->awaits_read_back) {
        slot->read_back = (uint32_t)bits;
        slot->has_read_back = is_rounding_of(value, mecom_to_number(MECOM_FLOAT32, slot->written));
        slot->awaits_read_back = false;
    }
    return (struct reading){.value = slot->scale != 0 ? (float)value * slot->scale : value,
                            .quality = slot->entry && slot->entry->flags & (UNCERTAIN | UNPROVEN)
                                           ? SENSORHAL_UNCERTAIN
                                           : SENSORHAL_GOOD};
}

static sensorhal_status read_alone(struct turn *turn, struct mecom_slot *slot,
                                   struct reading *reading, bool surveying)
{
    uint64_t bits = 0;
    const sensorhal_status status = interface_read(turn, slot->parameter, &bits);

    if (status == SENSORHAL_OK) {
        slot->kind = SLOT_BULK;
        *reading = interpret(slot, bits);
    } else if (turn_refused(turn, status)) {
        slot->kind = surveying && mecom_lacks(turn, status) ? SLOT_ABSENT : SLOT_ALONE;
        *reading = (struct reading){.quality = SENSORHAL_BAD};
        return SENSORHAL_OK;
    }
    return status;
}

/* The guards come last, so that they vouch for all that was read before them. */
static sensorhal_status read_batch(struct turn *turn, struct mecom_state *state,
                                   const struct batch *batch, bool surveying)
{
    struct mecom_parameter parameters[MECOM_BULK_MAX];
    uint64_t bits[MECOM_BULK_MAX] = {0};
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < batch->count; i++)
        parameters[i] = batch->slots[i]->parameter;
    memcpy(parameters + batch->count, state->guards, state->read_guards * sizeof *parameters);
    if (try_bulk(turn, state, parameters, batch->count + state->read_guards, bits, &status)) {
        if (status == SENSORHAL_OK)
            status = compare_guards(turn, state, bits + batch->count, state->read_guards);
        for (size_t i = 0; i < batch->count && status == SENSORHAL_OK; i++)
            *batch->readings[i] = interpret(batch->slots[i], bits[i]);
        return status;
    }
    /* A refusal is often the first sign of another device, so that is ruled out before all else. */
    if (status != SENSORHAL_OK)
        status = check_guards_singly(turn, state, state->read_guards);
    for (size_t i = 0; i < batch->count && status == SENSORHAL_OK; i++)
        status = read_alone(turn, batch->slots[i], batch->readings[i], surveying);
    return status == SENSORHAL_OK ? check_guards_singly(turn, state, state->read_guards) : status;
}

static sensorhal_status read_all(struct turn *turn, struct mecom_state *state,
                                 const sensorhal_point *points, size_t count,
                                 struct reading *readings, bool surveying)
{
    struct batch batch = {0};
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        struct mecom_slot *const slot = &state->slots[points[i]];

        readings[i] = (struct reading){.quality = SENSORHAL_BAD};
        if (slot->kind == SLOT_ALONE) {
            status = read_alone(turn, slot, &readings[i], surveying);
        } else if (slot->kind == SLOT_BULK) {
            if (batch.count + state->read_guards == MECOM_BULK_MAX) {
                status = read_batch(turn, state, &batch, surveying);
                batch.count = 0;
            }
            batch.slots[batch.count] = slot;
            batch.readings[batch.count++] = &readings[i];
        }
    }
    if (status != SENSORHAL_OK)
        return status;
    return batch.count > 0 ? read_batch(turn, state, &batch, surveying) : mecom_verify(turn, state);
}

/* A temperature is read together with the device's state, which it is judged by. */
static sensorhal_status read_and_judge(struct turn *turn, struct mecom_state *state,
                                       const sensorhal_point *points, size_t count,
                                       struct reading *readings)
{
    const sensorhal_point state_point =
        SENSORHAL_MEASUREMENT(BOARD_CHANNEL, terms[BOARD_STATE].place);
    sensorhal_point all_points[SENSORHAL_POINTS];
    struct reading all_readings[SENSORHAL_POINTS];
    size_t state_at = count;
    bool has_sensor = false;

    for (size_t i = 0; i < count; i++) {
        has_sensor |= mecom_is_sensor(state, points[i]);
        state_at = points[i] == state_point ? i : state_at;
    }
    if (!has_sensor)
        return read_all(turn, state, points, count, readings, false);
    memcpy(all_points, points, count * sizeof *points);
    all_points[state_at] = state_point;

    const sensorhal_status status =
        read_all(turn, state, all_points, count + (state_at == count), all_readings, false);
    if (status != SENSORHAL_OK)
        return status;
    memcpy(readings, all_readings, count * sizeof *readings);
    return mecom_judge_sensors(turn, state,
                               all_readings[state_at].quality == SENSORHAL_GOOD &&
                                   all_readings[state_at].value == STATE_ERROR,
                               points, count, readings);
}

sensorhal_status mecom_read_points(struct turn *turn, void *opaque, const sensorhal_point *points,
                                   size_t count, struct reading *readings)
{
    struct mecom_state *const state = opaque;
    sensorhal_status status =
        state->spare.first != 0 ? state->family->check_spare(turn, state) : SENSORHAL_OK;

    if (status == SENSORHAL_OK)
        status = read_and_judge(turn, state, points, count, readings);
    for (size_t i = 0; status == SENSORHAL_OK && interface_facts(turn).unestablished && i < count;
         i++) {
        if (readings[i].quality == SENSORHAL_GOOD)
            readings[i].quality = SENSORHAL_UNCERTAIN;
    }
    return status;
}

sensorhal_status mecom_survey(struct turn *turn, struct mecom_state *state,
                              const sensorhal_point *points, size_t count)
{
    struct reading readings[SENSORHAL_POINTS];

    return read_all(turn, state, points, count, readings, true);
}

/* For a device with "?VX", and two guards: one with a start-up value has one, and others three. */
int64_t mecom_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns)
{
    enum { GUARDS = 2, ROOM = MECOM_BULK_MAX - GUARDS };
    const size_t full = count == 0 ? 0 : (count - 1) / ROOM;

    (void)address;
    (void)points;
    return byte_ns * (int64_t)(full * mecom_bulk_bytes(MECOM_BULK_MAX) +
                               mecom_bulk_bytes(count - full * ROOM + GUARDS));
}
