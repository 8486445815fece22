/*
 * One caller's use of a bus. While it has the bus nobody else does, so that a check, a write and
 * its read-back follow each other with nothing in between. A turn lives on the caller's stack, and
 * may take and release the bus many times.
 */
#ifndef LIB_BUS_TURN_H
#define LIB_BUS_TURN_H

#include "lib/base/error.h"
#include "lib/bus/permit.h"
#include "lib/transport/transport.h"

enum priority { PRIORITY_READ, PRIORITY_WRITE, PRIORITY_STOP };

enum { USUAL_TRIES = 3 };

/* How sure it is that the device is the one that was opened. With less, it is only switched off. */
enum trust {
    TRUST_VERIFIED,
    TRUST_UNVERIFIED, /* It gave no usable answer. */
    TRUST_SHARED,     /* Another device answers at its address too. */
};

struct turn {
    sensorhal_bus *bus;
    sensorhal_error *error; /* Never NULL. */
    enum priority priority;
    bool background;  /* A poller's: not cancelled, and it does not press a busy device. */
    bool must_finish; /* It is not cancelled either, since that would leave the device in a bad way.
                       */

    /* Who is spoken to. */
    uint32_t address; /* As its scheme packs it. */
    const char *peer; /* For messages. */

    /*
     * These hold until the device has been heard, so that little time goes to one that is not
     * there. From then on it gets USUAL_TRIES and the bus's timeout.
     */
    unsigned first_tries;
    int64_t first_patience_ns; /* 0: the bus's timeout. */

    int64_t least_timeout_ns; /* For steps that are known to be slow, if the bus's is shorter. */
    int64_t ends_ns;          /* Unless NEVER: no request is repeated, or waited for beyond this. */
    bool expects_silence; /* The device is known to be away, so that is no sign of a dead port. */
    bool was_missed;      /* The last attempt to reach the device has failed. */
    bool only_switches_off;
    enum trust trust;

    struct permit *permit; /* No change goes out without it, not even as a retry. Never NULL. */
    int64_t *answered_ns;  /* Gets the time of each request that is answered. May be NULL. */

    /* A reset or save that may have reached the device, which is then busy for a while. Or 0. */
    sensorhal_action set_going;
    int64_t queued_ns; /* How long it has waited for the bus in all, but for time paused. */

    /* What has happened since turn_address(). */
    bool heard;
    bool stray;         /* Bytes came that were neither an answer nor the request's echo. */
    int64_t slowest_ns; /* The longest that an answer took beyond its wire time. */
    int64_t held_up_ns; /* By how much this thread took its answers after their time, in all. */

    /* The bus's own. */
    unsigned cancel_mark;
    struct turn *next;
    struct permit own_permit;
    sensorhal_error unwanted_error;
};

/* Marks the start of a public call: a cancellation from now on ends it. `error` may be NULL. */
void turn_init(struct turn *turn, sensorhal_bus *bus, enum priority priority,
               sensorhal_error *error);

/* `peer` must outlast the turn. */
void turn_address(struct turn *turn, uint32_t address, const char *peer);

/* Waits for the bus. Fails only when cancelled, and then the bus is not to be released. */
sensorhal_status turn_take(struct turn *turn);
void turn_release(struct turn *turn);

/* The same, after a request that all devices obey: all of them are busy with what it set going. */
void turn_release_broadcast(struct turn *turn);

/* Returns whether another turn of the same priority or a higher one is waiting for the bus. */
bool turn_is_awaited(const struct turn *turn);

/* Fails if the turn's permit has ended. */
sensorhal_status turn_check_wanted(struct turn *turn);

/* Sleeps, with or without the bus. Fails only when cancelled. */
sensorhal_status turn_sleep(struct turn *turn, int64_t duration_ns);

struct deadline turn_deadline(const struct turn *turn, int64_t at_ns);

/* For `return TURN_FAIL(turn, status, format, ...)`. Puts port and peer before the message. */
#define TURN_FAIL(turn, status, ...) \
    (error_set((turn)->error, status, __VA_ARGS__), turn_blame(turn), (sensorhal_status)(status))
void turn_blame(const struct turn *turn);

/* Returns whether a failure is the device's own "no", after which nothing has changed. */
bool turn_refused(const struct turn *turn, sensorhal_status status);

/* ---- The port. These need the bus. -------------------------------------------------------- */

/* Returns how long an answer may take, on top of the wire time. */
int64_t turn_timeout_ns(const struct turn *turn);

#endif
