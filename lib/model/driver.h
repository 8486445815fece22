/*
 * What the library needs from a family of devices. docs/drivers.md walks through writing one.
 *
 * Every function with a turn is called with the bus taken, the port open and the turn addressed to
 * the device. It reports a failure with TURN_FAIL() or passes one on.
 */
#ifndef LIB_MODEL_DRIVER_H
#define LIB_MODEL_DRIVER_H

#include "lib/bus/conflict.h"
#include "lib/bus/forwarder.h"
#include "lib/bus/turn.h"
#include "lib/model/layout.h"

struct label_set;
struct search;

enum { WATCHDOG_MIN_MS = 100, ORIGIN_SIZE = 288 };

/* What a device says about itself, before a driver is chosen. */
struct greeting {
    sensorhal_identity identity; /* The scheme fills in what it can, and the driver the rest. */
    char words[32];              /* What the device calls itself, if anything. */
    uint32_t type;               /* These three are numbers as the scheme has them. */
    uint32_t serial;
    uint32_t firmware;
    uint8_t rest[128]; /* What else the scheme has read, so that `open` need not ask again. */
    char expected[32]; /* The model in the rig file, for a device that cannot tell its own. */
    char origin[ORIGIN_SIZE]; /* Where a gateway has it: "mecom:2 on /dev/ttyUSB0". */
};

/* A kind of address, such as "mecom:2", and what is common to all devices that have one. */
struct scheme {
    const char *name;    /* "mecom" */
    const char *example; /* "mecom:2" */
    bool relays;         /* It reaches other families' devices, and only over its own transport. */
    bool on_can;         /* It goes over CAN alone, to devices that have another address too. */
    bool zero_is_anyone; /* Every device obeys and answers what is sent to address 0. */

    /* Reads what follows "NAME:". Fails with SENSORHAL_E_INVALID and what would be right. */
    sensorhal_status (*parse)(const char *text, uint32_t *address, sensorhal_error *error);

    /* Writes the whole address in its one usual spelling. */
    void (*format)(uint32_t address, char *text, size_t size);

    /* Only reads. Its first request should be short, since it also goes to absent devices. */
    sensorhal_status (*greet)(struct turn *turn, struct greeting *greeting);

    /* Finds the devices at the port's present rate; see lib/model/search.h. Only reads. */
    sensorhal_status (*search)(struct search *search);

    /* Finds answers that show a second device at an address. NULL if there cannot be one. */
    overhear_fn *overhear;
    const char *conflict_advice; /* What to do about one. */

    /* Passes other programs' requests on. NULL if that cannot be done. */
    const struct forwarder *forwarder;

    /* Sends the stop that suits any device, to one whose family is not known. May be NULL. */
    sensorhal_status (*stop)(struct turn *turn);

    /* Makes a short request that only reads, to feed a watchdog. NULL if no device has one. */
    sensorhal_status (*ping)(struct turn *turn);
    size_t (*ping_bytes)(void); /* Of that request and its answer. */
    uint32_t action_leeway_ms;  /* How long an action's answer may take on top of the timeout. */

    /* Checks the source of a user point, such as "param 4040:1". NULL if there can be none. */
    sensorhal_status (*check_source)(const char *source, sensorhal_error *error);

    /*
     * Has the device listen at another rate until it restarts or the line falls silent for
     * `speed_lasts_ns`. NULL if that cannot be done.
     */
    sensorhal_status (*change_speed)(struct turn *turn, uint32_t baud);
    int64_t speed_lasts_ns;
};

/* The arguments of a driver's `open`. */
struct opening {
    const struct greeting *greeting;
    const void *previous; /* The state from when this very device was last open, or NULL. */
    void *state;          /* Zeroed, for the driver to fill in. */
    struct layout *layout;
    const struct layout *before;   /* What the device has had so far. May be empty. */
    bool completes;                /* `before` is from `presume`, for this very device. */
    struct label_set **label_sets; /* For labels_keep(). */
    unsigned channels;             /* How many TEC channels the user says are in use, or 0. */
};

/*
 * `verify` and `read` fail with SENSORHAL_E_MISMATCH when they see that the device has restarted
 * or is another. The library then identifies it anew. Functions that may be NULL say so.
 */
struct driver {
    const char *name; /* "tec" */
    const struct scheme *scheme;
    const char *const *models; /* Up to a NULL. Between them they have every point of the family. */
    size_t state_size;         /* The state is freed with free(), so it owns nothing else. */
    int64_t restart_ns;        /* How long after a reset the device may still be its old self. */
    uint32_t watchdog_max_ms;  /* The most that `set_watchdog` takes, or 0 without one. */

    /* Returns whether the device is of this family, and if so completes its identity. No I/O. */
    bool (*identify)(struct greeting *greeting);

    /*
     * Returns whether the family has a model of this name. If so, it gives the model's usual name
     * and all that it can have, and a zeroed state what `stop` needs. No I/O.
     */
    bool (*describe)(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout);

    /* Finds the channels and points that this device has. Only reads. */
    sensorhal_status (*open)(struct turn *turn, const struct opening *opening);

    /*
     * Stands in for `open` while a device is lazy, and asks as little as `verify` needs. It marks
     * the layout as presumed, and gives it all that the model can have, each point with its
     * presence. `read` must then work for the likely points, and give a bad reading for one that
     * the device lacks. The other functions must work for those that have been read, and for the
     * actions of the board. May be NULL.
     */
    sensorhal_status (*presume)(struct turn *turn, const struct opening *opening);

    /* Ties a user point to its source, and may mark it as an integer or a switch. Its slot may have
     * had another. NULL as `check_source` is. */
    sensorhal_status (*attach)(struct turn *turn, void *state, struct point *point,
                               const char *source);

    /* Checks, in as few bytes as will do, that this is still the device that was opened. */
    sensorhal_status (*verify)(struct turn *turn, void *state);

    /*
     * Returns whether the device that has just been opened shows its restarts, and if so gives how
     * many there have been at least since `previous`, which may be NULL. No I/O. May be NULL.
     */
    bool (*count_restarts)(const void *previous, const void *state, uint32_t *count);

    /* Reads one or more different points that the device has. A refused point is a bad reading. */
    sensorhal_status (*read)(struct turn *turn, void *state, const sensorhal_point *points,
                             size_t count, struct reading *readings);

    /* Returns how long such a read takes, where a byte takes `byte_ns`. No I/O. May be NULL. */
    int64_t (*cost)(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns);

    /* Narrows `limits` to what the device allows for a setpoint now. May be NULL. */
    sensorhal_status (*limits)(struct turn *turn, void *state, sensorhal_point point,
                               struct range *limits);

    /*
     * Refuses a write for a reason of its own, before any of several is sent. `limits` has those of
     * each point, by its number. May be NULL.
     */
    sensorhal_status (*check_write)(struct turn *turn, void *state, const struct point *point,
                                    double value, const struct range *limits);

    /* The value is within the limits. See the turn's `trust`. NULL without setpoints. */
    sensorhal_status (*write)(struct turn *turn, void *state, sensorhal_point point, double value);

    /*
     * Adds to the turn's message what may be holding an enumerated setpoint that does not read back
     * as it was written. Only reads. With NULL, such a write is not taken to have failed.
     */
    void (*name_holder)(struct turn *turn, void *state, sensorhal_point point);

    /*
     * The channel has the action. For a stop, see the turn's `trust`: if in doubt nothing is safe
     * to send, it fails with SENSORHAL_E_UNSUPPORTED and a bare reason. NULL without actions.
     */
    sensorhal_status (*act)(struct turn *turn, void *state, int channel, sensorhal_action action);

    /*
     * Follows `act` for a stop, once the device is verified, idle and alone at its address. Sends
     * what would harm any other device, and succeeds only if this one shows that it has stopped.
     * Fails with SENSORHAL_E_MISMATCH if it is about to restart, or is another. NULL if `act` has
     * shown that.
     */
    sensorhal_status (*finish_stop)(struct turn *turn, void *state);

    /* Says whether the last save has ended, and fails if it ended badly. May be NULL. */
    sensorhal_status (*saved)(struct turn *turn, void *state, bool *ended);

    /* Has the device trip after this long without a request, or with 0 never. May be called again
     * on one state. May be NULL. */
    sensorhal_status (*set_watchdog)(struct turn *turn, void *state, uint32_t watchdog_ms);

    /* As sensorhal_device_read_fault() and sensorhal_device_read_details(). May be NULL. */
    sensorhal_status (*fault)(struct turn *turn, void *state, char *text, size_t size);
    sensorhal_status (*details)(struct turn *turn, void *state, sensorhal_detail_fn detail,
                                void *user);

    /* As sensorhal_device_read_caveat(), for a point that the device has. May be NULL. */
    sensorhal_status (*caveat)(struct turn *turn, void *state, sensorhal_point point, char *text,
                               size_t size);

    /* Fills in an audit; see lib/device/audit.h. It takes the bus itself, step by step. May be
     * NULL. */
    sensorhal_status (*audit)(sensorhal_device *device, sensorhal_audit *audit,
                              sensorhal_error *error);
};

/* In devices/drivers.c, up to a NULL. The first that identifies a device gets it. */
extern const struct driver *const drivers[];

#endif
