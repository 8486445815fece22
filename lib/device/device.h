/* The inside of a device, for the rest of the library. A driver needs only driver.h. */
#ifndef LIB_DEVICE_DEVICE_H
#define LIB_DEVICE_DEVICE_H

#include "lib/device/physical.h"
#include "lib/device/rules.h"
#include "lib/model/driver.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    MISSES_UNTIL_AWAY = 3, /* Requests in a row without a usable answer. */
    PERIODS_UNTIL_STALE = 3,
    DEFAULT_POLL_MS = 250,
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
    char pinned_model[32];
    char pinned_serial[32];
    char pinned_origin[ORIGIN_SIZE]; /* What a gateway's greeting must give, or empty. */
    char *advice_if_locked; /* Why the gateway that has its port is no way to it, or NULL. */
    int modbus_unit;
    bool has_modbus_unit;
    bool stop_holds;
    unsigned channels;  /* How many TEC channels are in use, or 0 if the user has not said. */
    uint32_t home_baud; /* What it listens at unless it has been told otherwise. */

    atomic_bool lazy; /* See lazy.h. */

    /* The bus holder's. */
    void *state;
    struct greeting greeting; /* From the latest identification. */
    struct label_set *label_sets;
    bool identified;
    bool opening_demanded;    /* By the step that has just run. */
    uint64_t opening;         /* The bus's count of openings when it was identified. */
    unsigned opened_channels; /* What `channels` was then. */
    bool takes_any_model;     /* Its model is only what another handle once met. */
    bool is_set_up; /* Its user points are attached, and its watchdog is as it should be. */
    unsigned misses;
    uint32_t baud;          /* What it is thought to listen at. */
    bool missed_move;       /* It took its last new rate, and was silent until it fell back. */
    int64_t called_back_ns; /* When it was last told, unheard, to leave a rate, */
    int64_t falls_back_ns;  /* and when it does so by itself. */
    int64_t slowest_ns;     /* How late its answers have lately been. */
    int64_t answered_ns;    /* When it got the latest request that it answered, or 0. */
    bool arm_watchdog;
    bool restarted; /* It has been identified anew since it was last seen to begin a save. */
    struct listening listening;

    /* Under the lock. The driver and the set of points change only while the bus is held too. */
    pthread_mutex_t lock;
    const struct driver *driver; /* NULL until the model is known. */
    sensorhal_identity identity;
    struct layout layout;
    struct layout bare; /* As the driver opened it, without rules. Empty until then. */
    struct rules rules;
    uint32_t poll_ms;
    bool has_watchdog;
    uint32_t watchdog_ms;
    bool tried;
    bool mismatch;           /* Another device has answered in its place. */
    bool shared;             /* Another device answers as well. */
    int64_t heard_ns;        /* When it was last read. 0 for never. */
    int64_t kept_until_ns;   /* When it goes offline if that read was another handle's, or 0. */
    sensorhal_health health; /* The counters, and the latest failure as `reason`. */
};

/* Everything is copied. */
struct device_setup {
    const char *name; /* NULL: the address. */
    const char *address;
    const char *model;  /* NULL: whichever answers first. */
    const char *serial; /* NULL: any. */
    uint32_t poll_ms;
    int modbus_unit;
    bool has_modbus_unit;
};

/*
 * Fails with SENSORHAL_E_INVALID for a malformed address or one that the bus cannot carry, and with
 * SENSORHAL_E_NOT_FOUND for a model that no driver knows. Freed by sensorhal_device_close().
 */
sensorhal_status device_create(sensorhal_bus *bus, const struct device_setup *setup,
                               sensorhal_device **device, sensorhal_error *error);

/* Takes the fast rate from the bus of a device that could not follow. Returns whether it did. */
bool device_cancels_fast_baud(sensorhal_device *device);

/* Returns whether what is sent to one of the two would also reach the other. */
bool device_clashes(const sensorhal_device *a, const sensorhal_device *b);

/* For `return DEVICE_FAIL(...)` where there is no turn. Puts port and device before the message. */
#define DEVICE_FAIL(device, error, status, ...) \
    (error_set(error, status, __VA_ARGS__), device_blame(device, error), (sensorhal_status)(status))
void device_blame(const sensorhal_device *device, sensorhal_error *error);

bool bus_carries(const sensorhal_bus *bus, const struct scheme *scheme);

void device_address_turn(sensorhal_device *device, struct turn *turn);

/* Must only read, since it may be run twice. */
typedef sensorhal_status device_step_fn(sensorhal_device *device, struct turn *turn, void *context);

/* Gives a device without a driver all that a model can have. SENSORHAL_E_NOT_FOUND has no text. */
sensorhal_status device_assume_model(sensorhal_device *device, const struct driver *driver,
                                     const char *model, sensorhal_error *error);

/* Returns how long after a reset a device with a driver may still be its old self. */
int64_t device_restart_ns(sensorhal_device *device);

/*
 * Returns whether `value` is in `range`. Values and limits pass through 32-bit floats on devices
 * and over Modbus, so a value that is a limit as such a float counts as that limit.
 */
/*
 * Starts a turn that is addressed to the device. Does not take the bus. With PRIORITY_WRITE, a stop
 * of the device from now on keeps all further changes of this turn from going out.
 */
void device_turn(sensorhal_device *device, struct turn *turn, enum priority priority,
                 sensorhal_error *error);

const struct scheme *device_scheme(const sensorhal_device *device);

/* These need the bus. Driver and state may change with each attempt to reach it. */
const struct driver *device_driver(const sensorhal_device *device);
void *device_state(const sensorhal_device *device);

/* Has the device identified before its next use, as after a restart. Needs the bus. */
void device_forget(sensorhal_device *device);

#endif
