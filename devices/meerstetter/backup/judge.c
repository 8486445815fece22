/* What a restore may do about a setting that differs. */
#include "devices/meerstetter/backup/judge.h"

#include "devices/meerstetter/backup/plan.h"
#include "devices/meerstetter/backup/settings.h"
#include "devices/meerstetter/driver/conditions.h"
#include "lib/base/text.h"

#include <math.h>

enum danger {
    STARTS = 1 << 0,       /* It could start an output, or restart the device. */
    STARTS_IF_ON = 1 << 1, /* It could, since an output is enabled and stays so. */
    MOVES = 1 << 2,        /* It could change how the device is reached. */
    UNKNOWN_PIN = 1 << 3,
};

sensorhal_status difference_decide(struct difference *difference, sensorhal_mecom_verdict verdict,
                                   const char *reason)
{
    difference->verdict = verdict;
    text_copy(difference->reason, sizeof difference->reason, reason);
    return SENSORHAL_OK;
}

static double wanted_number(const struct difference *difference)
{
    const struct form *const form = &difference->target.form;

    return form->big ? NAN : mecom_to_number(form->type, difference->wanted.bits[0]);
}

static unsigned dangers_of_function(const struct target *function, double number)
{
    if (!target_is_established(function, number))
        return UNKNOWN_PIN;
    return (entry_marks(function->entry->starting, number) ? STARTS : 0U) |
           (entry_marks(function->entry->addressing, number) ? MOVES : 0U);
}

/* Any setting of such a pin may act as a signal on it, be it the present function or the new. */
static sensorhal_status find_pin_dangers(struct mecom_session *session,
                                         const struct difference *difference, unsigned *dangers)
{
    const struct target *const target = &difference->target;
    struct values present = {0};
    struct target function;
    sensorhal_status status =
        target_find(session, "gpio_function", target->parameter.instance, &function);

    if (status == SENSORHAL_OK)
        status = target_read(session, &function, &present);
    if (status == SENSORHAL_OK)
        *dangers |=
            dangers_of_function(&function, mecom_to_number(function.form.type, present.bits[0]));
    if (status == SENSORHAL_OK && target->entry == function.entry)
        *dangers |= dangers_of_function(&function, wanted_number(difference));
    values_free(&present);
    return status;
}

/* The restart that ends an error, such as an emergency stop, brings the saved outputs back. */
static sensorhal_status find_restart_dangers(struct mecom_session *session, unsigned *dangers)
{
    double error_number = 0;
    const sensorhal_status status = access_get(session, "error_number", 1, &error_number);

    *dangers |= error_number != 0 ? STARTS : 0U;
    return status;
}

static bool switches_off(const sensorhal_mecom_backup *backup, const char *enable, uint8_t instance)
{
    const struct backup_setting *const setting = backup_find(backup, enable, instance);

    return setting && !setting->left_out &&
           (text_same(setting->value, "off") || text_same(setting->value, "0"));
}

static sensorhal_status find_live_dangers(struct mecom_session *session, const struct plan *plan,
                                          const char *enable, unsigned *dangers)
{
    sensorhal_status status = SENSORHAL_OK;

    for (uint8_t instance = 1; status == SENSORHAL_OK && instance < SENSORHAL_CHANNELS;
         instance++) {
        double value = 0;

        status = access_get(session, enable, instance, &value);
        if (status == SENSORHAL_OK && value != 0 && !switches_off(plan->backup, enable, instance))
            *dangers |= STARTS_IF_ON;
    }
    return mecom_lacks(&session->base.turn, status) ? SENSORHAL_OK : status;
}

static sensorhal_status find_dangers(struct mecom_session *session, const struct plan *plan,
                                     const struct difference *difference, unsigned *dangers)
{
    const struct mecom_entry *const entry = difference->target.entry;

    *dangers =
        (entry->flags & SENSORHAL_MECOM_LINK ? MOVES : 0U) |
        (entry->flags & SENSORHAL_MECOM_OUTPUT && wanted_number(difference) != 0 ? STARTS : 0U);
    if (entry->flags & OF_PIN)
        return find_pin_dangers(session, difference, dangers);
    if (text_same(entry->name, "error_restart_delay"))
        return find_restart_dangers(session, dangers);
    if (entry->only_with && entry_marks(entry->starting, wanted_number(difference)))
        return find_live_dangers(session, plan, entry->only_with, dangers);
    return SENSORHAL_OK;
}

/* Returns why a setting is left as it is, or NULL. */
static const char *reason_to_keep(const struct plan *plan, unsigned flags, unsigned dangers)
{
    if (dangers & STARTS_IF_ON)
        return "it could switch an output on, while a channel is on";
    if (dangers & STARTS)
        return "it could switch an output on";
    if (flags & UNPROVEN)
        return "it is not established for this family";
    if (dangers & UNKNOWN_PIN)
        return "what the pin does on this firmware is not established";
    if (dangers & MOVES && !(plan->flags & SENSORHAL_MECOM_RESTORE_LINK))
        return "it decides how the device is reached";
    if (flags & SENSORHAL_MECOM_LICENSE && !plan->same_hardware)
        return "it is another device's license key";
    if (flags & SENSORHAL_MECOM_LICENSE && !(plan->flags & SENSORHAL_MECOM_RESTORE_LICENSE))
        return "it is a license key";
    if (flags & SENSORHAL_MECOM_CALIBRATION && !plan->same_hardware &&
        !(plan->flags & SENSORHAL_MECOM_RESTORE_CALIBRATION))
        return "it is another device's calibration";
    return NULL;
}

sensorhal_status judge_difference(struct mecom_session *session, const struct plan *plan,
                                  struct difference *difference)
{
    const struct target *const target = &difference->target;
    unsigned dangers = 0;
    const sensorhal_status status = find_dangers(session, plan, difference, &dangers);
    const char *const reason = reason_to_keep(plan, target->entry->flags, dangers);
    /* Old firmware's nameless numbers only get here from the same span of versions. */
    const bool is_known = target_is_established(target, wanted_number(difference)) ||
                          (target->entry->flags & NAMELESS && !session->edition.unsettled);

    if (status != SENSORHAL_OK)
        return status;
    difference->is_link = dangers & MOVES;
    if (reason)
        return difference_decide(difference, SENSORHAL_MECOM_KEEP, reason);
    if (target_check(session, target, &difference->wanted) != SENSORHAL_OK)
        return difference_decide(difference, SENSORHAL_MECOM_REFUSE,
                                 session->base.turn.error->message);
    return is_known ? difference_decide(difference, SENSORHAL_MECOM_WRITE, "")
                    : difference_decide(difference, SENSORHAL_MECOM_KEEP, NOT_ESTABLISHED);
}

const struct mecom_condition *difference_next_checked(const struct mecom_family *family,
                                                      const struct difference *difference,
                                                      const struct mecom_condition *previous)
{
    return difference->verdict == SENSORHAL_MECOM_WRITE
               ? mecom_next_checked(family, difference->target.entry, wanted_number(difference),
                                    previous)
               : NULL;
}

/* What a restore writes has been checked already. An empty array is no better than none. */
static bool is_replaced(const struct plan *plan, const char *name)
{
    for (size_t i = 0; i < plan->count; i++) {
        const struct difference *const difference = &plan->differences[i];

        if (difference->verdict == SENSORHAL_MECOM_WRITE && difference->wanted.count > 0 &&
            text_same(difference->target.entry->name, name))
            return true;
    }
    return false;
}

sensorhal_status judge_choices(struct mecom_session *session, void *context)
{
    const struct plan *const plan = context;

    for (size_t i = 0; i < plan->count; i++) {
        struct difference *const difference = &plan->differences[i];

        for (const struct mecom_condition *condition = NULL;
             (condition = difference_next_checked(session->family, difference, condition));) {
            const sensorhal_status status =
                is_replaced(plan, condition->setting)
                    ? SENSORHAL_OK
                    : access_check_stored(session, condition, difference->setting->instance);

            if (status == SENSORHAL_E_RANGE || status == SENSORHAL_E_REFUSED)
                difference_decide(difference, SENSORHAL_MECOM_REFUSE,
                                  "what it would follow is missing, or is outside the limits");
            else if (status != SENSORHAL_OK)
                return status;
        }
    }
    return SENSORHAL_OK;
}
