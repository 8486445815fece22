/* The LDD-1321's lookup table: an array of currents. */
#include "devices/ldd1321/ldd1321.h"

#include "lib/text.h"

struct loading {
    const sensorhal_mecom_table *table;
    struct values wanted;
    struct values present;
};

static sensorhal_status write_samples(struct errand *errand, void *context)
{
    struct loading *const loading = context;
    const sensorhal_mecom_table *const table = loading->table;
    struct target target;
    sensorhal_status status = target_find(errand, "waveform", 1, &target);

    if (status != SENSORHAL_OK)
        return status;
    if (target.form.type != MECOM_FLOAT32)
        return mecom_malformed(&errand->turn, "?VM");
    if (!values_resize(&loading->wanted, table->count))
        return FAIL_MEMORY(errand->turn.error);
    for (size_t i = 0; i < table->count; i++) {
        loading->wanted.bits[i] = table->items[i].bits;
        status = target_check(errand, &target, &(struct values){&loading->wanted.bits[i], 1});
        if (status != SENSORHAL_OK)
            return table_blame(errand, table, i, status);
    }
    status = target_write(errand, &target, &loading->wanted);
    if (status == SENSORHAL_OK)
        status = target_read(errand, &target, &loading->present);
    /* The device may give its whole array, of which only the start was written. */
    if (loading->present.count > table->count)
        loading->present.count = table->count;
    if (status == SENSORHAL_OK &&
        !values_agree(MECOM_FLOAT32, &loading->wanted, &loading->present, READ_BACK_TOLERANCE))
        return ERRAND_FAIL(errand, SENSORHAL_E_REFUSED,
                           "the waveform does not read back as written");
    return status;
}

static sensorhal_status load(struct errand *errand, const sensorhal_mecom_table *table)
{
    struct loading loading = {.table = table};

    errand_progress(errand, "Sending the waveform", 0);

    const sensorhal_status status = errand_step(errand, write_samples, &loading);
    values_free(&loading.wanted);
    values_free(&loading.present);
    return status;
}

static sensorhal_status read_state(struct errand *errand, int channel,
                                   sensorhal_mecom_table_state *state)
{
    struct values samples = {0};
    struct target target;
    sensorhal_status status = target_find(errand, "waveform", channel, &target);

    if (status == SENSORHAL_OK)
        status = target_read(errand, &target, &samples);
    if (status == SENSORHAL_OK) {
        text_copy(state->state, sizeof state->state, samples.count > 0 ? "loaded" : "empty");
        state->samples = (int32_t)samples.count;
    }
    values_free(&samples);
    return status;
}

const struct table_kind ldd1321_waveforms = {
    .name = "waveform",
    .hint = "a column of currents",
    .recognises = waveform_recognises,
    .parse = waveform_parse,
    .load = load,
    .read_state = read_state,
};
