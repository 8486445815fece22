/* Comparing a device with a backup. */
#include "devices/meerstetter/backup/plan.h"

#include "devices/meerstetter/backup/judge.h"
#include "devices/meerstetter/backup/readout.h"
#include "lib/base/text.h"

#include <stdlib.h>
#include <string.h>

struct comparison {
    const struct plan *plan;
    struct difference difference;
    bool differs;
    bool needs_judgement;
};

static sensorhal_status leave_out(struct difference *difference, const char *reason)
{
    difference->uncompared = true;
    return difference_decide(difference, SENSORHAL_MECOM_KEEP, reason);
}

/*
 * Where firmware or model numbers the values in another way, only a value's name carries over.
 * Returns the text to read for this device, or NULL if there is none.
 */
static const char *translate(const struct mecom_session *session, const struct plan *plan,
                             const struct difference *difference)
{
    const struct backup_setting *const setting = difference->setting;
    const struct target *const target = &difference->target;
    const struct edition *const origin = &plan->backup->edition;
    const bool was_known = !origin->unsettled && !origin->newer;
    const char *label = setting->value;
    double number;

    if (!entry_is_enumerated(setting->entry))
        return setting->value;
    if (sensorhal_number_parse(setting->value, &number, NULL) == SENSORHAL_OK)
        label = origin->newer ? NULL : label_of(entry_labels(setting->entry, origin), number);
    if (label)
        return label_find(target->form.labels, label) >= 0 ? label : NULL;
    if (plan->same_hardware && origin->version == session->edition.version)
        return setting->value;
    return was_known && !session->edition.unsettled && setting->entry == target->entry
               ? setting->value
               : NULL;
}

static sensorhal_status note_absence(struct difference *difference)
{
    return difference_decide(difference, SENSORHAL_MECOM_ABSENT, "this device lacks it");
}

/* For a setting that has been read. No I/O. */
static sensorhal_status compare_values(struct mecom_session *session, struct comparison *comparison)
{
    /* The vendor's programs may print a float with fewer digits than it has. */
    static const double export_tolerance = 1e-6;
    const struct plan *const plan = comparison->plan;
    struct difference *const difference = &comparison->difference;
    const struct backup_setting *const setting = difference->setting;
    const struct target *const target = &difference->target;

    if (setting->left_out)
        return leave_out(difference, setting->left_out);

    const char *const text = translate(session, plan, difference);
    if (!text)
        return leave_out(
            difference,
            plan->backup->edition.unsettled
                ? "its meaning depends on the firmware's edition, which the backup does not tell"
            : entry_is_enumerated(target->entry) && target->form.labels != target->entry->labels
                ? NOT_ESTABLISHED
                : "this model or firmware has other values for it");
    if (notation_parse(&target->form, STYLE_EXACT, text, &difference->wanted,
                       session->base.turn.error) != SENSORHAL_OK) {
        values_free(&difference->wanted);
        return difference_decide(difference, SENSORHAL_MECOM_REFUSE,
                                 session->base.turn.error->message);
    }
    comparison->differs =
        !values_agree(target->form.type, &difference->wanted, &difference->present,
                      plan->backup->kind == SENSORHAL_MECOM_OWN_BACKUP ? 0 : export_tolerance);
    comparison->needs_judgement = comparison->differs;
    return SENSORHAL_OK;
}

static sensorhal_status compare_one(struct mecom_session *session, void *context)
{
    struct comparison *const comparison = context;
    struct difference *const difference = &comparison->difference;
    const struct backup_setting *const setting = difference->setting;
    sensorhal_status status =
        target_find(session, setting->entry->name, setting->instance, &difference->target);

    if (status == SENSORHAL_OK)
        status = target_read(session, &difference->target, &difference->present);
    if (status == SENSORHAL_E_UNSUPPORTED && mecom_lacks(&session->base.turn, status))
        return leave_out(difference, "it has no CANopen object; use the serial port");
    if (status == SENSORHAL_E_NOT_FOUND || status == SENSORHAL_E_UNSUPPORTED)
        return note_absence(difference);
    if (status == SENSORHAL_OK)
        status = compare_values(session, comparison);
    return status == SENSORHAL_OK && comparison->needs_judgement
               ? judge_difference(session, comparison->plan, difference)
               : status;
}

static void free_difference(struct difference *difference)
{
    values_free(&difference->wanted);
    values_free(&difference->present);
}

/* What may be written is asked for once more, since each instance has limits of its own. */
static sensorhal_status compare(struct mecom_session *session, const struct readout *readout,
                                struct comparison *comparison)
{
    const struct comparison blank = *comparison;
    struct difference *const difference = &comparison->difference;
    const struct backup_setting *const setting = difference->setting;

    if (!setting->entry)
        return leave_out(difference, setting->left_out);

    const struct readout_item *const item =
        readout_find(readout, setting->entry->name, setting->instance);
    if (item) {
        difference->target = item->target;
        if (item->state == ITEM_ABSENT)
            return note_absence(difference);

        sensorhal_status status =
            readout_values(item, &difference->present, session->base.turn.error);
        if (status == SENSORHAL_OK)
            status = compare_values(session, comparison);
        if (!comparison->needs_judgement)
            return status;
        free_difference(difference);
        *comparison = blank;
    }
    return mecom_session_step(session, compare_one, comparison);
}

static sensorhal_status compare_all(struct mecom_session *session, struct plan *plan)
{
    static const char step[] = "Comparing the settings";
    const sensorhal_mecom_backup *const backup = plan->backup;
    struct readout readout = {0};
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < backup->count && status == SENSORHAL_OK; i++) {
        if (!readout.lacks_metadata)
            session_progress(&session->base, step, (double)i / (double)backup->count);
        if (backup->settings[i].entry)
            status = readout_add_parameter(session, &readout, backup->settings[i].entry->name);
    }
    if (status == SENSORHAL_OK)
        status = readout_read(session, &readout);
    for (size_t i = 0; i < backup->count && status == SENSORHAL_OK; i++) {
        struct comparison comparison = {plan, .difference.setting = &backup->settings[i],
                                        .differs = true};

        if (readout.lacks_metadata)
            session_progress(&session->base, step, (double)i / (double)backup->count);
        status = compare(session, &readout, &comparison);
        if (status == SENSORHAL_OK && comparison.differs)
            plan->differences[plan->count++] = comparison.difference;
        else
            free_difference(&comparison.difference);
    }
    readout_free(&readout);
    return status;
}

sensorhal_status plan_make(struct mecom_session *session, struct plan *plan)
{
    const sensorhal_mecom_backup *const backup = plan->backup;
    const uint32_t known = SENSORHAL_MECOM_RESTORE_SAVE | SENSORHAL_MECOM_RESTORE_LINK |
                           SENSORHAL_MECOM_RESTORE_CALIBRATION | SENSORHAL_MECOM_RESTORE_LICENSE;

    if (plan->flags & ~known)
        return FAIL(session->base.turn.error, SENSORHAL_E_INVALID, "a restore has no flag 0x%X",
                    (unsigned)(plan->flags & ~known));

    sensorhal_status status = mecom_session_step(session, NULL, NULL);
    if (status != SENSORHAL_OK)
        return status;
    if (session->family != backup->family)
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED,
                            "%s is from a %s, which is of another family than this %s",
                            backup->name, backup->identity.model, session->base.identity.model);
    plan->same_hardware = text_same(backup->identity.model, session->base.identity.model) &&
                          text_same(backup->identity.serial, session->base.identity.serial);
    plan->differences = calloc(backup->count + 1, sizeof *plan->differences);
    if (!plan->differences)
        return FAIL_MEMORY(session->base.turn.error);
    status = compare_all(session, plan);
    return status == SENSORHAL_OK ? mecom_session_step(session, judge_choices, plan) : status;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        free_difference(&plan->differences[i]);
    free(plan->differences);
}

static sensorhal_status tell(const struct difference *difference,
                             sensorhal_mecom_difference_fn differs, void *user,
                             sensorhal_error *error)
{
    const struct backup_setting *const setting = difference->setting;
    const struct mecom_entry *const entry = setting->entry;
    const struct form *const form = &difference->target.form;
    char *const present = difference->verdict == SENSORHAL_MECOM_ABSENT || !entry
                              ? strdup("")
                              : notation_format(form, STYLE_EXACT, &difference->present);
    /* A bare number is shown with the name that it has on this device. */
    const char *const label =
        difference->wanted.count == 1
            ? label_of(form->labels, mecom_to_number(form->type, difference->wanted.bits[0]))
            : NULL;

    if (!present)
        return FAIL_MEMORY(error);
    differs(
        &(sensorhal_mecom_difference){
            .name = entry ? entry->name : setting->key,
            .unit = entry ? entry->unit : "",
            .in_backup = label ? label : setting->value,
            .on_device = present,
            .reason = difference->reason,
            .id = entry ? entry->id : 0,
            .instance = setting->instance,
            .line = (int32_t)setting->line,
            .verdict = (int32_t)difference->verdict,
            .flags = difference->uncompared ? SENSORHAL_MECOM_LEFT_OUT : 0U,
        },
        user);
    free(present);
    return SENSORHAL_OK;
}

sensorhal_status sensorhal_mecom_compare(sensorhal_device *device,
                                         const sensorhal_mecom_backup *backup, uint32_t flags,
                                         sensorhal_mecom_difference_fn differs,
                                         sensorhal_progress_fn progress, void *user,
                                         sensorhal_error *error)
{
    struct plan plan = {backup, .flags = flags};
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);
    session.base.progress = progress;
    session.base.user = user;

    sensorhal_status status = plan_make(&session, &plan);
    for (size_t i = 0; i < plan.count && status == SENSORHAL_OK; i++)
        status = tell(&plan.differences[i], differs, user, error);
    plan_free(&plan);
    return status;
}
