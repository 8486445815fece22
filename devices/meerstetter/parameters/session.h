/*
 * One call of sensorhal/mecom.h with an open device. It runs in steps. Each step has the bus, and
 * starts with proof that the device is still the one that the first step met.
 */
#ifndef DEVICES_MEERSTETTER_PARAMETERS_SESSION_H
#define DEVICES_MEERSTETTER_PARAMETERS_SESSION_H

#include "devices/meerstetter/driver/family.h"
#include "lib/device/session.h"

struct mecom_session {
    struct session base;
    const char *needs_commands; /* What it is, such as "an audit", if CANopen will not do. */

    /* From the latest step. `family` is NULL before the first. */
    const struct mecom_family *family;
    struct edition edition;
    bool autosaves;
};

/* With PRIORITY_WRITE, a stop of the device from now on keeps further steps from running. */
void mecom_session_init(struct mecom_session *session, sensorhal_device *device,
                        enum priority priority, sensorhal_error *error);

/* Starts the session that cleans up after another, which may have been cancelled. It cannot be
 * itself, and is silent. */
void mecom_session_init_after(struct mecom_session *session, const struct mecom_session *before);

typedef sensorhal_status step_fn(struct mecom_session *session, void *context);

/* Takes the bus for `step`. With NULL it only learns what the device is. */
sensorhal_status mecom_session_step(struct mecom_session *session, step_fn *step, void *context);

/* The same without the proof, unless the device has been away. A later step has to vouch for it. */
sensorhal_status mecom_session_unproven_step(struct mecom_session *session, step_fn *step,
                                             void *context);

/* Such a step for one piece of a download. The device gets time to write its flash. */
sensorhal_status mecom_session_download_step(struct mecom_session *session, step_fn *step,
                                             void *context);

/* Return the rate that the device listens at, and the rig file's fast one or 0. For a step. */
uint32_t mecom_session_baud(const struct mecom_session *session);
uint32_t mecom_session_fast_baud(const struct mecom_session *session);

/* For a device that does not answer at its rate. Returns when it is at `baud` for sure. Blocks. */
int64_t mecom_session_call_back(struct mecom_session *session, uint32_t baud);

/* Checks a value against the rig file's limits of the points that are this parameter. For a step.
 */
sensorhal_status mecom_session_check_points(struct mecom_session *session, uint16_t id,
                                            uint8_t instance, double value);

/* Brings the samples of those points up to date after a write with this outcome. For a step. */
void mecom_session_refresh_points(struct mecom_session *session, struct mecom_parameter parameter,
                                  sensorhal_status outcome);

/* Takes a bus for a request to an address, at the base rate. The caller releases the turn. */
sensorhal_status mecom_take_bus(struct turn *turn, uint32_t address, const char *peer);

#endif
