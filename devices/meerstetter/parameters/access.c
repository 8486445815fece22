/* Reading, checking and writing any one parameter. */
#include "devices/meerstetter/parameters/access.h"

#include "devices/meerstetter/driver/conditions.h"
#include "devices/meerstetter/driver/holder.h"
#include "devices/meerstetter/driver/numbering.h"
#include "lib/base/text.h"
#include "lib/device/describe.h"
#include "protocols/mecom/big_data.h"

#include <math.h>

/* The documents' longest array has 1000. A device that never stops sending is cut off here. */
enum { ELEMENTS_MAX = 1 << 20, READ_CHUNK = 1024 };

static sensorhal_status note_target(struct mecom_session *session, const struct target *target,
                                    sensorhal_status status)
{
    if (status != SENSORHAL_OK)
        error_append(session->base.turn.error, " (parameter %s)", target->title);
    return status;
}

sensorhal_status target_blame(struct mecom_session *session, const struct target *target,
                              sensorhal_status status)
{
    if (status != SENSORHAL_OK) {
        error_prefix(session->base.turn.error, "%s: ", target->title);
        turn_blame(&session->base.turn);
    }
    return status;
}

/* Firmware that has gained a value may have put it anywhere among the others. */
static const char *const *labels_here(const struct mecom_session *session,
                                      const struct target *target)
{
    const char *const *const labels = entry_labels(target->entry, &session->edition);
    static const char *const only_off[] = {"off", NULL};

    if (!mecom_is_renumbered(&session->edition, target->entry, &target->meta))
        return labels;
    return label_find(labels, "off") == 0 ? only_off : NULL;
}

void target_choose_instance(struct target *target, uint8_t instance)
{
    target->parameter.instance = instance;
    if (target->entry)
        text_format(target->title, sizeof target->title, "%s:%u", target->entry->name, instance);
    else
        text_format(target->title, sizeof target->title, "%u:%u", target->parameter.id, instance);
}

sensorhal_status target_describe(struct mecom_session *session, const char *text,
                                 struct target *target)
{
    struct mecom_parameter *const parameter = &target->parameter;

    *target = (struct target){.by_name = *text < '0' || *text > '9'};

    sensorhal_status status =
        catalog_resolve(&session->edition, text, &target->entry, &parameter->id,
                        &parameter->instance, session->base.turn.error);
    if (status != SENSORHAL_OK) {
        turn_blame(&session->base.turn);
        return status;
    }

    const struct mecom_entry *const entry = target->entry;
    target_choose_instance(target, parameter->instance);
    status = mecom_learn(&session->base.turn, *parameter, entry, &target->meta);
    if (mecom_refused_with(&session->base.turn, status, MECOM_NO_COMMAND))
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED,
                            "the type of parameter %s is unknown: the device has neither ?VM nor "
                            "?VL, and no table has it for certain",
                            target->title);
    parameter->type = (uint8_t)target->meta.type;
    target->form = entry ? form_of_entry(entry) : (struct form){.unit = ""};
    target->form.type = target->meta.type;
    target->form.big |= target->meta.elements != 1 || target->meta.type == MECOM_LATIN1;
    if (status == SENSORHAL_OK && entry)
        target->form.labels = labels_here(session, target);
    return note_target(session, target, status);
}

sensorhal_status target_resolve(struct mecom_session *session, const char *text,
                                struct target *target)
{
    const sensorhal_status status = target_describe(session, text, target);

    if (status != SENSORHAL_OK)
        return status;
    return note_target(session, target,
                       mecom_borrowed_limits(&session->base.turn, &session->edition, target->entry,
                                             target->parameter.instance, &target->borrowed));
}

bool target_is_established(const struct target *target, double number)
{
    const struct mecom_entry *const entry = target->entry;

    if (!entry || !entry_is_enumerated(entry))
        return true;
    return number >= 0 && number < label_count(target->form.labels);
}

sensorhal_status target_find(struct mecom_session *session, const char *name, int instance,
                             struct target *target)
{
    char text[2 * SENSORHAL_NAME_SIZE];

    text_format(text, sizeof text, "%s:%d", name, instance);
    return target_resolve(session, text, target);
}

struct range target_limits(const struct target *target)
{
    return mecom_told_limits(&target->meta);
}

static sensorhal_status read_big(struct mecom_session *session, const struct target *target,
                                 struct values *values)
{
    sensorhal_status status = SENSORHAL_OK;

    for (bool more = true; more && status == SENSORHAL_OK;) {
        const size_t start = values->count;
        size_t count = 0;

        if (start >= ELEMENTS_MAX)
            return mecom_malformed(&session->base.turn, "?VB");
        if (!values_resize(values, start + READ_CHUNK))
            return FAIL_MEMORY(session->base.turn.error);
        status = mecom_read_elements(&session->base.turn, target->parameter, start,
                                     values->bits + start, READ_CHUNK, &count, &more);
        values->count = start + count;
    }
    for (size_t i = 0; target->form.type == MECOM_LATIN1 && i < values->count; i++) {
        if (values->bits[i] == 0)
            values->count = i;
    }
    return status;
}

sensorhal_status target_read(struct mecom_session *session, const struct target *target,
                             struct values *values)
{
    if (!target->meta.readable)
        return SESSION_FAIL(&session->base, SENSORHAL_E_REFUSED, "parameter %s can only be written",
                            target->title);
    if (!values_resize(values, target->form.big ? 0 : 1))
        return FAIL_MEMORY(session->base.turn.error);
    return note_target(session, target,
                       target->form.big
                           ? read_big(session, target, values)
                           : interface_read(&session->base.turn, target->parameter, values->bits));
}

static sensorhal_status check_length(struct mecom_session *session, const struct target *target,
                                     size_t count)
{
    const bool is_text = target->form.type == MECOM_LATIN1;
    const size_t by_family = session->family->big_data_max * 2 / mecom_digits(target->form.type);
    size_t most = target->meta.elements > 1 ? target->meta.elements : ELEMENTS_MAX;

    if (by_family != 0 && by_family < most)
        most = by_family;
    most = target->form.big ? most - is_text : 1;
    if (count > most)
        return FAIL(session->base.turn.error, SENSORHAL_E_RANGE, "it takes at most %zu %s, not %zu",
                    most, is_text ? "characters" : "elements", count);
    return SENSORHAL_OK;
}

static const char *limit_text(const struct target *target, double limit,
                              char text[SENSORHAL_NUMBER_SIZE])
{
    uint64_t bits;

    return mecom_from_number(target->form.type, limit, &bits)
               ? notation_number(target->form.type, bits, text)
               : sensorhal_number_format(limit, 0, text);
}

/* A setting that any channel can choose to follow keeps to the limits of those that do. */
static sensorhal_status check_followers(struct mecom_session *session,
                                        const struct mecom_condition *condition, uint16_t id,
                                        double number)
{
    const struct mecom_entry *const selector =
        catalog_by_name(&session->edition, condition->selector);
    sensorhal_status status = SENSORHAL_OK;

    for (uint8_t channel = 1; selector && channel <= selector->instances; channel++) {
        int32_t chosen = 0;

        status = interface_read_integer(&session->base.turn, selector->id, channel, &chosen);
        if (mecom_lacks(&session->base.turn, status))
            return SENSORHAL_OK;
        if (status == SENSORHAL_OK && chosen == label_find(selector->labels, condition->value))
            status = mecom_session_check_points(session, id, channel, number);
        if (status != SENSORHAL_OK)
            break;
    }
    return status;
}

sensorhal_status access_check_limits(struct mecom_session *session, uint16_t id, uint8_t instance,
                                     double number)
{
    const struct mecom_entry *const entry = catalog_by_id(&session->edition, id);
    const struct mecom_entry *const original =
        entry && entry->limited_as ? catalog_by_name(&session->edition, entry->limited_as) : NULL;
    const sensorhal_status status = mecom_session_check_points(session, id, instance, number);

    if (status != SENSORHAL_OK || !original)
        return status;
    for (const struct mecom_condition *condition = session->family->conditions;
         condition && condition->setting; condition++) {
        if (condition->instance == instance && text_same(condition->setting, entry->name))
            return check_followers(session, condition, original->id, number);
    }
    return mecom_session_check_points(session, original->id, instance, number);
}

static sensorhal_status check_number(struct mecom_session *session, const struct target *target,
                                     uint64_t bits)
{
    const struct range limits = {fmax(target_limits(target).minimum, target->borrowed.minimum),
                                 fmin(target_limits(target).maximum, target->borrowed.maximum)};
    const double number = mecom_to_number(target->form.type, bits);
    char texts[3][SENSORHAL_NUMBER_SIZE];

    if (number < limits.minimum || number > limits.maximum)
        return FAIL(session->base.turn.error, SENSORHAL_E_RANGE,
                    "%s is out of range: the device takes %s to %s%s%s",
                    notation_number(target->form.type, bits, texts[0]),
                    limit_text(target, limits.minimum, texts[1]),
                    limit_text(target, limits.maximum, texts[2]),
                    target->form.unit[0] != '\0' ? " " : "", target->form.unit);
    return access_check_limits(session, target->parameter.id, target->parameter.instance, number);
}

sensorhal_status target_check(struct mecom_session *session, const struct target *target,
                              const struct values *values)
{
    if (!target->meta.writable)
        return FAIL(session->base.turn.error, SENSORHAL_E_READ_ONLY, "it can only be read");
    if (target->by_name && target->entry->flags & UNPROVEN)
        return FAIL(session->base.turn.error, SENSORHAL_E_READ_ONLY, "it " ONLY_BY_ID,
                    target->entry->id);

    sensorhal_status status = check_length(session, target, values->count);
    for (size_t i = 0; i < values->count && status == SENSORHAL_OK; i++)
        status = check_number(session, target, values->bits[i]);
    return status;
}

/* A parameter that no table has may be a trigger, which must not fire twice. */
static enum effect effect_of(const struct target *target)
{
    const unsigned flags = target->entry ? target->entry->flags : SENSORHAL_MECOM_TRIGGER;

    return flags & ENDS_ONLY || !(flags & (SENSORHAL_MECOM_TRIGGER | SENSORHAL_MECOM_LINK))
               ? EFFECT_REPEATABLE
               : EFFECT_ONCE;
}

sensorhal_status access_check_stored(struct mecom_session *session,
                                     const struct mecom_condition *condition, uint8_t instance)
{
    struct range limits[SENSORHAL_POINTS];

    device_copy_limits(session->base.device, limits);
    return mecom_check_stored(&session->base.turn, device_state(session->base.device), condition,
                              instance, limits);
}

static sensorhal_status check_choice(struct mecom_session *session, const struct target *target,
                                     const struct values *values)
{
    const double number =
        target->form.big ? NAN : mecom_to_number(target->form.type, values->bits[0]);
    sensorhal_status status = SENSORHAL_OK;

    for (const struct mecom_condition *condition = NULL;
         status == SENSORHAL_OK &&
         (condition = mecom_next_checked(session->family, target->entry, number, condition));)
        status = access_check_stored(session, condition, target->parameter.instance);
    return status;
}

/* A read that fails takes nothing away from the acknowledgement. */
static sensorhal_status check_read_back(struct mecom_session *session, const struct target *target,
                                        const struct values *values)
{
    const struct mecom_state *const state = device_state(session->base.device);
    uint64_t bits = 0;
    char texts[2][SENSORHAL_NUMBER_SIZE];

    if (!mecom_is_switch(state, target->entry) ||
        interface_read(&session->base.turn, target->parameter, &bits) != SENSORHAL_OK ||
        bits == values->bits[0])
        return SENSORHAL_OK;
    (void)SESSION_FAIL(&session->base, SENSORHAL_E_UNCONFIRMED,
                       "it was set to %s, but reads back as %s",
                       notation_number(target->form.type, values->bits[0], texts[0]),
                       notation_number(target->form.type, bits, texts[1]));
    mecom_name_parameter_holder(&session->base.turn, state, target->entry);
    return SENSORHAL_E_UNCONFIRMED;
}

sensorhal_status target_write(struct mecom_session *session, const struct target *target,
                              const struct values *values)
{
    sensorhal_status status = target_blame(session, target, target_check(session, target, values));

    if (status == SENSORHAL_OK)
        status = check_choice(session, target, values);
    if (status != SENSORHAL_OK)
        return status;
    if (target->form.big) {
        values->bits[values->count] = 0;
        status = mecom_write_elements(&session->base.turn, target->parameter, values->bits,
                                      values->count + (target->form.type == MECOM_LATIN1));
    } else {
        status = interface_write(&session->base.turn, target->parameter, values->bits[0],
                                 effect_of(target));
        mecom_session_refresh_points(session, target->parameter, status);
        if (status == SENSORHAL_OK)
            status = check_read_back(session, target, values);
    }
    return note_target(session, target, status);
}

static sensorhal_status read_single(struct mecom_session *session, const char *name, int instance,
                                    struct target *target, double *number)
{
    uint64_t bits = 0;
    sensorhal_status status = target_find(session, name, instance, target);

    if (status == SENSORHAL_OK)
        status = note_target(session, target,
                             interface_read(&session->base.turn, target->parameter, &bits));
    *number = status == SENSORHAL_OK ? mecom_to_number(target->form.type, bits) : NAN;
    return status;
}

sensorhal_status access_get(struct mecom_session *session, const char *name, int instance,
                            double *number)
{
    struct target target;

    return read_single(session, name, instance, &target, number);
}

sensorhal_status access_get_label(struct mecom_session *session, const char *name, int instance,
                                  const char **label)
{
    struct target target;
    double number;
    const sensorhal_status status = read_single(session, name, instance, &target, &number);
    const char *const known = label_of(target.form.labels, number);

    *label = known ? known : "unknown";
    return status;
}

static sensorhal_status assign(struct mecom_session *session, const struct assignment *assignment,
                               int instance, bool in_earnest)
{
    struct values values = {0};
    struct target target;
    sensorhal_status status = target_find(session, assignment->name, instance, &target);

    if (status != SENSORHAL_OK)
        return status;
    status = values_from_numbers(target.form.type, &assignment->number, 1, &values,
                                 session->base.turn.error);
    if (status == SENSORHAL_OK)
        status = target_check(session, &target, &values);
    if (target_blame(session, &target, status) == SENSORHAL_OK && in_earnest)
        status = target_write(session, &target, &values);
    values_free(&values);
    return status;
}

sensorhal_status access_set(struct mecom_session *session, const char *name, int instance,
                            double number)
{
    return assign(session, &(struct assignment){name, number}, instance, true);
}

sensorhal_status access_set_all(struct mecom_session *session, const struct assignment *assignments,
                                size_t count, int instance)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        status = assign(session, &assignments[i], instance, false);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        status = assign(session, &assignments[i], instance, true);
        if (status != SENSORHAL_OK && i > 0)
            error_append(session->base.turn.error, "; the %zu before it had been written", i);
    }
    return status;
}

sensorhal_status access_check_channel(struct mecom_session *session, int channel)
{
    char name[SENSORHAL_NAME_SIZE];

    if (channel < FIRST_TEC_CHANNEL || channel >= LASER_CHANNEL ||
        !sensorhal_device_channel_name(session->base.device, channel, name) ||
        !text_after(name, "tec"))
        return SESSION_FAIL(&session->base, SENSORHAL_E_NOT_FOUND, "it has no channel tec%d",
                            channel);
    return SENSORHAL_OK;
}
