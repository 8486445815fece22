/* Changing a device to what a backup holds. */
#include "devices/meerstetter/backup/judge.h"
#include "devices/meerstetter/backup/plan.h"
#include "devices/meerstetter/backup/readout.h"
#include "devices/meerstetter/procedures/address.h"
#include "lib/base/text.h"

/* The order of writing. */
enum stage {
    STAGE_LASER_OFF, /* Before its cooling goes off. */
    STAGE_OUTPUTS_OFF,
    STAGE_ORDINARY,
    STAGE_CHOICE,   /* After the values that it brings into force. */
    STAGE_WATCHDOG, /* It trips when the requests end, so it is armed late. */
    STAGE_LINK,
    STAGE_ADDRESS,
};

struct restoring {
    struct mecom_session session;
    struct plan plan;
    size_t total;
    size_t written;
    sensorhal_device *moved; /* The device at its new address, or NULL. */
};

static enum stage stage_of(const struct plan *plan, const struct difference *difference)
{
    const struct mecom_entry *const entry = difference->target.entry;

    if (entry->flags & SENSORHAL_MECOM_OUTPUT)
        return text_after(entry->name, "laser") ? STAGE_LASER_OFF : STAGE_OUTPUTS_OFF;
    if (difference->is_link)
        return text_same(entry->name, "address") ? STAGE_ADDRESS : STAGE_LINK;
    if (difference_next_checked(plan->backup->family, difference, NULL))
        return STAGE_CHOICE;
    return text_same(entry->name, "watchdog") ? STAGE_WATCHDOG : STAGE_ORDINARY;
}

static sensorhal_status check_plan(struct restoring *restoring)
{
    const struct plan *const plan = &restoring->plan;

    for (size_t i = 0; i < plan->count; i++) {
        const struct difference *const difference = &plan->differences[i];

        if (difference->verdict == SENSORHAL_MECOM_REFUSE)
            return SESSION_FAIL(&restoring->session.base, SENSORHAL_E_RANGE, "%s:%u: %s: %s",
                                plan->backup->name, difference->setting->line,
                                difference->target.title, difference->reason);
        restoring->total += difference->verdict == SENSORHAL_MECOM_WRITE;
    }
    return SENSORHAL_OK;
}

static sensorhal_status refuse_autosave(struct mecom_session *session, void *unused)
{
    int32_t disabled = 0;
    const sensorhal_status status =
        session->autosaves
            ? interface_read_integer(&session->base.turn, ID_AUTOSAVE_DISABLED, 1, &disabled)
            : SENSORHAL_OK;

    (void)unused;
    if (status != SENSORHAL_OK && !turn_refused(&session->base.turn, status))
        return status;
    if (session->autosaves && !disabled)
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "this firmware saves each change to flash by itself; either ask for "
                            "saving, or first set parameter autosave to off");
    return SENSORHAL_OK;
}

static sensorhal_status write_one(struct mecom_session *session, void *context)
{
    const struct difference *const difference = context;

    return target_write(session, &difference->target, &difference->wanted);
}

static bool is_as_written(const struct difference *difference)
{
    return values_agree(difference->target.form.type, &difference->wanted, &difference->present,
                        READ_BACK_TOLERANCE);
}

static sensorhal_status read_back(struct mecom_session *session, void *context)
{
    struct difference *const difference = context;
    const struct target *const target = &difference->target;
    const sensorhal_status status = target_read(session, target, &difference->present);

    if (status == SENSORHAL_OK && !is_as_written(difference))
        return SESSION_FAIL(
            &session->base, SENSORHAL_E_REFUSED,
            "%s does not read back as it was written; the device may have restarted",
            target->title);
    return status;
}

static sensorhal_status write_stage(struct restoring *restoring, enum stage stage)
{
    struct mecom_session *const session = &restoring->session;
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < restoring->plan.count && status == SENSORHAL_OK; i++) {
        struct difference *const difference = &restoring->plan.differences[i];

        if (difference->verdict != SENSORHAL_MECOM_WRITE ||
            stage_of(&restoring->plan, difference) != stage)
            continue;
        session_progress(&session->base, "Writing the settings",
                         (double)restoring->written / (double)restoring->total);
        status = stage == STAGE_ADDRESS
                     ? address_write(session->base.device, (int)difference->wanted.bits[0],
                                     restoring->plan.flags & SENSORHAL_MECOM_RESTORE_SAVE,
                                     &restoring->moved, session->base.turn.error)
                     : mecom_session_step(session, write_one, difference);
        restoring->written += status == SENSORHAL_OK;
    }
    return status;
}

static bool is_read_back(const struct plan *plan, const struct difference *difference)
{
    return difference->verdict == SENSORHAL_MECOM_WRITE &&
           stage_of(plan, difference) != STAGE_ADDRESS;
}

/* Whatever the readout does not show to be right gets a look of its own. */
static sensorhal_status check_written(struct mecom_session *session, const struct readout *readout,
                                      struct difference *difference)
{
    const struct target *const target = &difference->target;
    const struct readout_item *const item =
        readout_find(readout, target->entry->name, target->parameter.instance);

    if (item && readout_values(item, &difference->present, NULL) == SENSORHAL_OK &&
        is_as_written(difference))
        return SENSORHAL_OK;
    return mecom_session_step(session, read_back, difference);
}

/* In a pass of its own, which also catches a restart, or one setting that undoes another. */
static sensorhal_status read_all_back(struct restoring *restoring)
{
    struct mecom_session *const session = &restoring->session;
    const struct plan *const plan = &restoring->plan;
    struct readout readout = {0};
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < plan->count && status == SENSORHAL_OK; i++) {
        if (is_read_back(plan, &plan->differences[i]))
            status = readout_add_target(&readout, &plan->differences[i].target,
                                        session->base.turn.error);
    }
    if (status == SENSORHAL_OK)
        status = readout_read(session, &readout);
    for (size_t i = 0; i < plan->count && status == SENSORHAL_OK; i++) {
        if (is_read_back(plan, &plan->differences[i]))
            status = check_written(session, &readout, &plan->differences[i]);
    }
    readout_free(&readout);
    return status;
}

static sensorhal_status write_all(struct restoring *restoring)
{
    sensorhal_status status = SENSORHAL_OK;

    for (enum stage stage = 0; stage < STAGE_ADDRESS && status == SENSORHAL_OK; stage++)
        status = write_stage(restoring, stage);
    if (status == SENSORHAL_OK)
        status = read_all_back(restoring);
    if (status == SENSORHAL_OK)
        status = write_stage(restoring, STAGE_ADDRESS);
    if (status != SENSORHAL_OK)
        error_append(restoring->session.base.turn.error, "; %zu of %zu settings had been written%s",
                     restoring->written, restoring->total,
                     restoring->session.autosaves ? "" : ", and none saved");
    return status;
}

static sensorhal_status save(struct restoring *restoring)
{
    struct mecom_session *const session = &restoring->session;

    session_progress(&session->base, "Saving to flash", 0);

    sensorhal_status status = turn_sleep(&session->base.turn, 0);
    if (status == SENSORHAL_OK)
        status = turn_check_wanted(&session->base.turn);
    if (status == SENSORHAL_OK)
        status = sensorhal_device_act(restoring->moved ? restoring->moved : session->base.device,
                                      BOARD_CHANNEL, SENSORHAL_SAVE, session->base.turn.error);
    if (status != SENSORHAL_OK)
        error_append(session->base.turn.error, "; the settings had been restored");
    return status;
}

sensorhal_status sensorhal_mecom_restore(sensorhal_device *device,
                                         const sensorhal_mecom_backup *backup, uint32_t flags,
                                         sensorhal_progress_fn progress, void *user,
                                         sensorhal_error *error)
{
    const bool with_save = flags & SENSORHAL_MECOM_RESTORE_SAVE;
    struct restoring restoring = {.plan = {backup, .flags = flags}};
    struct mecom_session *const session = &restoring.session;

    if (backup->kind == SENSORHAL_MECOM_INI_EXPORT)
        return FAIL(error, SENSORHAL_E_UNSUPPORTED,
                    "%s is an INI export, whose keys are matched with parameters only by "
                    "inference, so it is compared and never restored",
                    backup->name);
    mecom_session_init(session, device, PRIORITY_WRITE, error);
    session->base.progress = progress;
    session->base.user = user;

    sensorhal_status status = plan_make(session, &restoring.plan);
    if (status == SENSORHAL_OK)
        status = check_plan(&restoring);
    if (status == SENSORHAL_OK && !with_save && restoring.total > 0)
        status = mecom_session_step(session, refuse_autosave, NULL);
    if (status == SENSORHAL_OK)
        status = write_all(&restoring);
    else
        error_append(error, "; nothing was changed");
    if (status == SENSORHAL_OK && with_save)
        status = save(&restoring);
    sensorhal_device_close(restoring.moved);
    plan_free(&restoring.plan);
    return status;
}
