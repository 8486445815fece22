/* Loading and running a TEC controller's temperature profiles. */
#include "devices/meerstetter/tec/profile.h"

#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/tec/profile_file.h"
#include "devices/meerstetter/tec/tec.h"
#include "lib/base/text.h"
#include "protocols/float_bits.h"
#include "protocols/mecom/download.h"

#define CHECK_NS MILLISECONDS(20)
#define WORK_LIMIT_NS SECONDS(20)
#define EMPTY_LIMIT_NS SECONDS(2) /* A public client allows half a second. */
#define START_LIMIT_NS MILLISECONDS(300)

enum { RECORD_SIZE = 8, PAGE_RECORDS = MECOM_TABLE_PAGE_SIZE / RECORD_SIZE };

struct loading {
    const sensorhal_mecom_table *table;
    size_t page;
    uint32_t answer;
    int64_t analysed_ns;
};

static bool value_of(uint64_t bits, double *value)
{
    const struct record record = record_unpack(bits);

    *value = float_from_bits(record.second);
    return record.instruction == SIN_RAMP_TO || record.instruction == LIN_RAMP_TIME;
}

/* The first field of the two that set something is taken to be a parameter's ID. */
static sensorhal_status check_record(struct mecom_session *session,
                                     const struct target *temperature, uint64_t bits)
{
    const struct record record = record_unpack(bits);
    const uint8_t channel = temperature->parameter.instance;
    uint64_t second = record.second;
    double value;

    if (value_of(bits, &value) ||
        (record.instruction == SET_FLOAT && record.first == temperature->parameter.id))
        return target_check(session, temperature, &(struct values){&second, 1});
    if ((record.instruction == SET_FLOAT || record.instruction == SET_INT) &&
        record.first <= UINT16_MAX)
        return access_check_limits(session, (uint16_t)record.first, channel,
                                   record.instruction == SET_INT ? (int32_t)record.second : value);
    if (record.instruction == SET_STATUS)
        return mecom_session_check_points(session, mecom_named(session->family, "tec_enable", 1).id,
                                          channel, record.first != 0);
    return SENSORHAL_OK;
}

/* Any channel may come to run the profile, so it must suit them all. */
static sensorhal_status check(struct mecom_session *session, const sensorhal_mecom_table *table,
                              sensorhal_mecom_table_summary *summary)
{
    const struct mecom_state *const device = device_state(session->base.device);
    const uint8_t last_hidden = device->spare.first != 0 ? device->spare.last : 0;

    (void)summary;
    for (uint8_t channel = 1;
         channel <= last_hidden || access_check_channel(session, channel) == SENSORHAL_OK;
         channel++) {
        struct target temperature;
        const char *state;
        sensorhal_status status = access_get_label(session, "table_status", channel, &state);

        if (status == SENSORHAL_OK)
            status = target_find(session, "target_temperature", channel, &temperature);
        if (mecom_lacks(&session->base.turn, status) && channel > 1 && channel <= last_hidden)
            continue;
        if (status != SENSORHAL_OK)
            return status;
        if (text_same(state, "running"))
            return SESSION_FAIL(&session->base, SENSORHAL_E_BUSY,
                                "tec%u is running a profile; stop it first", channel);
        for (size_t i = 0; i < table->count; i++) {
            status = check_record(session, &temperature, table->items[i].bits);
            if (status != SENSORHAL_OK)
                return table_blame(session, table, i, status);
        }
    }
    return SENSORHAL_OK;
}

static sensorhal_status send_page(struct mecom_session *session, void *context)
{
    struct loading *const loading = context;
    uint8_t bytes[MECOM_TABLE_PAGE_SIZE] = {0};

    for (size_t i = 0; i < sizeof bytes; i++) {
        const size_t index = loading->page * PAGE_RECORDS + i / RECORD_SIZE;

        if (index < loading->table->count)
            bytes[i] = (uint8_t)(loading->table->items[index].bits >> 8 * (i % RECORD_SIZE));
    }
    return mecom_program_table(&session->base.turn, (uint32_t)loading->page, bytes,
                               &loading->answer);
}

static sensorhal_status analyse(struct mecom_session *session, void *context)
{
    return mecom_analyse_table(&session->base.turn, &((struct loading *)context)->answer);
}

/* The device ignores what it gets while it is erasing or writing. */
static sensorhal_status repeat_until(struct mecom_session *session, step_fn *step,
                                     struct loading *loading, enum mecom_table_answer wanted)
{
    const int64_t end_ns = now_ns() + WORK_LIMIT_NS;
    sensorhal_status status = mecom_session_download_step(session, step, loading);

    while (status == SENSORHAL_OK && loading->answer != wanted) {
        if (loading->answer >= MECOM_TABLE_FAILED)
            return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                                "the device has refused the profile");
        if (now_ns() > end_ns)
            return SESSION_FAIL(&session->base, SENSORHAL_E_TIMEOUT,
                                "the device stays busy with the profile");
        status = turn_sleep(&session->base.turn, CHECK_NS);
        if (status == SENSORHAL_OK)
            status = mecom_session_download_step(session, step, loading);
    }
    return status;
}

/* The status may still be that of an empty table when the device has answered that it is done. */
static sensorhal_status check_ready(struct mecom_session *session, void *context)
{
    struct loading *const loading = context;
    const bool is_early = now_ns() < loading->analysed_ns + EMPTY_LIMIT_NS;
    const char *state;
    const sensorhal_status status = access_get_label(session, "table_status", 1, &state);

    if (status == SENSORHAL_OK && !text_same(state, "ready") && !text_same(state, "analysing") &&
        !(is_early && text_same(state, "empty")))
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "the profile is not ready, but \"%s\"", state);
    loading->answer = text_same(state, "ready") ? MECOM_TABLE_IDLE : MECOM_TABLE_WORKING;
    return status;
}

static sensorhal_status load(struct mecom_session *session, const sensorhal_mecom_table *table)
{
    const size_t pages = (table->count + PAGE_RECORDS - 1) / PAGE_RECORDS;
    struct loading loading = {.table = table};
    sensorhal_status status = SENSORHAL_OK;

    for (; loading.page < pages && status == SENSORHAL_OK; loading.page++) {
        session_progress(&session->base, "Sending the profile",
                         (double)loading.page / (double)pages);
        status = repeat_until(session, send_page, &loading, MECOM_TABLE_ACCEPTED);
    }
    if (status == SENSORHAL_OK)
        status = repeat_until(session, analyse, &loading, MECOM_TABLE_IDLE);
    loading.analysed_ns = now_ns();
    if (status == SENSORHAL_OK)
        status = repeat_until(session, check_ready, &loading, MECOM_TABLE_IDLE);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNSUPPORTED)
        error_append(session->base.turn.error, "; its earlier profile may be gone");
    return status;
}

static sensorhal_status read_status(struct mecom_session *session, int channel, const char **state)
{
    const sensorhal_status status = access_check_channel(session, channel);

    *state = "unknown";
    return status == SENSORHAL_OK ? access_get_label(session, "table_status", channel, state)
                                  : status;
}

/* A short profile may be over at once, so "ready" is no failure. */
static sensorhal_status confirm_start(struct mecom_session *session, int channel)
{
    const int64_t end_ns = now_ns() + START_LIMIT_NS;
    const char *state;
    sensorhal_status status = read_status(session, channel, &state);

    while (status == SENSORHAL_OK && !text_same(state, "running") && now_ns() < end_ns) {
        status = turn_sleep(&session->base.turn, CHECK_NS);
        if (status == SENSORHAL_OK)
            status = read_status(session, channel, &state);
    }
    if (status != SENSORHAL_OK)
        return turn_doubt(&session->base.turn);
    if (text_same(state, "not_found"))
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "the profile has no table with that ID");
    if (!text_same(state, "running") && !text_same(state, "ready"))
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "the profile has not started: it is %s", state);
    return SENSORHAL_OK;
}

static sensorhal_status start(struct mecom_session *session, const struct table_run *run)
{
    struct assignment assignments[3];
    size_t count = 0;
    const char *state;
    sensorhal_status status = read_status(session, run->channel, &state);

    if (status != SENSORHAL_OK)
        return status;
    if (!text_same(state, "ready") && !text_same(state, "not_found"))
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "tec%d cannot start its profile, which is %s", run->channel, state);
    if (run->id >= 0)
        assignments[count++] = (struct assignment){"table_id", run->id};
    if (run->repetitions >= 0)
        assignments[count++] = (struct assignment){"table_repetitions", run->repetitions};
    assignments[count++] = (struct assignment){"table_start", 1};
    status = access_set_all(session, assignments, count, run->channel);
    return status == SENSORHAL_OK ? confirm_start(session, run->channel) : status;
}

static sensorhal_status stop(struct mecom_session *session, const struct table_run *run)
{
    const sensorhal_status status = access_check_channel(session, run->channel);

    return status == SENSORHAL_OK ? access_set(session, "table_stop", run->channel, 1) : status;
}

static sensorhal_status read_state(struct mecom_session *session, int channel,
                                   sensorhal_mecom_table_state *state)
{
    const char *label;
    double id = -1;
    double line = -1;
    sensorhal_status status = read_status(session, channel, &label);

    if (status == SENSORHAL_OK)
        status = access_get(session, "table_id", channel, &id);
    if (status == SENSORHAL_OK && text_same(label, "running"))
        status = access_get(session, "table_line", channel, &line);
    if (status != SENSORHAL_OK)
        return status;
    text_copy(state->state, sizeof state->state, label);
    state->id = (int32_t)id;
    state->line = (int32_t)line;
    return SENSORHAL_OK;
}

const struct table_kind tec_profiles = {
    .name = "profile",
    .hint = "the columns Instruction, Field 1 and Field 2",
    .recognises = profile_recognises,
    .parse = profile_parse,
    .value_of = value_of,
    .unit = "°C",
    .check = check,
    .load = load,
    .start = start,
    .stop = stop,
    .read_state = read_state,
};
