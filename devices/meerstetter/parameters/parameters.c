/* The public calls that describe, read and write one parameter. */
#include "devices/meerstetter/driver/conditions.h"
#include "devices/meerstetter/parameters/access.h"
#include "devices/meerstetter/parameters/list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum shape { SHAPE_ANY, SHAPE_SINGLE, SHAPE_ARRAY };

struct request {
    const char *name;
    enum shape shape;      /* What the call can deal with. */
    const char *text;      /* To write: this, */
    const double *numbers; /* or else these. */
    size_t count;
    struct target target;
    struct values values;
};

static sensorhal_status find(struct mecom_session *session, void *context)
{
    struct request *const request = context;
    const struct form *const form = &request->target.form;
    const sensorhal_status status = target_resolve(session, request->name, &request->target);

    if (status != SENSORHAL_OK || request->shape == SHAPE_ANY)
        return status;
    if (form->type == MECOM_LATIN1 || form->big != (request->shape == SHAPE_ARRAY))
        return SESSION_FAIL(&session->base, SENSORHAL_E_INVALID, "parameter %s is %s",
                            request->target.title,
                            form->type == MECOM_LATIN1 ? "a text"
                            : form->big                ? "an array"
                                                       : "a single number");
    return SENSORHAL_OK;
}

static sensorhal_status fetch(struct mecom_session *session, void *context)
{
    struct request *const request = context;
    const sensorhal_status status = find(session, request);

    return status == SENSORHAL_OK ? target_read(session, &request->target, &request->values)
                                  : status;
}

static sensorhal_status store(struct mecom_session *session, void *context)
{
    struct request *const request = context;
    const struct target *const target = &request->target;
    sensorhal_error *const error = session->base.turn.error;
    sensorhal_status status = find(session, request);

    if (status != SENSORHAL_OK)
        return status;
    status = request->text ? notation_parse(&target->form, STYLE_PLAIN, request->text,
                                            &request->values, error)
                           : values_from_numbers(target->form.type, request->numbers,
                                                 request->count, &request->values, error);
    if (status == SENSORHAL_E_INVALID && target->entry && entry_is_enumerated(target->entry) &&
        (!target->form.labels || target->entry->flags & UNSETTLED))
        error_append(error, "; what its%s values mean on this firmware is not established",
                     target->form.labels ? " other" : "");
    return status == SENSORHAL_OK ? target_write(session, target, &request->values)
                                  : target_blame(session, target, status);
}

static sensorhal_status change(sensorhal_device *device, struct request *request,
                               sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_WRITE, error);

    const sensorhal_status status = mecom_session_step(&session, store, request);
    values_free(&request->values);
    return status;
}

sensorhal_status sensorhal_mecom_describe(sensorhal_device *device, const char *name,
                                          sensorhal_mecom_parameter *parameter,
                                          sensorhal_error *error)
{
    struct request request = {.name = name};
    const struct target *const target = &request.target;
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);

    const sensorhal_status status = mecom_session_step(&session, find, &request);
    if (status != SENSORHAL_OK)
        return status;
    entry_describe(target->entry, parameter);
    parameter->id = target->parameter.id;
    parameter->instance = target->parameter.instance;
    parameter->type = (int32_t)target->form.type;
    parameter->flags &= ~(uint32_t)CONTROL;
    parameter->flags |= (target->meta.readable ? SENSORHAL_MECOM_READABLE : 0U) |
                        (target->meta.writable ? SENSORHAL_MECOM_WRITABLE : 0U) |
                        (target->form.big ? SENSORHAL_MECOM_BIG : 0U);
    parameter->labels = target->form.labels;
    parameter->instances = target->meta.instances;
    parameter->elements = target->meta.elements;
    parameter->minimum = target_limits(target).minimum;
    parameter->maximum = target_limits(target).maximum;
    return SENSORHAL_OK;
}

struct caveat_request {
    const char *name;
    char *text;
};

static sensorhal_status find_caveat(struct mecom_session *session, void *context)
{
    const struct caveat_request *const request = context;
    struct target target;

    if (!request->name) {
        edition_caveat(session->family, &session->edition, request->text, SENSORHAL_CAVEAT_SIZE);
        return SENSORHAL_OK;
    }

    const sensorhal_status status = target_resolve(session, request->name, &target);
    return status != SENSORHAL_OK
               ? status
               : mecom_find_caveat(&session->base.turn, device_state(session->base.device),
                                   target.parameter, request->text, SENSORHAL_CAVEAT_SIZE);
}

sensorhal_status sensorhal_mecom_read_caveat(sensorhal_device *device, const char *name,
                                             char text[SENSORHAL_CAVEAT_SIZE],
                                             sensorhal_error *error)
{
    struct mecom_session session;

    *text = '\0';
    mecom_session_init(&session, device, PRIORITY_READ, error);
    return mecom_session_step(&session, find_caveat, &(struct caveat_request){name, text});
}

sensorhal_status sensorhal_mecom_get(sensorhal_device *device, const char *name, double *value,
                                     sensorhal_error *error)
{
    struct request request = {name, .shape = SHAPE_SINGLE};
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);

    sensorhal_status status = mecom_session_step(&session, fetch, &request);
    if (status == SENSORHAL_OK && !values_are_finite(request.target.form.type, &request.values))
        status = SESSION_FAIL(&session.base, SENSORHAL_E_QUALITY,
                              "parameter %s has no usable value", request.target.title);
    *value = status == SENSORHAL_OK
                 ? mecom_to_number(request.target.form.type, request.values.bits[0])
                 : NAN;
    values_free(&request.values);
    return status;
}

sensorhal_status sensorhal_mecom_get_array(sensorhal_device *device, const char *name,
                                           double *values, size_t capacity, size_t *count,
                                           sensorhal_error *error)
{
    struct request request = {name, .shape = SHAPE_ARRAY};
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);

    sensorhal_status status = mecom_session_step(&session, fetch, &request);
    *count = status == SENSORHAL_OK ? request.values.count : 0;
    if (*count > capacity)
        status = SESSION_FAIL(&session.base, SENSORHAL_E_RANGE,
                              "parameter %s has %zu elements, and there is room for %zu",
                              request.target.title, *count, capacity);
    for (size_t i = 0; i < *count && status == SENSORHAL_OK; i++)
        values[i] = mecom_to_number(request.target.form.type, request.values.bits[i]);
    values_free(&request.values);
    return status;
}

sensorhal_status sensorhal_mecom_get_text(sensorhal_device *device, const char *name, char *text,
                                          size_t size, size_t *length, sensorhal_error *error)
{
    struct request request = {.name = name};
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);

    sensorhal_status status = mecom_session_step(&session, fetch, &request);
    char *const whole = status == SENSORHAL_OK
                            ? notation_format(&request.target.form, STYLE_PLAIN, &request.values)
                            : NULL;
    const size_t needed = whole ? strlen(whole) : 0;

    if (size > 0)
        *text = '\0';
    if (whole && needed < size)
        memcpy(text, whole, needed + 1);
    else if (whole)
        status = SESSION_FAIL(&session.base, SENSORHAL_E_RANGE,
                              "parameter %s takes %zu bytes as text, and there is room for %zu",
                              request.target.title, needed + 1, size);
    else if (status == SENSORHAL_OK)
        status = FAIL_MEMORY(error);
    if (length)
        *length = needed;
    free(whole);
    values_free(&request.values);
    return status;
}

sensorhal_status sensorhal_mecom_set(sensorhal_device *device, const char *name, double value,
                                     sensorhal_error *error)
{
    return change(device, &(struct request){name, SHAPE_SINGLE, .numbers = &value, .count = 1},
                  error);
}

sensorhal_status sensorhal_mecom_set_array(sensorhal_device *device, const char *name,
                                           const double *values, size_t count,
                                           sensorhal_error *error)
{
    return change(device, &(struct request){name, SHAPE_ARRAY, .numbers = values, .count = count},
                  error);
}

sensorhal_status sensorhal_mecom_set_text(sensorhal_device *device, const char *name,
                                          const char *text, sensorhal_error *error)
{
    if (!text)
        return FAIL(error, SENSORHAL_E_INVALID, "a value is missing");
    return change(device, &(struct request){name, .text = text}, error);
}
