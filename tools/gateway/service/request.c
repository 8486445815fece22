/* A service client's frame, from its arrival to the log. */
#include "tools/gateway/service/request.h"

#include "tools/gateway/shared/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

bool service_request_only_reads(const struct service_request *request)
{
    return request->frame.kind == SENSORHAL_FRAME_READ;
}

bool service_request_is_stop(const struct service_request *request)
{
    return request->frame.kind == SENSORHAL_FRAME_STOP ||
           (request->frame.kind == SENSORHAL_FRAME_CHANGE &&
            request->frame.flags & SENSORHAL_FRAME_URGENT);
}

/* Runs in the bus's thread. The loop may free the request as soon as it sees `ended`. */
static void take_answer(sensorhal_status status, const sensorhal_error *error,
                        const uint8_t *answer, size_t size, void *user)
{
    struct service_request *const request = user;
    const int doorbell = request->context->doorbell;

    request->outcome = *error;
    request->outcome.status = (int32_t)status;
    request->answer_size = size;
    memcpy(request->answer, answer, size);
    atomic_store(&request->ended, true);
    eventfd_write(doorbell, 1);
}

static void refuse(struct service_request *request)
{
    request->answer_size = sensorhal_frame_refuse(
        &request->frame, (sensorhal_status)request->outcome.status, request->answer);
    atomic_store(&request->ended, true);
}

static sensorhal_status submit(struct service_request *request, sensorhal_access access)
{
    struct service_context *const context = request->context;

    if (access != SENSORHAL_ACCESS_WRITE && !service_request_only_reads(request) &&
        request->frame.kind != SENSORHAL_FRAME_BARRED)
        return gateway_fail(&request->outcome, SENSORHAL_E_READ_ONLY,
                            "it is not known only to read, and the client is not listed under "
                            "\"allow_service\" in the rig file");
    /* What comes after a stop must not be dated before it. */
    if (service_request_is_stop(request))
        arrivals_look(context->arrivals);
    return sensorhal_poller_forward(context->poller, context->bus, &request->frame, take_answer,
                                    request, &request->outcome);
}

void service_request_begin(struct service_request *request, sensorhal_access access)
{
    request->is_under_way = submit(request, access) == SENSORHAL_OK;
    if (request->is_under_way)
        request->context->under_way++;
    else
        refuse(request);
}

void service_request_withdraw(struct service_request *request, const char *reason)
{
    struct service_context *const context = request->context;

    if (service_request_is_stop(request) && request->is_under_way)
        return;
    if (atomic_load(&request->ended) ||
        (request->is_under_way && !sensorhal_poller_withdraw(context->poller, request)))
        return;
    gateway_fail(&request->outcome, SENSORHAL_E_CANCELLED, "not sent: %s", reason);
    refuse(request);
}

bool service_request_was_sent(const struct service_request *request)
{
    const sensorhal_error *const outcome = &request->outcome;

    return outcome->status == SENSORHAL_OK || outcome->status == SENSORHAL_E_UNCONFIRMED ||
           outcome->device_code != 0;
}

/* What may have reached a device is never left out. The line's speed limits that. */
static void record(const struct service_request *request, const char *host)
{
    struct log *const log = request->context->log;
    const sensorhal_error *const outcome = &request->outcome;
    const bool was_sent = service_request_was_sent(request);
    char subject[128];

    /* Of a read, only our own refusal is news. */
    if (service_request_only_reads(request) && (was_sent || request->answer_size == 0))
        return;
    snprintf(subject, sizeof subject, "%s: service on %.64s", host,
             sensorhal_bus_name(request->context->bus));
    if (outcome->status == SENSORHAL_OK)
        log_state(log, subject, "%s: %s: done", subject, request->frame.text);
    else if (was_sent)
        log_state(log, subject, "%s: %s: %s: %s", subject, request->frame.text,
                  outcome->device_code != 0 ? "refused" : "unconfirmed", outcome->message);
    else
        log_event(log, "%s: %s: refused: %s", subject, request->frame.text, outcome->message);
}

void service_request_finish(struct service_request *request, const char *host)
{
    record(request, host);
    request->context->under_way -= request->is_under_way;
    free(request);
}
