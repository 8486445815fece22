/* Comparing a device with a backup. */
#include "devices/mecom/calls/plan.h"

#include "lib/text.h"

#include <stdlib.h>
#include <string.h>

struct comparison {
    const struct plan *plan;
    struct difference difference;
    bool differs;
};

static sensorhal_status decide(struct difference *difference, sensorhal_mecom_verdict verdict,
                               const char *reason)
{
    difference->verdict = verdict;
    text_copy(difference->reason, sizeof difference->reason, reason);
    return SENSORHAL_OK;
}

/*
 * Where firmware or model numbers the values in another way, only a value's name carries over.
 * Returns the text to read for this device, or NULL if there is none.
 */
static const char *translate(const struct backup_setting *setting, const struct mecom_entry *here)
{
    const char *label = setting->value;
    double number;

    if (here->labels == setting->entry->labels)
        return setting->value;
    if (sensorhal_number_parse(setting->value, &number, NULL) == SENSORHAL_OK)
        label = label_of(setting->entry->labels, number);
    return label && label_find(here->labels, label) >= 0 ? label : NULL;
}

static bool starts_with(const char *label, const char *start)
{
    return label && text_after(label, start);
}

/* What a pin with this function can do to the device, as a parameter's flags. */
static unsigned flags_of_function(const char *label)
{
    if (starts_with(label, "enable") || starts_with(label, "table_start") ||
        starts_with(label, "pulse") || starts_with(label, "zero_current"))
        return SENSORHAL_MECOM_OUTPUT;
    return starts_with(label, "address") ? SENSORHAL_MECOM_LINK : 0;
}

/* Any setting of such a pin may act as a signal on it, be it the present function or the new. */
static sensorhal_status find_pin_flags(struct errand *errand, const struct difference *difference,
                                       unsigned *flags)
{
    const struct target *const target = &difference->target;
    const char *function;
    const sensorhal_status status =
        access_get_label(errand, "gpio_function", target->parameter.instance, &function);

    *flags |= flags_of_function(function);
    if (text_same(target->entry->name, "gpio_function"))
        *flags |= flags_of_function(label_of(
            target->form.labels, mecom_to_number(target->form.type, difference->wanted.bits[0])));
    return status;
}

/* The restart that ends an error, such as an emergency stop, brings the saved outputs back. */
static sensorhal_status find_restart_flags(struct errand *errand, unsigned *flags)
{
    double error_number = 0;
    const sensorhal_status status = access_get(errand, "error_number", 1, &error_number);

    *flags |= error_number != 0 ? SENSORHAL_MECOM_OUTPUT : 0U;
    return status;
}

static bool switches_off(const sensorhal_mecom_backup *backup, int channel)
{
    for (size_t i = 0; i < backup->count; i++) {
        const struct backup_setting *const setting = &backup->settings[i];

        if (text_same(setting->entry->name, "tec_enable") && setting->instance == channel)
            return text_same(setting->value, "off") || text_same(setting->value, "0");
    }
    return false;
}

/* Another operating mode can make an output that is off follow a channel that stays on. */
static sensorhal_status find_live_channel(struct errand *errand, const struct plan *plan,
                                          bool *live)
{
    sensorhal_status status = SENSORHAL_OK;

    for (int channel = 1;
         status == SENSORHAL_OK && !*live && access_check_channel(errand, channel) == SENSORHAL_OK;
         channel++) {
        double enable = 0;

        status = access_get(errand, "tec_enable", channel, &enable);
        *live = enable != 0 && !switches_off(plan->backup, channel);
    }
    return status;
}

static sensorhal_status judge(struct errand *errand, const struct plan *plan,
                              struct difference *difference)
{
    const sensorhal_identity *const origin = &plan->backup->identity;
    const bool same_hardware = text_same(origin->model, errand->identity.model) &&
                               text_same(origin->serial, errand->identity.serial);
    unsigned flags = difference->target.entry->flags;
    bool couples = false;
    sensorhal_status status = SENSORHAL_OK;

    if (flags & OF_PIN)
        status = find_pin_flags(errand, difference, &flags);
    else if (text_same(difference->target.entry->name, "error_restart_delay"))
        status = find_restart_flags(errand, &flags);
    else if (text_same(difference->target.entry->name, "operating_mode"))
        status = find_live_channel(errand, plan, &couples);
    if (status != SENSORHAL_OK)
        return status;
    if (couples)
        return decide(difference, SENSORHAL_MECOM_KEEP,
                      "it could switch an output on, while a channel is on");
    difference->is_link = flags & SENSORHAL_MECOM_LINK;
    if (flags & SENSORHAL_MECOM_OUTPUT && (flags & OF_PIN || difference->wanted.bits[0] != 0))
        return decide(difference, SENSORHAL_MECOM_KEEP, "it could switch an output on");
    if (difference->is_link && !(plan->flags & SENSORHAL_MECOM_RESTORE_LINK))
        return decide(difference, SENSORHAL_MECOM_KEEP, "it decides how the device is reached");
    if (flags & SENSORHAL_MECOM_CALIBRATION && !same_hardware &&
        !(plan->flags & SENSORHAL_MECOM_RESTORE_CALIBRATION))
        return decide(difference, SENSORHAL_MECOM_KEEP, "it is another device's calibration");
    if (target_check(errand, &difference->target, &difference->wanted) != SENSORHAL_OK)
        return decide(difference, SENSORHAL_MECOM_REFUSE, errand->turn.error->message);
    return decide(difference, SENSORHAL_MECOM_WRITE, "");
}

static sensorhal_status compare_one(struct errand *errand, void *context)
{
    struct comparison *const comparison = context;
    struct difference *const difference = &comparison->difference;
    const struct backup_setting *const setting = difference->setting;
    struct target *const target = &difference->target;
    sensorhal_status status = target_find(errand, setting->entry->name, setting->instance, target);

    comparison->differs = true;
    if (status == SENSORHAL_OK)
        status = target_read(errand, target, &difference->present);
    if (status == SENSORHAL_E_NOT_FOUND || status == SENSORHAL_E_UNSUPPORTED)
        return decide(difference, SENSORHAL_MECOM_ABSENT, "this device lacks it");
    if (status != SENSORHAL_OK)
        return status;

    const char *const text = translate(setting, target->entry);
    if (!text)
        return decide(difference, SENSORHAL_MECOM_KEEP,
                      "this model or firmware has other values for it");
    status =
        notation_parse(&target->form, STYLE_EXACT, text, &difference->wanted, errand->turn.error);
    if (status != SENSORHAL_OK)
        return decide(difference, SENSORHAL_MECOM_REFUSE, errand->turn.error->message);
    comparison->differs =
        !values_agree(target->form.type, &difference->wanted, &difference->present, 0);
    return comparison->differs ? judge(errand, comparison->plan, difference) : SENSORHAL_OK;
}

static void free_difference(struct difference *difference)
{
    values_free(&difference->wanted);
    values_free(&difference->present);
}

sensorhal_status plan_make(struct errand *errand, struct plan *plan)
{
    const sensorhal_mecom_backup *const backup = plan->backup;
    const uint32_t known = SENSORHAL_MECOM_RESTORE_SAVE | SENSORHAL_MECOM_RESTORE_LINK |
                           SENSORHAL_MECOM_RESTORE_CALIBRATION;

    if (plan->flags & ~known)
        return FAIL(errand->turn.error, SENSORHAL_E_INVALID, "a restore has no flag 0x%X",
                    (unsigned)(plan->flags & ~known));

    sensorhal_status status = errand_step(errand, NULL, NULL);
    if (status != SENSORHAL_OK)
        return status;
    if (errand->family != backup->family)
        return ERRAND_FAIL(errand, SENSORHAL_E_REFUSED,
                           "%s is from a %s, which is of another family than this %s", backup->name,
                           backup->identity.model, errand->identity.model);
    plan->differences = calloc(backup->count + 1, sizeof *plan->differences);
    if (!plan->differences)
        return FAIL_MEMORY(errand->turn.error);
    for (size_t i = 0; i < backup->count && status == SENSORHAL_OK; i++) {
        struct comparison comparison = {plan, .difference.setting = &backup->settings[i]};

        errand_progress(errand, "Comparing the settings", (double)i / (double)backup->count);
        status = errand_step(errand, compare_one, &comparison);
        if (status == SENSORHAL_OK && comparison.differs)
            plan->differences[plan->count++] = comparison.difference;
        else
            free_difference(&comparison.difference);
    }
    return status;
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
    char *const present =
        difference->verdict == SENSORHAL_MECOM_ABSENT
            ? strdup("")
            : notation_format(&difference->target.form, STYLE_EXACT, &difference->present);

    if (!present)
        return FAIL_MEMORY(error);
    differs(
        &(sensorhal_mecom_difference){
            .name = setting->entry->name,
            .unit = setting->entry->unit,
            .in_backup = setting->value,
            .on_device = present,
            .reason = difference->reason,
            .id = setting->entry->id,
            .instance = setting->instance,
            .line = (int32_t)setting->line,
            .verdict = (int32_t)difference->verdict,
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
    struct errand errand;

    errand_init(&errand, device, PRIORITY_READ, error);
    errand.progress = progress;
    errand.user = user;

    sensorhal_status status = plan_make(&errand, &plan);
    for (size_t i = 0; i < plan.count && status == SENSORHAL_OK; i++)
        status = tell(&plan.differences[i], differs, user, error);
    plan_free(&plan);
    return status;
}
