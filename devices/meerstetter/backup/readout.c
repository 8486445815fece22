/* Reading many settings at once. */
#include "devices/meerstetter/backup/readout.h"

#include "devices/meerstetter/files/source.h"
#include "lib/base/text.h"

#include <stdlib.h>

/* A stop waits for the step that has the bus, so that is kept as short as a poll. */
enum { BATCH_MAX = 25 };

struct addition {
    struct readout *readout;
    const char *name;
};

struct batch {
    struct readout_item *items[BATCH_MAX];
    size_t count;
};

static sensorhal_status add(struct readout *readout, const struct readout_item *item,
                            sensorhal_error *error)
{
    struct readout_item *const items = list_grow(readout->items, readout->count, sizeof *item);

    if (!items)
        return FAIL_MEMORY(error);
    readout->items = items;
    items[readout->count++] = *item;
    return SENSORHAL_OK;
}

static const struct readout_item *find(const struct readout *readout, const char *name,
                                       int instance)
{
    for (size_t i = 0; i < readout->count; i++) {
        const struct target *const target = &readout->items[i].target;

        if (target->parameter.instance == instance && text_same(target->entry->name, name))
            return &readout->items[i];
    }
    return NULL;
}

sensorhal_status readout_add_target(struct readout *readout, const struct target *target,
                                    sensorhal_error *error)
{
    const bool is_number = target->meta.readable && !target->form.big;

    return add(readout,
               &(struct readout_item){*target, .state = is_number ? ITEM_WANTED : ITEM_LEFT_OUT},
               error);
}

static sensorhal_status add_instances(struct mecom_session *session, void *context)
{
    const struct addition *const addition = context;
    struct turn *const turn = &session->base.turn;
    struct target target;

    if (!catalog_by_name(&session->edition, addition->name))
        return SENSORHAL_OK;

    sensorhal_status status = target_describe(session, addition->name, &target);
    if (status != SENSORHAL_E_UNSUPPORTED && mecom_lacks(turn, status))
        return add(addition->readout, &(struct readout_item){target, .state = ITEM_ABSENT},
                   turn->error);
    if (status == SENSORHAL_E_UNSUPPORTED || turn_refused(turn, status))
        return SENSORHAL_OK;
    if (status != SENSORHAL_OK)
        return status;
    addition->readout->lacks_metadata = !target.meta.complete;
    for (int instance = 1; status == SENSORHAL_OK && instance <= target.meta.instances;
         instance++) {
        target_choose_instance(&target, (uint8_t)instance);
        status = readout_add_target(addition->readout, &target, turn->error);
    }
    return status;
}

sensorhal_status readout_add_parameter(struct mecom_session *session, struct readout *readout,
                                       const char *name)
{
    if (readout->lacks_metadata || find(readout, name, 1))
        return SENSORHAL_OK;
    return mecom_session_unproven_step(session, add_instances, &(struct addition){readout, name});
}

/* Old firmware claims instances that it lacks, and one of those spoils a "?VX". */
static sensorhal_status read_batch(struct mecom_session *session, void *context)
{
    const struct batch *const batch = context;
    struct turn *const turn = &session->base.turn;
    struct mecom_parameter parameters[BATCH_MAX];
    uint64_t bits[BATCH_MAX] = {0};

    if (batch->count == 0)
        return SENSORHAL_OK;
    for (size_t i = 0; i < batch->count; i++)
        parameters[i] = batch->items[i]->target.parameter;

    sensorhal_status status = mecom_read_bulk(turn, parameters, batch->count, bits);
    const bool singly = turn_refused(turn, status);
    for (size_t i = 0; i < batch->count; i++) {
        if (singly)
            status = interface_read(turn, parameters[i], &bits[i]);
        if (status != SENSORHAL_OK && !turn_refused(turn, status))
            return status;
        batch->items[i]->state = status == SENSORHAL_OK ? ITEM_READ : ITEM_LEFT_OUT;
        batch->items[i]->bits = bits[i];
    }
    return SENSORHAL_OK;
}

sensorhal_status readout_read(struct mecom_session *session, struct readout *readout)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t next = 0; next < readout->count && status == SENSORHAL_OK;) {
        struct batch batch = {0};

        for (; next < readout->count && batch.count < BATCH_MAX; next++) {
            if (readout->items[next].state == ITEM_WANTED)
                batch.items[batch.count++] = &readout->items[next];
        }
        status = mecom_session_step(session, read_batch, &batch);
    }
    return status;
}

const struct readout_item *readout_find(const struct readout *readout, const char *name,
                                        int instance)
{
    const struct readout_item *const item = find(readout, name, instance);

    return item && (item->state == ITEM_READ || item->state == ITEM_ABSENT) ? item : NULL;
}

sensorhal_status readout_values(const struct readout_item *item, struct values *values,
                                sensorhal_error *error)
{
    if (!values_resize(values, 1))
        return FAIL_MEMORY(error);
    values->bits[0] = item->bits;
    return SENSORHAL_OK;
}

void readout_free(struct readout *readout)
{
    free(readout->items);
}
