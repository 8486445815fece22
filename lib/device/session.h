/*
 * One call with an open device that goes beyond reading and writing points:
 *
 *     struct session session;
 *
 *     session_init(&session, device, PRIORITY_WRITE, error);
 *     status = session_begin(&session);
 *     if (status == SENSORHAL_OK)
 *         status = session_end(&session, some_request(&session.turn));
 *
 * A long procedure keeps one session, so that it can be cancelled at any time, and ends and begins
 * between its steps, so that the line's other devices are still polled.
 */
#ifndef LIB_DEVICE_SESSION_H
#define LIB_DEVICE_SESSION_H

#include "lib/device/device.h"

struct session {
    sensorhal_device *device;
    struct turn turn;
    const sensorhal_point *only_point; /* If it is about no more, a lazy device may stay so. */
    sensorhal_progress_fn progress;    /* May be NULL. */
    void *user;
    sensorhal_identity identity; /* As the latest step found it. All zeros before the first. */
};

#define SESSION_FAIL(session, status, ...) TURN_FAIL(&(session)->turn, status, __VA_ARGS__)

/*
 * Does not take the bus. With PRIORITY_WRITE, a stop of the device from now on keeps all further
 * changes of this session from going out.
 */
void session_init(struct session *session, sensorhal_device *device, enum priority priority,
                  sensorhal_error *error);

/*
 * Takes the bus, and makes sure that the device is the one that was opened, and that the earlier
 * steps met: it is identified if it has been away, and verified in any case. With PRIORITY_WRITE it
 * first waits until the device can take a change. After a failure the bus is not held.
 */
sensorhal_status session_begin(struct session *session);

/* The same, but verifies only a device that has been away. For steps that change nothing. */
sensorhal_status session_resume(struct session *session);

/*
 * Releases the bus, and returns `status`. Above PRIORITY_READ, limits are forgotten and all
 * setpoints are read at the next poll.
 */
sensorhal_status session_end(struct session *session, sensorhal_status status);

void session_progress(const struct session *session, const char *step, double done);

#endif
