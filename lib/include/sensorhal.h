/* SPDX-License-Identifier: MIT */
/*
 * sensorhal: one model for temperature controllers, laser drivers and pressure instruments.
 *
 * A bus carries devices. A device has channels, and a channel has points: measurements and
 * setpoints, named like "tec1.target". A sample is a value, a quality and a time.
 *
 * These rules hold for every call, in this header and in those under sensorhal/:
 *
 *  - A call that can fail returns a sensorhal_status. Its last argument, which may be NULL, then
 *    receives a message that names the port, the device and the cause.
 *  - "Blocks" means that the call waits for its turn on the bus, and for a device's answer or a
 *    connection. Every other call returns at once, or after reading a local file.
 *  - A call that opens a handle sets it to NULL when it fails, so closing it is always safe.
 *  - A pointer may be NULL only where that is said. Fields named `reserved` are for later versions.
 *  - Any thread may make any call, except that nothing may use a handle that is being closed.
 *  - After fork(), a child may only close the handles that it has inherited, which does not disturb
 *    its parent. Closing a port in the process that opened it lets go of it for both.
 *  - Strings are UTF-8. Those passed in are copied, and those passed to a callback last until it
 *    returns. Nothing is the caller's to free(). Text from a device has no control characters.
 *  - Values and limits are in the point's unit, as sensorhal_device_point_info() gives it.
 *  - The library never prints, exits, installs a signal handler or looks at the locale.
 *  - Only a call that says so changes a device.
 */
#ifndef SENSORHAL_H
#define SENSORHAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define SENSORHAL_API __attribute__((visibility("default")))
#else
#define SENSORHAL_API
#endif

typedef struct sensorhal_bus sensorhal_bus;
typedef struct sensorhal_device sensorhal_device;
typedef struct sensorhal_rig sensorhal_rig;
typedef struct sensorhal_poller sensorhal_poller;

/* Returns the library's version, such as "0.1.0", as a constant string. */
SENSORHAL_API const char *sensorhal_version(void);

/*
 * Returns the clock that ages and deadlines go by, in nanoseconds from an unspecified start.
 * Setting the date does not move it, and it goes on while the machine is suspended.
 */
SENSORHAL_API int64_t sensorhal_clock_ns(void);

/* ---- Results ------------------------------------------------------------------------------ */

typedef enum sensorhal_status {
    SENSORHAL_OK = 0,
    SENSORHAL_E_INVALID = 1,      /* An argument or an input file is malformed. */
    SENSORHAL_E_RIG = 2,          /* The rig file cannot be read or has a mistake. */
    SENSORHAL_E_NOT_FOUND = 3,    /* No such device, point, parameter or action. */
    SENSORHAL_E_AMBIGUOUS = 4,    /* No address was given, and the bus has several devices. */
    SENSORHAL_E_READ_ONLY = 5,    /* That cannot be written. */
    SENSORHAL_E_RANGE = 6,        /* The value is not finite, or is outside the limits. */
    SENSORHAL_E_REFUSED = 7,      /* The device refused for another reason. */
    SENSORHAL_E_UNSUPPORTED = 8,  /* The device or the port cannot do that. */
    SENSORHAL_E_BUSY = 9,         /* The device or the line stayed busy. Nothing was changed. */
    SENSORHAL_E_NO_ANSWER = 10,   /* The device is silent. Nothing was changed. */
    SENSORHAL_E_UNCONFIRMED = 11, /* A change was sent and its answer lost: outcome unknown. */
    SENSORHAL_E_PROTOCOL = 12,    /* The answer does not fit the request. */
    SENSORHAL_E_PORT = 13,        /* The port cannot be opened, or has gone. */
    SENSORHAL_E_LOCKED = 14,      /* Another program has the port. */
    SENSORHAL_E_MISMATCH = 15,    /* Another device than the expected one is at the address. */
    SENSORHAL_E_TIMEOUT = 16,     /* What was waited for did not happen in time. */
    SENSORHAL_E_CANCELLED = 17,   /* Cancelled by the caller, or overtaken by a stop. */
    SENSORHAL_E_QUALITY = 18,     /* The device answered, but has no usable value. */
    SENSORHAL_E_SYSTEM = 19       /* Out of memory or descriptors, or a file cannot be written. */
} sensorhal_status;

/* Filled by a call that fails. After a call that succeeds, its content means nothing. */
typedef struct sensorhal_error {
    int32_t status;      /* What the call returned. */
    int32_t device_code; /* The device's own number for its refusal, or 0. */
    char message[1016];
} sensorhal_error;

/* Returns a few words for a status, such as "no answer", as a constant string. */
SENSORHAL_API const char *sensorhal_status_name(sensorhal_status status);

/* ---- Points and samples ------------------------------------------------------------------- */

/*
 * A point's number on its device. It is made of the channel and the slot, which are fixed for
 * good, so it is the same on every device that has the point.
 */
typedef int32_t sensorhal_point;

enum {
    SENSORHAL_CHANNELS = 10, /* Channels are numbered from 0, which is "board". */
    SENSORHAL_SLOTS = 16,    /* A channel has this many measurements, and as many setpoints. */
    SENSORHAL_CHANNEL_POINTS = 32, /* Its measurements, then its setpoints. */
    SENSORHAL_POINTS = 320,        /* Point numbers are below this. */
    SENSORHAL_SLOT_TARGET = 0,
    SENSORHAL_SLOT_ENABLE = 1,
    SENSORHAL_USER_CHANNEL = 9,
    SENSORHAL_NAME_SIZE = 32, /* Room for the name of a channel, or of a point within it. */
    SENSORHAL_UNIT_SIZE = 16
};

#define SENSORHAL_MEASUREMENT(channel, slot) (SENSORHAL_CHANNEL_POINTS * (channel) + (slot))
#define SENSORHAL_SETPOINT(channel, slot) SENSORHAL_MEASUREMENT(channel, SENSORHAL_SLOTS + (slot))
#define SENSORHAL_CHANNEL_OF(point) ((point) / SENSORHAL_CHANNEL_POINTS)
#define SENSORHAL_SLOT_OF(point) ((point) % SENSORHAL_SLOTS)
#define SENSORHAL_IS_SETPOINT(point) ((point) % SENSORHAL_CHANNEL_POINTS >= SENSORHAL_SLOTS)

/* Zero is not "good", so that memory which was merely cleared never passes for a reading. */
typedef enum sensorhal_quality {
    SENSORHAL_ABSENT = 0, /* No such point, or not polled. */
    SENSORHAL_GOOD = 1,
    SENSORHAL_UNCERTAIN = 2, /* Soft over range, or calibration expired. */
    SENSORHAL_BAD = 3,       /* Sensor fault, hard over range, refused, or the device's own NaN. */
    SENSORHAL_OFFLINE = 4    /* No fresh answer. */
} sensorhal_quality;

/* Returns "absent", "good", "uncertain", "bad" or "offline", as a constant string. */
SENSORHAL_API const char *sensorhal_quality_name(sensorhal_quality quality);

typedef struct sensorhal_sample {
    double value;      /* In the point's unit. NaN unless the quality is good or uncertain. */
    double resolution; /* The step of the last digit that the device calls significant, or 0. */
    int64_t time_ns;   /* When the device answered, since 1970 in UTC. 0 if it never has. */
    uint32_t age_ms;   /* Since then, by sensorhal_clock_ns(). UINT32_MAX if it never has. */
    sensorhal_point point;
    int32_t quality; /* A sensorhal_quality. */
    int32_t reserved;
} sensorhal_sample;

enum sensorhal_point_flag {
    SENSORHAL_POINT_SETPOINT = 1 << 0,
    SENSORHAL_POINT_POLLED = 1 << 1,     /* A poller reads it. */
    SENSORHAL_POINT_WRITABLE = 1 << 2,   /* The rig file lets Modbus clients write it. */
    SENSORHAL_POINT_INTEGER = 1 << 3,    /* It takes whole numbers only. */
    SENSORHAL_POINT_ENUMERATED = 1 << 4, /* Its values have names; see sensorhal_device_label(). */
    SENSORHAL_POINT_READ_ONLY = 1 << 5   /* A setpoint whose meaning is not established. */
};

typedef struct sensorhal_point_info {
    char name[2 * SENSORHAL_NAME_SIZE]; /* "tec1.target" */
    char unit[SENSORHAL_UNIT_SIZE];     /* "°C", or empty. */
    double minimum;                     /* The limits that are known without asking the device, */
    double maximum;                     /* in that unit. Infinite where there are none. */
    sensorhal_point point;
    uint32_t flags; /* enum sensorhal_point_flag */
    uint64_t reserved[4];
} sensorhal_point_info;

typedef enum sensorhal_action {
    SENSORHAL_STOP = 1,       /* On "board": all outputs off now. */
    SENSORHAL_RESET = 2,      /* On "board": restart the device. */
    SENSORHAL_SAVE = 3,       /* On "board": save the settings to flash. */
    SENSORHAL_ZERO = 4,       /* Take the channel's present reading as zero. */
    SENSORHAL_RESET_PEAKS = 5 /* Set the channel's "min" and "max" to its present reading. */
} sensorhal_action;

/* Returns "stop", "reset-peaks" and so on as a constant string, or NULL for another number. */
SENSORHAL_API const char *sensorhal_action_name(sensorhal_action action);

/* Finds an action by name. Fails with SENSORHAL_E_NOT_FOUND. */
SENSORHAL_API sensorhal_status sensorhal_action_find(const char *name, sensorhal_action *action,
                                                     sensorhal_error *error);

/* ---- Numbers, durations and units as text ------------------------------------------------- */

enum { SENSORHAL_NUMBER_SIZE = 32 };

/* Reads a finite decimal number that fills `text`. Fails with SENSORHAL_E_INVALID. */
SENSORHAL_API sensorhal_status sensorhal_number_parse(const char *text, double *value,
                                                      sensorhal_error *error);

/*
 * Writes `value` into `text`, which has SENSORHAL_NUMBER_SIZE bytes, and returns `text`. With a
 * `resolution` above 0 the digits end at that step. With 0, a whole number is written in full and
 * any other with the fewest digits that give the same 32-bit float, which is what devices hold.
 */
SENSORHAL_API const char *sensorhal_number_format(double value, double resolution, char *text);

/*
 * Reads a duration such as "250ms", "1.5s", "10min" or "2h". A number alone counts in
 * `bare_unit_ns`; where that is 0, only "0" may stand alone. Fails with SENSORHAL_E_INVALID.
 */
SENSORHAL_API sensorhal_status sensorhal_duration_parse(const char *text, int64_t bare_unit_ns,
                                                        int64_t *duration_ns,
                                                        sensorhal_error *error);

/*
 * Converts between two units of one kind, such as "kPa" and "psi". Fails with SENSORHAL_E_INVALID
 * for an unknown unit or for units of different kinds.
 */
SENSORHAL_API sensorhal_status sensorhal_unit_convert(double value, const char *from,
                                                      const char *to, double *result,
                                                      sensorhal_error *error);

/* Returns the index in `names` of the one that `word` is a near miss of, or -1. */
SENSORHAL_API int sensorhal_name_suggest(const char *word, const char *const *names, size_t count);

/* ---- Buses -------------------------------------------------------------------------------- */

/*
 * Opens and locks a port: "/dev/ttyUSB0", "/dev/ttyUSB0@115200", "tcp://host:50000",
 * "rfc2217://host:2217", "can:can0", "slcan:/dev/ttyACM0", "i2c:/dev/i2c-1", "spi:/dev/spidev0.0",
 * or "modbus://host:502" for a running gateway. Sends nothing to a device. Blocks while a network
 * connection is made. The caller closes `*bus`.
 *
 * A port that goes away later is opened again by the next call that needs it.
 */
SENSORHAL_API sensorhal_status sensorhal_bus_open(const char *port, sensorhal_bus **bus,
                                                  sensorhal_error *error);

/*
 * The same, but while a "sensorhal watch", "log" or "wait" on this machine has the port, the bus
 * borrows it from that. When that program ends, the bus opens the port itself.
 */
SENSORHAL_API sensorhal_status sensorhal_bus_open_shared(const char *port, sensorhal_bus **bus,
                                                         sensorhal_error *error);

/*
 * The same, but the port is opened by the first call that needs it. If that is a stop, it waits up
 * to 30 s for a command that does not lend the port, where all else waits for 2 s.
 */
SENSORHAL_API sensorhal_status sensorhal_bus_declare_shared(const char *port, sensorhal_bus **bus,
                                                            sensorhal_error *error);

/* Closes a bus from sensorhal_bus_open(), after its devices. NULL is ignored. */
SENSORHAL_API void sensorhal_bus_close(sensorhal_bus *bus);

/* Lets go of the port until a call needs it again. Blocks until the bus is free. */
SENSORHAL_API void sensorhal_bus_disconnect(sensorhal_bus *bus);

/* Return the bus's name in the rig file (else its port), and its port. The bus owns both. */
SENSORHAL_API const char *sensorhal_bus_name(const sensorhal_bus *bus);
SENSORHAL_API const char *sensorhal_bus_port(const sensorhal_bus *bus);

/* Returns the line's base rate, or 0 for a port whose rate is not set from here. */
SENSORHAL_API uint32_t sensorhal_bus_baud(const sensorhal_bus *bus);

/* Sets how long a device may take to answer, on top of the wire time. 0 is the default, 100 ms. */
SENSORHAL_API void sensorhal_bus_set_timeout(sensorhal_bus *bus, uint32_t timeout_ms);

/*
 * Makes every blocking call that is under way on this bus return SENSORHAL_E_CANCELLED, or
 * SENSORHAL_E_UNCONFIRMED if it had sent a change. Later calls and pollers are not affected.
 * Safe in a signal handler.
 */
SENSORHAL_API void sensorhal_bus_cancel(sensorhal_bus *bus);

typedef enum sensorhal_trace_kind {
    SENSORHAL_TRACE_SENT = 0,
    SENSORHAL_TRACE_RECEIVED = 1,
    SENSORHAL_TRACE_IGNORED = 2 /* Noise, an echo, or an answer to something else. */
} sensorhal_trace_kind;

/* Called in the thread that has the bus, so it must not make a blocking call on that bus. */
typedef void (*sensorhal_trace_fn)(const sensorhal_bus *bus, sensorhal_trace_kind kind,
                                   const char *text, void *user);

/* Has every frame passed to `trace` as printable text. NULL ends that. Blocks. */
SENSORHAL_API void sensorhal_bus_set_trace(sensorhal_bus *bus, sensorhal_trace_fn trace,
                                           void *user);

/* `text` is one line for a log. The rule for sensorhal_trace_fn holds for this function too. */
typedef void (*sensorhal_notice_fn)(const sensorhal_bus *bus, const char *text, void *user);

/*
 * Has `notice` told of trouble with the line that the library has dealt with by itself: another
 * program has changed the port, a connection was lost, the fast rate has been given up. It is also
 * told when a device has restarted unasked. NULL ends that. Blocks.
 */
SENSORHAL_API void sensorhal_bus_set_notice(sensorhal_bus *bus, sensorhal_notice_fn notice,
                                            void *user);

typedef struct sensorhal_bus_counters {
    uint64_t transactions; /* Requests sent, repeats included. */
    uint64_t answers;
    uint64_t timeouts;
    uint64_t retries;
    uint64_t bytes_sent;
    uint64_t bytes_received;
    uint64_t bytes_ignored;
    uint64_t port_errors; /* How often the port went away. */
    uint64_t busy_ns;     /* Time spent in transactions. Its growth a second is the line's load. */
    uint64_t latency_ns;  /* From request to answer, summed over all answers. */
    uint64_t connected;   /* 1 while the port is open. */
    uint64_t reserved[5];
} sensorhal_bus_counters;

/* Copies the line's counters, which count from when the bus was made. */
SENSORHAL_API void sensorhal_bus_get_counters(sensorhal_bus *bus, sensorhal_bus_counters *counters);

/* ---- Finding devices ---------------------------------------------------------------------- */

typedef struct sensorhal_identity {
    char address[32];     /* "mecom:2" */
    char driver[16];      /* "tec" */
    char model[32];       /* "TEC-1091" */
    char serial[32];      /* "112" */
    char firmware[16];    /* "6.00" */
    char hardware[16];    /* "1.80" */
    char vendor[32];      /* "Meerstetter" */
    char description[64]; /* What the device is, in a few words. */
    uint64_t reserved[8];
} sensorhal_identity;

/* `port` is as sensorhal_bus_open() takes it. */
typedef void (*sensorhal_port_fn)(const char *port, const char *description, void *user);

/* Calls `found` for each USB serial adapter, by its lasting name if it has one. Opens none. */
SENSORHAL_API sensorhal_status sensorhal_ports_list(sensorhal_port_fn found, void *user,
                                                    sensorhal_error *error);

enum sensorhal_probe_flag {
    SENSORHAL_PROBE_FULL = 1 << 0 /* Also try the addresses that are seldom used. Slow. */
};

/*
 * `device` is open, and is closed when the function returns. `baud` is the rate that it answered
 * at, or 0 for a port whose rate is not set from here.
 */
typedef void (*sensorhal_found_fn)(sensorhal_device *device, uint32_t baud, void *user);

/* `step` is what is being tried, and `done` runs from 0 to 1 within it. Must not block. */
typedef void (*sensorhal_progress_fn)(const char *step, double done, void *user);

/*
 * Searches the bus for devices of every protocol, at the port's "@baud" or else at every common
 * rate. Only reads. Finding nothing is no error. `progress` may be NULL. Blocks for seconds.
 */
SENSORHAL_API sensorhal_status sensorhal_bus_probe(sensorhal_bus *bus, uint32_t flags,
                                                   sensorhal_found_fn found,
                                                   sensorhal_progress_fn progress, void *user,
                                                   sensorhal_error *error);

/* ---- Opening a device --------------------------------------------------------------------- */

/*
 * Opens the device at `address` ("mecom:2", "canopen:10", "msp:0x40", "msp:0x28.0xf0.0x40",
 * "unit:3") and finds its channels. A NULL address means the only device on the bus; if there are
 * several, the call fails with SENSORHAL_E_AMBIGUOUS and lists them. Only reads. Blocks. The caller
 * closes `*device`.
 *
 * A device that falls silent or restarts is identified again before it is next used. If it is then
 * another model, calls fail with SENSORHAL_E_MISMATCH.
 */
SENSORHAL_API sensorhal_status sensorhal_device_open(sensorhal_bus *bus, const char *address,
                                                     sensorhal_device **device,
                                                     sensorhal_error *error);

/*
 * Like sensorhal_device_open(), but leaves the device to be identified by the first call that needs
 * it, as a rig does. So a stop can be sent to one that does not answer. Blocks without an address.
 */
SENSORHAL_API sensorhal_status sensorhal_device_declare(sensorhal_bus *bus, const char *address,
                                                        sensorhal_device **device,
                                                        sensorhal_error *error);

/*
 * Does sensorhal_bus_open() and sensorhal_device_open() in one. The caller closes `*device`, which
 * closes the bus too. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_open(const char *port, const char *address,
                                              sensorhal_device **device, sensorhal_error *error);

/*
 * Closes a device from one of these three calls, after any poller on it. Its
 * outputs stay as they are. NULL is ignored.
 */
SENSORHAL_API void sensorhal_device_close(sensorhal_device *device);

/* Identifies a rig's device now, unless that is done. Other blocking calls do so too. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_device_connect(sensorhal_device *device,
                                                        sensorhal_error *error);

/*
 * With true, a device that has not been opened yet is only identified by the next blocking call,
 * which takes far less of the line. It then lists all that its model can have, and what it lacks is
 * learnt when a point is first read or written. The results and the checks are those of any device.
 * With false, the next blocking call, such as sensorhal_device_connect(), finds all its points.
 *
 * A poller makes use of it on a line of five devices or more: it first reads the measurements of
 * them all, and the rest within the next seconds.
 */
SENSORHAL_API void sensorhal_device_set_lazy(sensorhal_device *device, bool lazy);

/* ---- What a device is and has ------------------------------------------------------------- */
/* A rig's device that has not answered yet has all that its `model` can have, or else nothing. */

/* Returns the device's name in the rig file, or else its address. The device owns it. */
SENSORHAL_API const char *sensorhal_device_name(const sensorhal_device *device);

/* Returns the device's bus, which the caller must not close through this pointer. */
SENSORHAL_API sensorhal_bus *sensorhal_device_bus(const sensorhal_device *device);

/* Copies the device's identity. What is not known is empty. */
SENSORHAL_API void sensorhal_device_get_identity(sensorhal_device *device,
                                                 sensorhal_identity *identity);

/* Copies a channel's name into SENSORHAL_NAME_SIZE bytes. Returns false if the device lacks it. */
SENSORHAL_API bool sensorhal_device_channel_name(sensorhal_device *device, int channel, char *name);

/* Finds a channel's number by name. Fails with SENSORHAL_E_NOT_FOUND. */
SENSORHAL_API sensorhal_status sensorhal_device_find_channel(sensorhal_device *device,
                                                             const char *name, int *channel,
                                                             sensorhal_error *error);

/*
 * Lists the points that match `pattern` ("tec1.target", "tec1.*", or "*" or NULL for all) in
 * ascending order, up to `capacity` of them. Returns how many match, which may be more than that
 * but is at most SENSORHAL_POINTS. With a `capacity` of 0, `points` may be NULL.
 */
SENSORHAL_API size_t sensorhal_device_list_points(sensorhal_device *device, const char *pattern,
                                                  sensorhal_point *points, size_t capacity);

/* Finds a point by name. Fails with SENSORHAL_E_NOT_FOUND, suggesting a near miss. */
SENSORHAL_API sensorhal_status sensorhal_device_find_point(sensorhal_device *device,
                                                           const char *name, sensorhal_point *point,
                                                           sensorhal_error *error);

/* Describes a point. Returns false if the device lacks it. */
SENSORHAL_API bool sensorhal_device_point_info(sensorhal_device *device, sensorhal_point point,
                                               sensorhal_point_info *info);

/* Returns the name of an enumerated point's value, or NULL if it has none. The device owns it. */
SENSORHAL_API const char *sensorhal_device_label(sensorhal_device *device, sensorhal_point point,
                                                 double value);

/*
 * Reads a value for a point from text: a number, a number with a unit of the right kind ("150mA"),
 * or a value's name ("on"). The result is in the point's unit. Fails with SENSORHAL_E_INVALID.
 */
SENSORHAL_API sensorhal_status sensorhal_device_parse_value(sensorhal_device *device,
                                                            sensorhal_point point, const char *text,
                                                            double *value, sensorhal_error *error);

/* Returns whether the channel has the action. */
SENSORHAL_API bool sensorhal_device_has_action(sensorhal_device *device, int channel,
                                               sensorhal_action action);

/* Returns whether the rig file lets Modbus clients start the action on the channel. */
SENSORHAL_API bool sensorhal_device_action_writable(sensorhal_device *device, int channel,
                                                    sensorhal_action action);

/*
 * Gets a setpoint's limits: the device's own, narrowed by the rig file's and this program's. They
 * are infinite where there are none. A gateway does not tell the device's own. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_device_read_limits(sensorhal_device *device,
                                                            sensorhal_point point, double *minimum,
                                                            double *maximum,
                                                            sensorhal_error *error);

/* Puts the device's present error into `text` in words; empty if it has none. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_device_read_fault(sensorhal_device *device, char *text,
                                                           size_t size, sensorhal_error *error);

/* Called once for each fact: `key` is like "p1.range", and `text` is its value in words. */
typedef void (*sensorhal_detail_fn)(const char *key, const char *text, void *user);

/* Reads what else the family tells of itself. `detail` must not make a blocking call. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_device_read_details(sensorhal_device *device,
                                                             sensorhal_detail_fn detail, void *user,
                                                             sensorhal_error *error);

enum { SENSORHAL_CAVEAT_SIZE = 320 };

/*
 * Says why a point is not what it seems, such as a setpoint that the device does not follow at
 * present. The text goes on from the point's name ("has no effect while ..."), and is empty if
 * there is nothing to say, and behind a gateway. Only reads. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_device_read_caveat(sensorhal_device *device,
                                                            sensorhal_point point,
                                                            char text[SENSORHAL_CAVEAT_SIZE],
                                                            sensorhal_error *error);

/* ---- Auditing: comparing a device with what its driver assumes ----------------------------- */

typedef struct sensorhal_audit sensorhal_audit;

typedef enum sensorhal_severity {
    SENSORHAL_DANGER = 0,  /* It could make a value wrong, or a write do something else. */
    SENSORHAL_WARNING = 1, /* Something will not work, or will be missed. */
    SENSORHAL_NOTE = 2     /* The driver copes with it. */
} sensorhal_severity;

/* Returns "danger", "warning" or "note" as a constant string, or NULL for another number. */
SENSORHAL_API const char *sensorhal_severity_name(sensorhal_severity severity);

/*
 * Asks the device all that its driver relies on. Behind a gateway it gives SENSORHAL_E_UNSUPPORTED.
 * `progress` may be NULL. The caller closes `*audit`. Only reads. Blocks for seconds.
 */
SENSORHAL_API sensorhal_status sensorhal_device_audit(sensorhal_device *device,
                                                      sensorhal_progress_fn progress, void *user,
                                                      sensorhal_audit **audit,
                                                      sensorhal_error *error);

/*
 * Returns a difference in words, the gravest first, or NULL past the last. The audit owns the text.
 * `severity` may be NULL.
 */
SENSORHAL_API const char *sensorhal_audit_finding(const sensorhal_audit *audit, size_t index,
                                                  sensorhal_severity *severity);

/* Returns the device's answers, as the file that "sensorhal sim --from" plays. The audit owns it.
 */
SENSORHAL_API const char *sensorhal_audit_text(const sensorhal_audit *audit);

/* Frees an audit. NULL is ignored. */
SENSORHAL_API void sensorhal_audit_close(sensorhal_audit *audit);

/* ---- Reading, writing and acting ---------------------------------------------------------- */

/*
 * Reads one point by name. Succeeds only with a good or uncertain value; otherwise `*value` is NaN,
 * and a device that answered without a usable value gives SENSORHAL_E_QUALITY. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_device_get(sensorhal_device *device, const char *name,
                                                    double *value, sensorhal_error *error);

/* Changes one setpoint by name, as sensorhal_device_write() does. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_device_set(sensorhal_device *device, const char *name,
                                                    double value, sensorhal_error *error);

/*
 * Reads `count` points in as few transactions as the protocol allows. Success means that the device
 * answered: look at each sample's quality. A point that it lacks is absent. On failure every sample
 * is offline. A gateway gives its latest samples, with their age. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_device_read(sensorhal_device *device,
                                                     const sensorhal_point *points, size_t count,
                                                     sensorhal_sample *samples,
                                                     sensorhal_error *error);

/*
 * Changes up to SENSORHAL_SLOTS setpoints, in order. All values are checked against the device's
 * limits and the rig file's before any is sent. Success means that the device acknowledged each;
 * they are then read back into the latest samples. A failure ends the sequence, and its message
 * says how many had been written. Nothing is kept for later. Goes ahead of waiting reads, and waits
 * while the device saves, restarts or is being stopped. What has not been sent after 30 s and ten
 * of the bus's timeouts, as after a suspend, is given up with SENSORHAL_E_BUSY. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_device_write(sensorhal_device *device,
                                                      const sensorhal_point *points,
                                                      const double *values, size_t count,
                                                      sensorhal_error *error);

/*
 * Changes the device by an action on a channel. After SENSORHAL_SAVE it waits until the device has
 * saved, and after SENSORHAL_RESET until it is back; either fails with SENSORHAL_E_TIMEOUT if that
 * takes too long. A reset also fails, with SENSORHAL_E_MISMATCH, if another device comes back. A
 * gateway does not tell when a save has ended. Blocks.
 *
 * SENSORHAL_STOP goes ahead of everything, and cancels this device's waiting changes. It succeeds
 * only when the device shows that it has stopped. During a save or a restart it is sent at once,
 * and again afterwards. It is sent even to a device that cannot be verified, and then fails with
 * SENSORHAL_E_UNCONFIRMED.
 */
SENSORHAL_API sensorhal_status sensorhal_device_act(sensorhal_device *device, int channel,
                                                    sensorhal_action action,
                                                    sensorhal_error *error);

/*
 * Reads a point again and again until it has been good and from `low` to `high` for `hold_ms` on
 * end. Only samples taken since the call count. A silence restarts that time, and so does a pause
 * of the program or the machine for half a second; a shorter one is left out of it. Neither ends
 * the wait. Fails with SENSORHAL_E_TIMEOUT after `timeout_ms`, unless that is negative. `last`, if
 * not NULL, gets the last sample. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_device_wait(sensorhal_device *device,
                                                     sensorhal_point point, double low, double high,
                                                     int64_t hold_ms, int64_t timeout_ms,
                                                     sensorhal_sample *last,
                                                     sensorhal_error *error);

/* ---- A device's settings in this program. None of them changes the device. ---------------- */

/*
 * Shows and takes a point's values in another unit of the same kind. On a channel's main reading
 * it also applies to "min" and "max". Limits that were set before keep their meaning.
 */
SENSORHAL_API sensorhal_status sensorhal_device_set_unit(sensorhal_device *device, const char *name,
                                                         const char *unit, sensorhal_error *error);

/* Narrows a setpoint's limits, given in its present unit. An infinite one is left as it is. */
SENSORHAL_API sensorhal_status sensorhal_device_set_limits(sensorhal_device *device,
                                                           const char *name, double minimum,
                                                           double maximum, sensorhal_error *error);

/* Has a poller read these points alone, in place of all or of those that the rig file names. */
SENSORHAL_API sensorhal_status sensorhal_device_set_polled(sensorhal_device *device,
                                                           const sensorhal_point *points,
                                                           size_t count, sensorhal_error *error);

/* Set and return the poll period. The default is 250 ms; 0 is as fast as the line allows. */
SENSORHAL_API void sensorhal_device_set_poll_ms(sensorhal_device *device, uint32_t period_ms);
SENSORHAL_API uint32_t sensorhal_device_poll_ms(sensorhal_device *device);

/* Returns the device's Modbus unit in the rig file, or 0 if it has none. */
SENSORHAL_API int sensorhal_device_modbus_unit(const sensorhal_device *device);

/* Returns whether it has one, which tells unit 0 from none. */
SENSORHAL_API bool sensorhal_device_has_modbus_unit(const sensorhal_device *device);

/* Returns the rig file's `stop_holds`. It is for a gateway to keep to: the library does not. */
SENSORHAL_API bool sensorhal_device_stop_holds(const sensorhal_device *device);

/*
 * Works out how many seconds of the line a poll takes, and how many more when it also reads the
 * setpoints back. Returns false if the model is not known yet.
 */
SENSORHAL_API bool sensorhal_device_line_time(sensorhal_device *device, double *poll_s,
                                              double *readback_s);

/* ---- The latest samples, as a poller or any other call left them -------------------------- */

typedef enum sensorhal_link {
    SENSORHAL_LINK_WAITING = 0, /* Not tried yet. */
    SENSORHAL_LINK_ONLINE = 1,
    SENSORHAL_LINK_OFFLINE = 2, /* No answer for three poll periods, and 1 s at least. */
    SENSORHAL_LINK_MISMATCH = 3 /* Offline, because another device is at the address, or two. */
} sensorhal_link;

/* Returns "waiting", "online", "offline" or "mismatch", as a constant string. */
SENSORHAL_API const char *sensorhal_link_name(sensorhal_link link);

/*
 * Copies the latest samples of `count` points, all from one moment, and returns the link's state at
 * that moment. A sample that is too old comes back as offline.
 */
SENSORHAL_API sensorhal_link sensorhal_device_latest(sensorhal_device *device,
                                                     const sensorhal_point *points, size_t count,
                                                     sensorhal_sample *samples);

typedef struct sensorhal_health {
    int32_t link;             /* A sensorhal_link. */
    uint32_t age_ms;          /* Since the last good read. UINT32_MAX if there was none. */
    uint64_t identifications; /* When this grows, identity and points may have changed. */
    uint64_t reads;
    uint64_t failed_reads;
    uint64_t writes; /* Acknowledged writes and actions. */
    uint64_t failed_writes;
    uint64_t restarts;       /* That the device has shown since it was first identified. */
    int64_t restart_time_ns; /* When the latest was noticed, since 1970 in UTC, or 0. */
    uint64_t shows_restarts; /* 1 if it can. Otherwise `restarts` says nothing. */
    uint64_t reserved[1];
    char reason[256]; /* Why the device is not online. Empty while it is. */
} sensorhal_health;

/* Copies the link's state and the device's counters. */
SENSORHAL_API void sensorhal_device_get_health(sensorhal_device *device, sensorhal_health *health);

/* ---- Rig files ---------------------------------------------------------------------------- */

/*
 * Reads and checks a rig file. Opens no port: each is opened by the first call that needs it. Fails
 * with SENSORHAL_E_RIG and a message that names file and line. The caller closes `*rig`.
 */
SENSORHAL_API sensorhal_status sensorhal_rig_open(const char *path, sensorhal_rig **rig,
                                                  sensorhal_error *error);

/*
 * Like sensorhal_rig_open(), but where the gateway of this file has a port on this machine, the
 * devices that it serves there are reached through its `listen`, under its rules. Each such line
 * then has a second bus of the same name, whose first notice says so. Blocks if it finds a gateway.
 * The other buses borrow their ports as with sensorhal_bus_open_shared().
 */
SENSORHAL_API sensorhal_status sensorhal_rig_open_shared(const char *path, sensorhal_rig **rig,
                                                         sensorhal_error *error);

/* Closes the rig with its buses and devices, after any poller on them. NULL is ignored. */
SENSORHAL_API void sensorhal_rig_close(sensorhal_rig *rig);

/*
 * Returns a message with file and line for each setting that is valid but will not work as meant,
 * and NULL past the last. The rig owns it.
 */
SENSORHAL_API const char *sensorhal_rig_warning(const sensorhal_rig *rig, size_t index);

/* Return the buses and devices in the file's order, and NULL past the last. The rig owns them. */
SENSORHAL_API size_t sensorhal_rig_bus_count(const sensorhal_rig *rig);
SENSORHAL_API sensorhal_bus *sensorhal_rig_bus(const sensorhal_rig *rig, size_t index);
SENSORHAL_API size_t sensorhal_rig_device_count(const sensorhal_rig *rig);
SENSORHAL_API sensorhal_device *sensorhal_rig_device(const sensorhal_rig *rig, size_t index);

/*
 * Gives the `watchdog` of one of the rig's devices, and the longest that a poller leaves the device
 * without a request if an answer on its line is lost. Returns false if the rig sets it none.
 */
SENSORHAL_API bool sensorhal_rig_watchdog_gap(const sensorhal_rig *rig, sensorhal_device *device,
                                              uint32_t *watchdog_ms, uint32_t *gap_ms);

/*
 * Returns whether Modbus clients may both stop one of the rig's devices and switch it on, while the
 * file does not say whether a stop holds.
 */
SENSORHAL_API bool sensorhal_rig_advises_stop_holds(const sensorhal_rig *rig,
                                                    sensorhal_device *device);

/* Finds a device, which the rig owns, by name. Fails with SENSORHAL_E_NOT_FOUND. */
SENSORHAL_API sensorhal_status sensorhal_rig_find_device(const sensorhal_rig *rig, const char *name,
                                                         sensorhal_device **device,
                                                         sensorhal_error *error);

/*
 * Finds a point by a name such as "oven.tec1.target". Blocks if the device has to be asked what it
 * is. Fails with SENSORHAL_E_NOT_FOUND, or as sensorhal_device_connect() does.
 */
SENSORHAL_API sensorhal_status sensorhal_rig_find_point(const sensorhal_rig *rig, const char *name,
                                                        sensorhal_device **device,
                                                        sensorhal_point *point,
                                                        sensorhal_error *error);

/*
 * Returns a setting of the "gateway" or "mqtt" section, or its default, or NULL if it has neither.
 * The text is checked and in one spelling: words in lower case, switches as "on" or "off",
 * durations in whole milliseconds, and endpoints as "host:port" or "[host]:port". The rig owns it.
 */
SENSORHAL_API const char *sensorhal_rig_setting(const sensorhal_rig *rig, const char *section,
                                                const char *key);

typedef enum sensorhal_access {
    SENSORHAL_ACCESS_NONE = 0,
    SENSORHAL_ACCESS_READ = 1,
    SENSORHAL_ACCESS_WRITE = 2
} sensorhal_access;

/* Returns what `allow` and `allow_write` grant to a numeric IPv4 or IPv6 address. */
SENSORHAL_API sensorhal_access sensorhal_rig_access(const sensorhal_rig *rig, const char *host);

/* Returns what `allow` and `allow_service` grant to such an address on a service port. */
SENSORHAL_API sensorhal_access sensorhal_rig_service_access(const sensorhal_rig *rig,
                                                            const char *host);

/* Returns the "host:port" of a bus's service port, or NULL if it has none. The rig owns it. */
SENSORHAL_API const char *sensorhal_rig_service(const sensorhal_rig *rig, const sensorhal_bus *bus);

/* ---- Polling ------------------------------------------------------------------------------ */

/* Makes a poller, which will run one thread for each bus. The caller closes `*poller`. */
SENSORHAL_API sensorhal_status sensorhal_poller_open(sensorhal_poller **poller,
                                                     sensorhal_error *error);

/* Stops the poller as sensorhal_poller_stop() does, and frees it. NULL is ignored. Blocks. */
SENSORHAL_API void sensorhal_poller_close(sensorhal_poller *poller);

/* Add a device, or all of a rig's, before the start. They must outlive the poller. */
SENSORHAL_API sensorhal_status sensorhal_poller_add(sensorhal_poller *poller,
                                                    sensorhal_device *device,
                                                    sensorhal_error *error);
SENSORHAL_API sensorhal_status sensorhal_poller_add_rig(sensorhal_poller *poller,
                                                        const sensorhal_rig *rig,
                                                        sensorhal_error *error);

/*
 * Gets the samples of one poll, or all of a device's polled points when it has gone offline. Called
 * in the bus's thread, where the next poll waits for it; two buses may call it at the same time.
 * A blocking change in it fails with SENSORHAL_E_BUSY rather than keep a stop waiting.
 */
typedef void (*sensorhal_samples_fn)(sensorhal_device *device, const sensorhal_sample *samples,
                                     size_t count, void *user);

/* Sets the callback, before the start. */
SENSORHAL_API sensorhal_status sensorhal_poller_set_callback(sensorhal_poller *poller,
                                                             sensorhal_samples_fn callback,
                                                             void *user, sensorhal_error *error);

/*
 * Has the poller queue the same samples for sensorhal_poller_take(), before the start. When
 * `capacity` are waiting, the oldest is dropped. `*descriptor` is readable while any waits; the
 * poller owns it, and the caller only watches it.
 */
SENSORHAL_API sensorhal_status sensorhal_poller_set_queue(sensorhal_poller *poller, size_t capacity,
                                                          int *descriptor, sensorhal_error *error);

/* Takes the oldest sample from the queue, and tells its device. Returns false if none waits. */
SENSORHAL_API bool sensorhal_poller_take(sensorhal_poller *poller, sensorhal_device **device,
                                         sensorhal_sample *sample);

/* Returns how many samples the queue has dropped. */
SENSORHAL_API uint64_t sensorhal_poller_dropped(sensorhal_poller *poller);

enum sensorhal_poller_flag {
    /*
     * Change each device's communication watchdog to the rig file's `watchdog`, and keep it fed.
     * Only for a program that keeps running, since the device trips when the polls end.
     */
    SENSORHAL_POLLER_WATCHDOG = 1 << 0
};

/* Starts the threads, which take no signals. A poller starts once. Missing devices are no error. */
SENSORHAL_API sensorhal_status sensorhal_poller_start(sensorhal_poller *poller, uint32_t flags,
                                                      sensorhal_error *error);

/*
 * Starts `poller` in place of `old`, as after a rig file has been read anew. Its buses must not
 * have been used. Where the two have a port in common, it stays open. Where they have a device at
 * the same port and address, the new one goes on with its identity, samples, counters, polls, save,
 * restart, stop and watchdog, under its own settings.
 *
 * Does not wait for any line: each changes hands when its present exchange has ended. Writes that
 * `old` has not begun are cancelled. All that is left to do with `old` and its devices is to close
 * them, which waits for that. Not to be called from a callback.
 */
SENSORHAL_API sensorhal_status sensorhal_poller_take_over(sensorhal_poller *poller,
                                                          sensorhal_poller *old, uint32_t flags,
                                                          sensorhal_error *error);

/*
 * Finishes what is on the wire and all stops, cancels the other changes that wait, puts lines back
 * to their base rate and ends the threads. Outputs stay as they are. Not to be called from a
 * callback. Blocks.
 */
SENSORHAL_API void sensorhal_poller_stop(sensorhal_poller *poller);

/* Returns the longest that any thread has been in its present step, in ms: a sign of life. */
SENSORHAL_API uint32_t sensorhal_poller_stall_ms(sensorhal_poller *poller);

/* Gets the outcome of a queued write or action, in the bus's thread. `error` is never NULL. */
typedef void (*sensorhal_done_fn)(sensorhal_status status, const sensorhal_error *error,
                                  void *user);

enum { SENSORHAL_CHANGE_DEADLINE_MS = 2000 };

enum sensorhal_change_flag {
    /*
     * Change nothing, and only tell whether the change would be sent now: whether the device is
     * there and ready, and the values are within its own limits. Not for a stop.
     */
    SENSORHAL_CHANGE_CHECK_ONLY = 1 << 0
};

/* A write or an action. Set what does not apply to zero. */
typedef struct sensorhal_change {
    sensorhal_device *device;
    const sensorhal_point *points; /* These three are for a write. */
    const double *values;
    size_t count;
    int32_t channel; /* These two are for an action. */
    int32_t action;  /* A sensorhal_action. */
    /* When the request for it reached this machine, by sensorhal_clock_ns(). 0 is now. */
    int64_t arrived_ns;
    uint64_t flags; /* enum sensorhal_change_flag */
    uint64_t reserved[3];
} sensorhal_change;

/*
 * Queues a change for the bus's thread, which does it ahead of polls as sensorhal_device_write() or
 * sensorhal_device_act() would. The values are taken in their points' present units. A save or a
 * reset is done once the device has acknowledged it. After success `done` is called exactly once,
 * unless the change is withdrawn; after failure, never. It fails at once for what is known to be
 * wrong, for an offline device (but for a stop), and with SENSORHAL_E_BUSY when too many wait.
 *
 * Nothing of a change is sent later than SENSORHAL_CHANGE_DEADLINE_MS after its arrival; it then
 * ends with SENSORHAL_E_BUSY, or with SENSORHAL_E_UNCONFIRMED if a part had been sent. A stop has
 * no deadline. If it is not confirmed after that time, as during a restart, `done` gets
 * SENSORHAL_E_UNCONFIRMED, and the stop goes on all the same.
 */
SENSORHAL_API sensorhal_status sensorhal_poller_submit(sensorhal_poller *poller,
                                                       const sensorhal_change *request,
                                                       sensorhal_done_fn done, void *user,
                                                       sensorhal_error *error);

/* Submit a write or an action that has just been asked for. */
SENSORHAL_API sensorhal_status sensorhal_poller_write(
    sensorhal_poller *poller, sensorhal_device *device, const sensorhal_point *points,
    const double *values, size_t count, sensorhal_done_fn done, void *user, sensorhal_error *error);
SENSORHAL_API sensorhal_status sensorhal_poller_act(sensorhal_poller *poller,
                                                    sensorhal_device *device, int channel,
                                                    sensorhal_action action, sensorhal_done_fn done,
                                                    void *user, sensorhal_error *error);

/*
 * Withdraws the change or frame that was queued with `user`, so that no more of it is sent. Returns
 * false, and `done` is called, if a part has gone to the port already or if it is a stop, which
 * goes on.
 */
SENSORHAL_API bool sensorhal_poller_withdraw(sensorhal_poller *poller, const void *user);

/* ---- Other programs' frames on a polled line ---------------------------------------------- */

enum { SENSORHAL_FRAME_SIZE = 4224 };

typedef enum sensorhal_frame_kind {
    SENSORHAL_FRAME_READ = 0,   /* It is known only to read. */
    SENSORHAL_FRAME_CHANGE = 1, /* It is not, so it may change the device. */
    SENSORHAL_FRAME_STOP = 2,   /* The protocol's own stop. */
    SENSORHAL_FRAME_BARRED = 3  /* It would harm the line, and is never passed on. */
} sensorhal_frame_kind;

enum sensorhal_frame_flag {
    SENSORHAL_FRAME_UNANSWERED = 1 << 0, /* By the protocol, no answer is to come. */
    SENSORHAL_FRAME_URGENT = 1 << 1      /* The caller sets this for any part of a stop. */
};

/* A request in a device's own protocol. */
typedef struct sensorhal_frame {
    uint8_t bytes[SENSORHAL_FRAME_SIZE];
    size_t size;
    char text[96];      /* For a log: "mecom:2 VS0BB80141AE0000". */
    int32_t kind;       /* A sensorhal_frame_kind. */
    uint32_t flags;     /* enum sensorhal_frame_flag */
    int64_t arrived_ns; /* The caller sets this, as for a sensorhal_change. */
    int64_t
        began_ns; /* If it is part of something that began earlier, a stop since then ends it. */
    uint64_t reserved[4];
} sensorhal_frame;

/*
 * Finds the first whole request of any protocol in a stream. If there is one, it ends at `*used`.
 * If not, the first `*used` bytes can be part of none, and fewer than SENSORHAL_FRAME_SIZE remain.
 */
SENSORHAL_API bool sensorhal_frame_find(const uint8_t *bytes, size_t size, size_t *used,
                                        sensorhal_frame *frame);

/*
 * Writes the protocol's own refusal of a request into SENSORHAL_FRAME_SIZE bytes, and returns its
 * size, which is 0 where no answer is to come. SENSORHAL_E_READ_ONLY stands for a missing right.
 */
SENSORHAL_API size_t sensorhal_frame_refuse(const sensorhal_frame *frame, sensorhal_status reason,
                                            uint8_t *answer);

/*
 * Called in the bus's thread. `answer` is for the frame's sender: the device's answer, which may be
 * a refusal, or ours for a frame that was not sent. `size` is 0 where there is none.
 */
typedef void (*sensorhal_answer_fn)(sensorhal_status status, const sensorhal_error *error,
                                    const uint8_t *answer, size_t size, void *user);

/*
 * Queues a frame for a polled bus. It is sent once, between polls, when it will make no device go
 * offline. It passes no limits. Deadline, withdrawal and stops hold as for a change. After a frame
 * that may have changed a device, that device is identified and read anew.
 *
 * After success `done` is called exactly once, unless the frame is withdrawn; after failure, never.
 */
SENSORHAL_API sensorhal_status sensorhal_poller_forward(sensorhal_poller *poller,
                                                        sensorhal_bus *bus,
                                                        const sensorhal_frame *frame,
                                                        sensorhal_answer_fn done, void *user,
                                                        sensorhal_error *error);

/*
 * A program lends a port by forwarding the frames that come to a local SOCK_SEQPACKET socket. Each
 * message is this head and a frame. Its reply is a byte with the length of a remark, that remark,
 * and the answer, if any.
 */
typedef struct sensorhal_lent_head {
    int64_t began_ns; /* These two are for the frame's fields of the same names. */
    uint64_t flags;
} sensorhal_lent_head;

enum { SENSORHAL_LENT_NAME_SIZE = 100 };

/*
 * Gives that socket's name in the abstract namespace, in SENSORHAL_LENT_NAME_SIZE bytes. Returns
 * false unless the bus itself has the port just now.
 */
SENSORHAL_API bool sensorhal_bus_lending_name(sensorhal_bus *bus, char *name);

#ifdef __cplusplus
}
#endif

#endif
