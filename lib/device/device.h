/* The inside of a device, for the rest of the library. Drivers need only session.h. */
#ifndef LIB_DEVICE_DEVICE_H
#define LIB_DEVICE_DEVICE_H

#include "lib/device/rules.h"
#include "lib/device/session.h"

#include <pthread.h>

enum {
    MISSES_UNTIL_AWAY = 3, /* Requests in a row without a usable answer. */
    PERIODS_UNTIL_STALE = 3,
};

struct sensorhal_device {
    /* Fixed when the device is made. */
    sensorhal_bus *bus;
    bool owns_bus;
    const struct scheme *scheme;
    uint32_t address;
    char name[64];
    char title[104]; /* For messages: "oven (mecom:2)". */
    char pinned_serial[32];
    int modbus_unit;
    uint32_t home_baud; /* What it listens at unless it has been told otherwise. */

    /* Any thread's. A write is dropped if this grows while it waits. */
    atomic_uint stops;

    /* The bus holder's. */
    void *state;
    struct greeting greeting; /* From the latest identification. */
    struct label_set *label_sets;
    bool identified;
    bool suspect;     /* It has been seen to have changed, and has not said since what it is. */
    uint64_t opening; /* The bus's count of openings when it was identified. */
    unsigned misses;
    uint32_t baud;      /* What it is thought to listen at. */
    int64_t slowest_ns; /* How late its answers have lately been. */
    bool arm_watchdog;

    /* Under the lock. The driver and the set of points change only while the bus is held too. */
    pthread_mutex_t lock;
    const struct driver *driver; /* NULL until the model is known. */
    sensorhal_identity identity;
    struct layout layout;
    struct rules rules;
    uint32_t poll_ms;
    bool has_watchdog;
    uint32_t watchdog_ms;
    bool tried;
    bool mismatch;
    int64_t heard_ns;        /* When it was last read. 0 for never. */
    sensorhal_health health; /* The counters, and the latest failure as `reason`. */
};

/* For `return DEVICE_FAIL(...)` where there is no turn. Puts port and device before the message. */
#define DEVICE_FAIL(device, error, status, ...) \
    (error_set(error, status, __VA_ARGS__), device_blame(device, error), (sensorhal_status)(status))
void device_blame(const sensorhal_device *device, sensorhal_error *error);

bool bus_carries(const sensorhal_bus *bus, const struct scheme *scheme);

/* ---- identify.c, session.c. These need the bus. ------------------------------------------- */

void device_address_turn(sensorhal_device *device, struct turn *turn);

/* Opens the port, sets its rate and, if the device has been away, identifies it. */
sensorhal_status device_make_ready(sensorhal_device *device, struct turn *turn);

/* Returns the rate that it may be at if not at `baud`, or 0 on a line that has only one. */
uint32_t device_other_baud(const sensorhal_device *device);

/* Must only read, since it may be run twice. */
typedef sensorhal_status device_step_fn(sensorhal_device *device, struct turn *turn, void *context);

/*
 * Makes the device ready and runs `step`, which may be NULL. If that finds that the device has
 * restarted or that the port has gone, it does both once more. Keeps the link's state up to date.
 */
sensorhal_status device_attempt(sensorhal_device *device, struct turn *turn, device_step_fn *step,
                                void *context);

/* Like device_forget(), for a device that has been seen to have changed. */
void device_distrust(sensorhal_device *device);

/* A step that calls the driver's `verify`. */
sensorhal_status device_verify(sensorhal_device *device, struct turn *turn, void *unused);

/* ---- samples.c ---------------------------------------------------------------------------- */

/* Reads different points that the device has into its latest samples. Needs the bus. */
sensorhal_status device_fetch(sensorhal_device *device, struct turn *turn,
                              const sensorhal_point *points, size_t count);

/* Drops the latest samples of points that have been changed, or may have been. */
void device_discard(sensorhal_device *device, const sensorhal_point *points, size_t count);

/* These need the lock. */
sensorhal_link device_link(const sensorhal_device *device, int64_t now);
int64_t device_offline_at(const sensorhal_device *device);

/* Gives a point's latest sample, however old. `point` is NULL if the device lacks it. */
sensorhal_sample point_sample(const struct point *point, sensorhal_point number, int64_t now);

/* ---- write.c, act.c ----------------------------------------------------------------------- */

/* A write or an action, as it waits for the bus. */
struct change {
    sensorhal_device *device;
    unsigned stops; /* The device's count when the change was asked for. */
    size_t count;   /* 0 for an action. */
    sensorhal_point points[SENSORHAL_SLOTS];
    double values[SENSORHAL_SLOTS];
    int channel;
    sensorhal_action action;
};

/* These check what can be checked without the device, and fill in `change`. */
sensorhal_status change_from_write(struct change *change, sensorhal_device *device,
                                   const sensorhal_point *points, const double *values,
                                   size_t count, sensorhal_error *error);
sensorhal_status change_from_action(struct change *change, sensorhal_device *device, int channel,
                                    sensorhal_action action, sensorhal_error *error);

/* These take and release the bus. The turn is from device_turn(). */
sensorhal_status change_write(const struct change *change, struct turn *turn);
sensorhal_status change_act(const struct change *change, struct turn *turn);

/* Has the turn give the change up once a stop is asked for, and fails if one has been. */
sensorhal_status change_bind(const struct change *change, struct turn *turn);

/* In stop.c. Needs the bus. */
sensorhal_status device_stop(sensorhal_device *device, struct turn *turn);

/* Reads the points back after a change, or else discards their samples. Keeps the turn's error. */
void device_read_back(sensorhal_device *device, struct turn *turn, const sensorhal_point *points,
                      size_t count, sensorhal_status outcome);

/* Counts the change, releases the bus and returns `status`. */
sensorhal_status change_end(const struct change *change, struct turn *turn,
                            sensorhal_status status);

/* Identifies the device if its model is not known yet, so that it has points to look up. */
sensorhal_status device_learn_model(sensorhal_device *device, sensorhal_error *error);

/*
 * Returns whether `value` is in `range`. Values and limits pass through 32-bit floats on devices
 * and over Modbus, so a value that is a limit as such a float counts as that limit.
 */
bool range_holds(struct range range, double value);

#endif
