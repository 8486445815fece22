/* Auto-tuning a temperature controller. */
#include "devices/meerstetter/parameters/access.h"

#include "devices/meerstetter/driver/fault.h"
#include "lib/base/text.h"

#include <math.h>

#define CHECK_NS MILLISECONDS(100)
#define START_LIMIT_NS SECONDS(5)
#define SILENCE_LIMIT_NS SECONDS(10)

struct tuning {
    int channel;
    bool started; /* The start may have reached the device. */
    bool seen_running;
    const char *state; /* A name from mecom_tuning_labels. */
    double percent;
    sensorhal_mecom_tuning *result;
};

/* Returns what to show for a state, or NULL if tuning is not running in it. */
static const char *activity_of(const char *state)
{
    return text_same(state, "ramping")     ? "Tuning: going to the target"
           : text_same(state, "preparing") ? "Tuning: preparing"
           : text_same(state, "acquiring") ? "Tuning: measuring"
                                           : NULL;
}

static sensorhal_status read_state(struct mecom_session *session, void *context)
{
    struct tuning *const tuning = context;
    const sensorhal_status status =
        access_get_label(session, "tuning_status", tuning->channel, &tuning->state);

    if (status != SENSORHAL_OK || !activity_of(tuning->state))
        return status;
    tuning->seen_running = true;
    return access_get(session, "tuning_progress", tuning->channel, &tuning->percent);
}

static sensorhal_status start(struct mecom_session *session, void *context)
{
    struct tuning *const tuning = context;
    const int channel = tuning->channel;
    const char *enable = "";
    const char *mode = "";
    sensorhal_status status = access_check_channel(session, channel);

    if (status == SENSORHAL_OK)
        status = access_get_label(session, "tec_enable", channel, &enable);
    if (status == SENSORHAL_OK)
        status = access_get_label(session, "tec_mode", channel, &mode);
    if (status == SENSORHAL_OK)
        status = read_state(session, tuning);
    if (status != SENSORHAL_OK)
        return status;
    if (tuning->seen_running)
        return SESSION_FAIL(&session->base, SENSORHAL_E_BUSY, "tec%d is being tuned already",
                            channel);
    if (text_same(enable, "off") || !text_same(mode, "controlled"))
        return SESSION_FAIL(
            &session->base, SENSORHAL_E_REFUSED,
            "tuning needs a running controller: set tec%d.target, then tec%d.mode to "
            "controlled and tec%d.enable to on",
            channel, channel, channel);
    status = access_set(session, "tuning_start", channel, 1);
    tuning->started = status == SENSORHAL_OK || status == SENSORHAL_E_UNCONFIRMED;
    return status == SENSORHAL_OK ? read_state(session, tuning) : status;
}

/* Until it has been seen to run, the state may still be that of the tuning before. */
static sensorhal_status follow(struct mecom_session *session, struct tuning *tuning,
                               int64_t timeout_ms)
{
    const int64_t start_ns = now_ns();
    int64_t heard_ns = start_ns;

    while (activity_of(tuning->state) ||
           (!tuning->seen_running && now_ns() - start_ns < START_LIMIT_NS)) {
        struct tuning latest = *tuning;

        if (activity_of(tuning->state))
            session_progress(&session->base, activity_of(tuning->state),
                             fmin(fmax(tuning->percent / 100, 0), 1));
        if (timeout_ms >= 0 && (now_ns() - start_ns) / MILLISECONDS(1) > timeout_ms)
            return SESSION_FAIL(&session->base, SENSORHAL_E_TIMEOUT,
                                "tuning has not ended in time");

        sensorhal_status status = turn_sleep(&session->base.turn, CHECK_NS);
        if (status == SENSORHAL_OK)
            status = mecom_session_step(session, read_state, &latest);
        if (status == SENSORHAL_OK) {
            *tuning = latest;
            heard_ns = now_ns();
        } else if (status == SENSORHAL_E_CANCELLED || status == SENSORHAL_E_MISMATCH ||
                   now_ns() - heard_ns > SILENCE_LIMIT_NS) {
            return status;
        }
    }
    if (!tuning->seen_running && !text_same(tuning->state, "failed"))
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "the device has not begun to tune");
    return SENSORHAL_OK;
}

static sensorhal_status cancel(struct mecom_session *session, void *context)
{
    return access_set(session, "tuning_cancel", ((const struct tuning *)context)->channel, 1);
}

static sensorhal_status explain_failure(struct mecom_session *session, const struct tuning *tuning)
{
    char fault[256] = "";

    if (!text_same(tuning->state, "failed"))
        return SESSION_FAIL(&session->base, SENSORHAL_E_QUALITY,
                            "tec%d has no tuning result: its tuning is %s", tuning->channel,
                            tuning->state);
    mecom_fault(&session->base.turn, device_state(session->base.device), fault, sizeof fault);
    return SESSION_FAIL(&session->base, SENSORHAL_E_QUALITY, "tuning tec%d has failed%s%s",
                        tuning->channel, fault[0] != '\0' ? " with " : "", fault);
}

static sensorhal_status read_result(struct mecom_session *session, void *context)
{
    struct tuning *const tuning = context;
    sensorhal_mecom_tuning result = {0};
    const struct {
        const char *name;
        double *value;
    } parts[] = {
        {"tuned_kp", &result.kp},
        {"tuned_ti", &result.ti},
        {"tuned_td", &result.td},
        {"tuned_d_damping", &result.d_damping},
        {"tuned_pi_kp", &result.pi_kp},
        {"tuned_pi_ti", &result.pi_ti},
        {"tuned_ramp_rate", &result.ramp_rate},
        {"tuned_proximity_width", &result.proximity_width},
        {"tuned_temperature_swing", &result.temperature_swing},
        {"tuned_output_swing", &result.output_swing},
        {"tuned_ultimate_gain", &result.ultimate_gain},
        {"tuned_ultimate_period", &result.ultimate_period},
    };
    sensorhal_status status = access_check_channel(session, tuning->channel);

    if (status == SENSORHAL_OK)
        status = read_state(session, tuning);
    if (status == SENSORHAL_OK && !text_same(tuning->state, "done"))
        return explain_failure(session, tuning);
    /* What old firmware lacks stays NaN, and cannot be applied. */
    for (size_t i = 0; i < COUNT_OF(parts) && status == SENSORHAL_OK; i++) {
        status = access_get(session, parts[i].name, tuning->channel, parts[i].value);
        status = status == SENSORHAL_E_NOT_FOUND ? SENSORHAL_OK : status;
    }
    if (status == SENSORHAL_OK)
        *tuning->result = result;
    return status;
}

sensorhal_status sensorhal_mecom_tune(sensorhal_device *device, int channel, int64_t timeout_ms,
                                      sensorhal_progress_fn progress, void *user,
                                      sensorhal_mecom_tuning *tuning, sensorhal_error *error)
{
    struct tuning run = {channel, .result = tuning};
    struct mecom_session session;
    struct mecom_session after;

    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    session.base.progress = progress;
    session.base.user = user;

    sensorhal_status status = mecom_session_step(&session, start, &run);
    if (status == SENSORHAL_OK)
        status = follow(&session, &run, timeout_ms);
    if (status == SENSORHAL_OK)
        return mecom_session_step(&session, read_result, &run);
    if (run.started) {
        mecom_session_init_after(&after, &session);
        error_append(error, "%s",
                     mecom_session_step(&after, cancel, &run) == SENSORHAL_OK
                         ? "; the tuning has been stopped"
                         : "; the tuning could not be stopped, and may still be running");
    }
    return status;
}

sensorhal_status sensorhal_mecom_read_tuning(sensorhal_device *device, int channel,
                                             sensorhal_mecom_tuning *tuning, sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);
    return mecom_session_step(&session, read_result, &(struct tuning){channel, .result = tuning});
}

struct applying {
    int channel;
    struct assignment assignments[6];
    size_t count;
};

static void add(struct applying *applying, const char *name, double number)
{
    applying->assignments[applying->count++] = (struct assignment){name, number};
}

static sensorhal_status apply(struct mecom_session *session, void *context)
{
    const struct applying *const applying = context;
    const sensorhal_status status = access_check_channel(session, applying->channel);

    return status == SENSORHAL_OK
               ? access_set_all(session, applying->assignments, applying->count, applying->channel)
               : status;
}

sensorhal_status sensorhal_mecom_apply_tuning(sensorhal_device *device, int channel,
                                              const sensorhal_mecom_tuning *tuning, uint32_t flags,
                                              sensorhal_error *error)
{
    const bool pid = flags & SENSORHAL_MECOM_APPLY_PID;
    const bool pi = flags & SENSORHAL_MECOM_APPLY_PI;
    struct applying applying = {.channel = channel};
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    if (flags == 0 || flags >= 2 * SENSORHAL_MECOM_APPLY_RAMP)
        return FAIL(error, SENSORHAL_E_INVALID, "the flags 0x%X name no parts of a result",
                    (unsigned)flags);
    if (pid && pi)
        return FAIL(error, SENSORHAL_E_INVALID, "apply the PID or the PI result, not both");
    if (pid || pi) {
        add(&applying, "kp", pid ? tuning->kp : tuning->pi_kp);
        add(&applying, "ti", pid ? tuning->ti : tuning->pi_ti);
        add(&applying, "td", pid ? tuning->td : 0);
    }
    if (pid && !isnan(tuning->d_damping))
        add(&applying, "d_damping", tuning->d_damping);
    if (flags & SENSORHAL_MECOM_APPLY_RAMP) {
        add(&applying, "ramp_rate", tuning->ramp_rate);
        add(&applying, "proximity_width", tuning->proximity_width);
    }
    return mecom_session_step(&session, apply, &applying);
}
