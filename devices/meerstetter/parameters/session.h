/*
 * One call of sensorhal/mecom.h with an open device. It runs in steps. Each step has the bus, and
 * starts with proof that the device is still the one that the first step met.
 */
#ifndef DEVICES_MEERSTETTER_PARAMETERS_SESSION_H
#define DEVICES_MEERSTETTER_PARAMETERS_SESSION_H

#include "devices/meerstetter/driver/family.h"
#include "lib/device/session.h"

struct errand {
    sensorhal_device *device;
    struct turn turn;
    sensorhal_progress_fn progress;
    void *user;

    /* From the latest step. `family` is NULL before the first. */
    const struct mecom_family *family;
    struct edition edition;
    sensorhal_identity identity;
    bool autosaves;
};

/* With PRIORITY_WRITE, a stop of the device from now on keeps further steps from running. */
void errand_init(struct errand *errand, sensorhal_device *device, enum priority priority,
                 sensorhal_error *error);

/* Starts the errand that cleans up after another, which may have been cancelled. It is silent. */
void errand_init_after(struct errand *errand, const struct errand *before);

typedef sensorhal_status step_fn(struct errand *errand, void *context);

/* Takes the bus for `step`. With NULL it only learns what the device is. */
sensorhal_status errand_step(struct errand *errand, step_fn *step, void *context);

/*
 * The same for one piece of a download: it spares the proof unless the device has been away, and
 * gives the device time to write its flash before it answers.
 */
sensorhal_status errand_download_step(struct errand *errand, step_fn *step, void *context);

void errand_progress(const struct errand *errand, const char *step, double done);

#define ERRAND_FAIL(errand, status, ...) TURN_FAIL(&(errand)->turn, status, __VA_ARGS__)

/* Return the rate that the device listens at, and the rig file's fast one or 0. For a step. */
uint32_t errand_baud(const struct errand *errand);
uint32_t errand_fast_baud(const struct errand *errand);

/* For a device that could not be told to leave a rate, and will fall back by itself. Blocks. */
void errand_assume_baud(struct errand *errand, uint32_t baud);

/* Checks a value against the rig file's limits of the points that are this parameter. For a step.
 */
sensorhal_status errand_check_points(struct errand *errand, uint16_t id, uint8_t instance,
                                     double value);

/* Brings the samples of those points up to date after a write with this outcome. For a step. */
void errand_refresh_points(struct errand *errand, struct mecom_parameter parameter,
                           sensorhal_status outcome);

/* Takes a bus for a request to an address, at the base rate. The caller releases the turn. */
sensorhal_status errand_bus(struct turn *turn, uint32_t address, const char *peer);

#endif
