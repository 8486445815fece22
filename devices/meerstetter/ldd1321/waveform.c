/* The LDD-1321's lookup table: an array of currents. */
#include "devices/meerstetter/ldd1321/ldd1321.h"

#include "devices/meerstetter/ldd1321/waveform_file.h"
#include "lib/base/text.h"

#include <math.h>

/* The document's "cycle", in which "waveform_interval" counts. */
#define CYCLE_S 0.64e-3

struct loading {
    const sensorhal_mecom_table *table;
    struct values wanted;
    struct values present;
};

static bool value_of(uint64_t bits, double *value)
{
    *value = mecom_to_number(MECOM_FLOAT32, bits);
    return true;
}

static sensorhal_status check_samples(struct mecom_session *session,
                                      const sensorhal_mecom_table *table)
{
    struct target target;
    sensorhal_status status = target_find(session, "waveform", 1, &target);

    if (status != SENSORHAL_OK)
        return status;
    if (target.form.type != MECOM_FLOAT32)
        return mecom_malformed(&session->base.turn, "?VM");
    for (size_t i = 0; i < table->count; i++) {
        uint64_t bits = table->items[i].bits;

        status = target_check(session, &target, &(struct values){&bits, 1});
        if (status == SENSORHAL_E_RANGE && table->unit_is_assumed &&
            mecom_to_number(MECOM_FLOAT32, bits) > 1)
            error_append(session->base.turn.error,
                         "; if these are milliamperes, head the column \"Current (mA)\"");
        if (status != SENSORHAL_OK)
            return table_blame(session, table, i, status);
    }
    return SENSORHAL_OK;
}

/* The interval is a setting that nobody has asked to change, so a file's own only gets a warning.
 */
static sensorhal_status check(struct mecom_session *session, const sensorhal_mecom_table *table,
                              sensorhal_mecom_table_summary *summary)
{
    char texts[2][SENSORHAL_NUMBER_SIZE];
    double cycles = NAN;
    sensorhal_status status = check_samples(session, table);

    if (status == SENSORHAL_OK)
        status = access_get(session, "waveform_interval", 1, &cycles);

    const double step_s = cycles >= 1 ? cycles * CYCLE_S : NAN;
    summary->duration_s = step_s * (double)table->count;
    if (table->step_s > 0 && fabs(step_s - table->step_s) > 0.01 * table->step_s)
        text_append(summary->warning, sizeof summary->warning,
                    "%sthe file has a sample every %s ms, but the device plays one every %s ms; "
                    "waveform_interval sets that, in steps of 0.64 ms",
                    summary->warning[0] != '\0' ? " And " : "",
                    sensorhal_number_format(1000 * table->step_s, 0, texts[0]),
                    sensorhal_number_format(1000 * step_s, 0, texts[1]));
    return status;
}

static sensorhal_status write_samples(struct mecom_session *session, void *context)
{
    struct loading *const loading = context;
    const sensorhal_mecom_table *const table = loading->table;
    struct target target;
    sensorhal_status status = target_find(session, "waveform", 1, &target);

    if (status != SENSORHAL_OK)
        return status;
    if (!values_resize(&loading->wanted, table->count))
        return FAIL_MEMORY(session->base.turn.error);
    for (size_t i = 0; i < table->count; i++)
        loading->wanted.bits[i] = table->items[i].bits;
    status = target_write(session, &target, &loading->wanted);
    if (status == SENSORHAL_OK)
        status = target_read(session, &target, &loading->present);
    /* The device may give its whole array, of which only the start was written. */
    if (loading->present.count > table->count)
        loading->present.count = table->count;
    if (status == SENSORHAL_OK &&
        !values_agree(MECOM_FLOAT32, &loading->wanted, &loading->present, READ_BACK_TOLERANCE))
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "the waveform does not read back as written");
    return status;
}

static sensorhal_status load(struct mecom_session *session, const sensorhal_mecom_table *table)
{
    struct loading loading = {.table = table};

    session_progress(&session->base, "Sending the waveform", 0);

    const sensorhal_status status = mecom_session_step(session, write_samples, &loading);
    values_free(&loading.wanted);
    values_free(&loading.present);
    return status;
}

/* No source names a command that starts a waveform, so it is only chosen. */
static sensorhal_status choose(struct mecom_session *session, const char *source)
{
    struct target target;
    const sensorhal_status status = target_find(session, "laser_source", 1, &target);

    if (status != SENSORHAL_OK)
        return status;
    if (label_find(target.form.labels, "waveform") < 0)
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED,
                            "the vendor documents no command that starts or stops a waveform on "
                            "this firmware of the %s",
                            session->base.identity.model);
    return source ? access_set(session, "laser_source", 1, label_find(target.form.labels, source))
                  : SENSORHAL_OK;
}

static sensorhal_status start(struct mecom_session *session, const struct table_run *run)
{
    if (run->id >= 0 || run->repetitions >= 0)
        return SESSION_FAIL(&session->base, SENSORHAL_E_INVALID,
                            "a waveform has no ID and no count; waveform_loop repeats it");
    return choose(session, "waveform");
}

static sensorhal_status stop(struct mecom_session *session, const struct table_run *run)
{
    const char *source;
    const sensorhal_status status = access_get_label(session, "laser_source", 1, &source);

    (void)run;
    return status == SENSORHAL_OK ? choose(session, text_same(source, "waveform") ? "target" : NULL)
                                  : status;
}

static sensorhal_status read_state(struct mecom_session *session, int channel,
                                   sensorhal_mecom_table_state *state)
{
    struct values samples = {0};
    const char *source = "";
    struct target target;
    sensorhal_status status = target_find(session, "waveform", channel, &target);

    if (status == SENSORHAL_OK)
        status = target_read(session, &target, &samples);
    if (status == SENSORHAL_OK)
        status = access_get_label(session, "laser_source", channel, &source);
    if (status == SENSORHAL_OK) {
        text_copy(state->state, sizeof state->state,
                  samples.count == 0              ? "empty"
                  : text_same(source, "waveform") ? "chosen"
                  : text_same(source, "unknown")  ? "unknown"
                                                  : "loaded");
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
    .value_of = value_of,
    .unit = "A",
    .check = check,
    .load = load,
    .start = start,
    .stop = stop,
    .read_state = read_state,
};
