/* The inside of a device, for the rest of the library. Drivers need only session.h. */
#ifndef LIB_DEVICE_DEVICE_H
#define LIB_DEVICE_DEVICE_H

#include "lib/device/busy.h"
#include "lib/device/physical.h"
#include "lib/device/rules.h"
#include "lib/device/session.h"

#include <pthread.h>

enum {
    MISSES_UNTIL_AWAY = 3, /* Requests in a row without a usable answer. */
    PERIODS_UNTIL_STALE = 3,
};

/* A second device at the address may be slower, so a device that has just been met is not changed.
 */
struct listening {
    sensorhal_identity met; /* All zeros to have the next greeting count as a new meeting. */
    uint64_t opening;       /* The bus's count of openings at that time. */
    int64_t until_ns;
    int64_t quiet_ns; /* When the line was last kept free to listen, */
    unsigned strays;  /* and the bus's count then. */
};

struct sensorhal_device {
    /* Fixed when the device is made. */
    sensorhal_bus *bus;
    bool owns_bus;
    const struct scheme *scheme;
    uint32_t address;
    struct physical_device *physical;
    char name[64];
    char title[104]; /* For messages: "oven (mecom:2)". */
    char pinned_serial[32];
    int modbus_unit;
    unsigned channels;  /* How many TEC channels are in use, or 0 if the user has not said. */
    uint32_t home_baud; /* What it listens at unless it has been told otherwise. */

    /* The bus holder's. */
    void *state;
    struct greeting greeting; /* From the latest identification. */
    struct label_set *label_sets;
    bool identified;
    uint64_t opening; /* The bus's count of openings when it was identified. */
    unsigned misses;
    uint32_t baud;       /* What it is thought to listen at. */
    int64_t slowest_ns;  /* How late its answers have lately been. */
    int64_t answered_ns; /* When it got the latest request that it answered, or 0. */
    bool arm_watchdog;
    bool restarted; /* It has been identified anew since it was last seen to begin a save. */
    struct listening listening;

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
    bool mismatch;           /* Another device has answered in its place. */
    bool shared;             /* Another device answers as well. */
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

/*
 * Like device_attempt(), before a change. If the device cannot take one yet, it fails and gives
 * when to ask again. Otherwise `*retry_ns` is 0.
 */
sensorhal_status device_admit_change(sensorhal_device *device, struct turn *turn,
                                     device_step_fn *step, int64_t *retry_ns);

/* Gives a device without a driver all that a model can have. SENSORHAL_E_NOT_FOUND has no text. */
sensorhal_status device_assume_model(sensorhal_device *device, const struct driver *driver,
                                     const char *model, sensorhal_error *error);

/* Returns whether second answers show another device at its address. */
bool device_is_shared(const sensorhal_device *device);

/* Fails, and says that two devices answer. */
sensorhal_status device_not_alone(const sensorhal_device *device, struct turn *turn);

/* Returns whether it is spoken to at the address that every device obeys. */
bool device_is_anyone(const sensorhal_device *device);

/* Returns how long a second device is given to answer. */
int64_t listening_ns(const struct turn *turn);

/* A step that calls the driver's `verify`. */
sensorhal_status device_verify(sensorhal_device *device, struct turn *turn, void *unused);

/* ---- samples.c ---------------------------------------------------------------------------- */

/* Reads different points that the device has into its latest samples. Needs the bus. */
sensorhal_status device_fetch(sensorhal_device *device, struct turn *turn,
                              const sensorhal_point *points, size_t count);

/* Drops the latest samples of points that have been changed, or may have been. */
void device_discard(sensorhal_device *device, const sensorhal_point *points, size_t count);
void device_discard_all(sensorhal_device *device);

/* Reads the points back after a change, or else discards their samples. Keeps the turn's error. */
void device_read_back(sensorhal_device *device, struct turn *turn, const sensorhal_point *points,
                      size_t count, sensorhal_status outcome);

/* These need the lock. */
sensorhal_link device_link(const sensorhal_device *device, int64_t now);
int64_t device_offline_at(const sensorhal_device *device);

/* Gives a point's latest sample, however old. `point` is NULL if the device lacks it. */
sensorhal_sample point_sample(const struct point *point, sensorhal_point number, int64_t now);

/* ---- Other things --------------------------------------------------------------------------- */

/* Returns how long after a reset a device with a driver may still be its old self. */
int64_t device_restart_ns(sensorhal_device *device);

/* Tells the handle that takes over the same device what that is doing. Takes each bus in turn. */
void device_hand_over(sensorhal_device *device, sensorhal_device *successor);

/* Identifies the device if its model is not known yet, so that it has points to look up. */
sensorhal_status device_learn_model(sensorhal_device *device, sensorhal_error *error);

/*
 * Returns whether `value` is in `range`. Values and limits pass through 32-bit floats on devices
 * and over Modbus, so a value that is a limit as such a float counts as that limit.
 */
#endif
