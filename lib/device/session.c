/* One call with an open device. */
#include "lib/device/session.h"

#include "lib/base/clock.h"
#include "lib/device/admission.h"
#include "lib/device/attempt.h"
#include "lib/device/busy.h"
#include "lib/device/device.h"
#include "lib/device/lazy.h"

#include <string.h>

void session_init(struct session *session, sensorhal_device *device, enum priority priority,
                  sensorhal_error *error)
{
    *session = (struct session){.device = device};
    device_turn(device, &session->turn, priority, error);
}

static bool needs_full_opening(const struct session *session)
{
    return !session->only_point || !session->device->identified ||
           !device_has_points(session->device, session->only_point, 1, PRESENCE_CERTAIN);
}

static sensorhal_status take_device(struct session *session, device_step_fn *step)
{
    sensorhal_device *const device = session->device;
    struct turn *const turn = &session->turn;

    for (;;) {
        int64_t retry_ns = 0;
        sensorhal_status status = turn_take(turn);

        if (status != SENSORHAL_OK)
            return status;
        if (needs_full_opening(session))
            device_demand_opening(device);
        status = turn->priority == PRIORITY_WRITE
                     ? device_admit_change(device, turn, step, NULL, &retry_ns)
                     : device_attempt(device, turn, step, NULL);
        if (status == SENSORHAL_OK)
            return status;
        turn_release(turn);
        if (retry_ns == 0)
            return status;
        if (turn_sleep(turn, retry_ns - now_ns()) != SENSORHAL_OK)
            return SENSORHAL_E_CANCELLED;
    }
}

static sensorhal_status begin_with(struct session *session, device_step_fn *step)
{
    const sensorhal_status status = take_device(session, step);
    sensorhal_identity identity;

    if (status != SENSORHAL_OK)
        return status;
    sensorhal_device_get_identity(session->device, &identity);
    if (session->identity.model[0] != '\0' &&
        strcmp(identity.serial, session->identity.serial) != 0)
        return session_end(session, SESSION_FAIL(session, SENSORHAL_E_MISMATCH,
                                                 "serial %s has taken the place of %s",
                                                 identity.serial, session->identity.serial));
    session->identity = identity;
    return SENSORHAL_OK;
}

sensorhal_status session_begin(struct session *session)
{
    return begin_with(session, device_verify);
}

sensorhal_status session_resume(struct session *session)
{
    return begin_with(session, NULL);
}

sensorhal_status session_end(struct session *session, sensorhal_status status)
{
    sensorhal_device *const device = session->device;
    struct turn *const turn = &session->turn;

    if (status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_MISMATCH)
        device_forget(device);
    busy_begin(device, turn);
    if (turn->priority != PRIORITY_READ) {
        pthread_mutex_lock(&device->lock);
        for (size_t i = 0; i < device->layout.count; i++) {
            device->layout.points[i].has_device_limits = false;
            device->layout.points[i].overdue = true;
        }
        pthread_mutex_unlock(&device->lock);
    }
    turn_release(turn);
    return status;
}

void session_progress(const struct session *session, const char *step, double done)
{
    if (session->progress)
        session->progress(step, done, session->user);
}
