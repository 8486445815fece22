/* SPDX-License-Identifier: MIT */
/*
 * What only Meerstetter devices have: parameters, backups, addresses, auto-tuning, firmware and
 * lookup tables. The rules at the top of sensorhal.h hold here too, and so do these:
 *
 *  - Given a device of another make, or one behind a gateway, a call fails with
 *    SENSORHAL_E_UNSUPPORTED.
 *  - A long call lets go of the bus between its steps, and sensorhal_bus_cancel() ends it. So does
 *    a stop of the device, if the call changes it. `progress` may be NULL.
 *  - A file is read and checked whole when it is opened, which needs no device. A mistake gives
 *    SENSORHAL_E_INVALID and a message that names file and line.
 *
 * To save to flash or to restart, use sensorhal_device_act().
 */
#ifndef SENSORHAL_MECOM_H
#define SENSORHAL_MECOM_H

#include <sensorhal.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sensorhal_mecom_backup sensorhal_mecom_backup;
typedef struct sensorhal_mecom_dump sensorhal_mecom_dump;
typedef struct sensorhal_mecom_firmware sensorhal_mecom_firmware;
typedef struct sensorhal_mecom_table sensorhal_mecom_table;

/* ---- What parameters there are ------------------------------------------------------------ */

/* Numbered as the protocol does. */
typedef enum sensorhal_mecom_type {
    SENSORHAL_MECOM_FLOAT32 = 0,
    SENSORHAL_MECOM_INT32 = 1,
    SENSORHAL_MECOM_DOUBLE64 = 2,
    SENSORHAL_MECOM_LATIN1 = 3,
    SENSORHAL_MECOM_BYTE = 4,
    SENSORHAL_MECOM_INT64 = 5
} sensorhal_mecom_type;

/* Returns "FLOAT32" and so on as a constant string, or NULL for another number. */
SENSORHAL_API const char *sensorhal_mecom_type_name(sensorhal_mecom_type type);

enum sensorhal_mecom_parameter_flag {
    SENSORHAL_MECOM_READABLE = 1 << 0,
    SENSORHAL_MECOM_WRITABLE = 1 << 1,
    SENSORHAL_MECOM_BIG = 1 << 2,         /* A text or an array: the vendor's "big data". */
    SENSORHAL_MECOM_SETTING = 1 << 3,     /* A backup has it. */
    SENSORHAL_MECOM_TRIGGER = 1 << 4,     /* Writing it starts something. */
    SENSORHAL_MECOM_OUTPUT = 1 << 5,      /* Any value but 0 may switch an output on. */
    SENSORHAL_MECOM_LINK = 1 << 6,        /* It decides how the device is reached. */
    SENSORHAL_MECOM_CALIBRATION = 1 << 7, /* It is right for one piece of hardware only. */
    SENSORHAL_MECOM_LICENSE = 1 << 8,     /* A key that was issued for one piece of hardware. */
    SENSORHAL_MECOM_AFTER_RESET = 1 << 9  /* A change counts only after a save and a reset. */
};

typedef struct sensorhal_mecom_parameter {
    char name[SENSORHAL_NAME_SIZE]; /* "target_temperature". Empty if no table has it. */
    char unit[SENSORHAL_UNIT_SIZE];
    char description[96];
    int32_t id;
    int32_t instance;         /* From 1. In a list, 0. */
    int32_t type;             /* A sensorhal_mecom_type. */
    uint32_t flags;           /* enum sensorhal_mecom_parameter_flag */
    uint32_t since_firmware;  /* The first that has it so, as 600 for 6.00, or 0. */
    uint32_t before_firmware; /* The first that has it so no more, or 0. */
    uint32_t instances;       /* How many there are, and how many elements each can hold, */
    uint32_t elements;        /* or 0 where the device was not asked or does not tell. */
    double minimum;           /* The device's own limits. Infinite where none are known. */
    double maximum;
    /* Constant names for the values from 0, up to a NULL; "" for a gap. NULL if there are none. */
    const char *const *labels;
    uint64_t reserved[4];
} sensorhal_mecom_parameter;

/* Returns the name of a parameter's value as a constant string, or NULL if it has none. */
SENSORHAL_API const char *sensorhal_mecom_label(const sensorhal_mecom_parameter *parameter,
                                                double value);

/* Returns the families that have a table ("tec", ...) as constant strings; NULL past the last. */
SENSORHAL_API const char *sensorhal_mecom_family(size_t index);

/* `parameter` lasts until the function returns. */
typedef void (*sensorhal_mecom_parameter_fn)(const sensorhal_mecom_parameter *parameter,
                                             void *user);

/*
 * Calls `found` for each row of a family's table, by ascending ID. A parameter that differs between
 * firmware versions or models has a row for each. Fails with SENSORHAL_E_NOT_FOUND.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_list_family(const char *family,
                                                           sensorhal_mecom_parameter_fn found,
                                                           void *user, sensorhal_error *error);

/* Does the same for the rows that fit a device's model and firmware. Only reads. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_list(sensorhal_device *device,
                                                    sensorhal_mecom_parameter_fn found, void *user,
                                                    sensorhal_error *error);

/* ---- Reading and writing parameters ------------------------------------------------------- */
/*
 * A `name` is a table's name or an ID, and may end in an instance: "kp", "kp:2", "3010:2". Without
 * one it means instance 1. An ID works on any device that tells the parameter's type. An unknown
 * name gives SENSORHAL_E_NOT_FOUND, and a suggestion for a near miss.
 *
 * Values are the device's own, in the table's unit. Before a write they are checked against the
 * device's limits, and against the rig file's if the parameter is a point or stands in for one.
 * Success means that the device acknowledged it. Nothing is saved to flash, except by firmware
 * that does so itself.
 */

/* Describes a parameter, from the table and from what the device tells. Only reads. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_describe(sensorhal_device *device, const char *name,
                                                        sensorhal_mecom_parameter *parameter,
                                                        sensorhal_error *error);

/*
 * Does for a parameter what sensorhal_device_read_caveat() does for a point. With a `name` of NULL
 * it says what the tables cannot vouch for on this firmware as a whole. Only reads. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_read_caveat(sensorhal_device *device,
                                                           const char *name,
                                                           char text[SENSORHAL_CAVEAT_SIZE],
                                                           sensorhal_error *error);

/*
 * Reads a single number. An INT64 beyond 2^53 is rounded. After a failure `*value` is NaN, and the
 * device's own NaN or infinity gives SENSORHAL_E_QUALITY. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_get(sensorhal_device *device, const char *name,
                                                   double *value, sensorhal_error *error);

/* Changes a single number. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_set(sensorhal_device *device, const char *name,
                                                   double value, sensorhal_error *error);

/*
 * Reads an array of numbers or bytes, and gives its length in `*count`. If that is above
 * `capacity`, nothing is stored and the call fails with SENSORHAL_E_RANGE. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_get_array(sensorhal_device *device, const char *name,
                                                         double *values, size_t capacity,
                                                         size_t *count, sensorhal_error *error);

/* Changes an array of numbers or bytes, whole. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_set_array(sensorhal_device *device, const char *name,
                                                         const double *values, size_t count,
                                                         sensorhal_error *error);

/*
 * Reads a parameter of any type as text: a number with all its digits (or "nan"), numbers between
 * spaces, or the device's text. `*length`, if not NULL, gets the length without the terminator. If
 * the text does not fit in `size` bytes, the call fails with SENSORHAL_E_RANGE. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_get_text(sensorhal_device *device, const char *name,
                                                        char *text, size_t size, size_t *length,
                                                        sensorhal_error *error);

/*
 * Changes a parameter of any type from such text. A single number may also have a unit of the right
 * kind ("150mA") or be a value's name ("on"). Text must fit into Latin-1. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_set_text(sensorhal_device *device, const char *name,
                                                        const char *text, sensorhal_error *error);

/* ---- Backups ------------------------------------------------------------------------------ */

/* Reads all of a device's settings. Only reads. Blocks for seconds. The caller closes `*backup`. */
SENSORHAL_API sensorhal_status sensorhal_mecom_backup_take(sensorhal_device *device,
                                                           sensorhal_progress_fn progress,
                                                           void *user,
                                                           sensorhal_mecom_backup **backup,
                                                           sensorhal_error *error);

/*
 * Reads a backup's file of any format, or an export of the vendor's programs for a TEC controller.
 * The caller closes `*backup`.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_backup_open(const char *path,
                                                           sensorhal_mecom_backup **backup,
                                                           sensorhal_error *error);

/* Frees a backup. NULL is ignored. */
SENSORHAL_API void sensorhal_mecom_backup_close(sensorhal_mecom_backup *backup);

/* Returns what its file holds, or is to hold. The backup owns the text. */
SENSORHAL_API const char *sensorhal_mecom_backup_text(const sensorhal_mecom_backup *backup);

/* Returns how many settings it has. */
SENSORHAL_API size_t sensorhal_mecom_backup_count(const sensorhal_mecom_backup *backup);

typedef enum sensorhal_mecom_backup_kind {
    SENSORHAL_MECOM_OWN_BACKUP = 0,
    SENSORHAL_MECOM_XML_EXPORT = 1,
    SENSORHAL_MECOM_INI_EXPORT = 2 /* It can be compared, but not restored. */
} sensorhal_mecom_backup_kind;

SENSORHAL_API sensorhal_mecom_backup_kind
sensorhal_mecom_backup_get_kind(const sensorhal_mecom_backup *backup);

/* Returns why it may not be whole, or an empty text. The backup owns the text. */
SENSORHAL_API const char *sensorhal_mecom_backup_caveat(const sensorhal_mecom_backup *backup);

/* Copies the driver, model, serial number and firmware that it was taken from. */
SENSORHAL_API void sensorhal_mecom_backup_get_identity(const sensorhal_mecom_backup *backup,
                                                       sensorhal_identity *identity);

enum sensorhal_mecom_restore_flag {
    SENSORHAL_MECOM_RESTORE_SAVE = 1 << 0, /* Save to flash at the end. */
    SENSORHAL_MECOM_RESTORE_LINK = 1 << 1, /* Also the address, the baud rates and the like. */
    SENSORHAL_MECOM_RESTORE_CALIBRATION = 1 << 2, /* Also that of another piece of hardware. */
    SENSORHAL_MECOM_RESTORE_LICENSE = 1 << 3      /* Also the key, to the device that it is from. */
};

/* What a restore does about a setting that differs. */
typedef enum sensorhal_mecom_verdict {
    SENSORHAL_MECOM_WRITE = 0,
    SENSORHAL_MECOM_KEEP = 1,   /* It is left alone on purpose. */
    SENSORHAL_MECOM_ABSENT = 2, /* The device lacks it, so it is left out. */
    SENSORHAL_MECOM_REFUSE = 3  /* The value is not allowed, so nothing at all is restored. */
} sensorhal_mecom_verdict;

enum sensorhal_mecom_difference_flag {
    /* What the file means is not certain, so it was not compared. The verdict is to keep it. */
    SENSORHAL_MECOM_LEFT_OUT = 1 << 0
};

/* Lasts, with its strings, until the function that gets it returns. */
typedef struct sensorhal_mecom_difference {
    const char *name;
    const char *unit;
    const char *in_backup; /* Both as a backup's file writes them, but on one line. */
    const char *on_device; /* Empty if the device lacks it. */
    const char *reason;    /* For any verdict but the first, in words. Otherwise empty. */
    int32_t id;            /* 0 for what no table has. `name` is then the export's key or ID. */
    int32_t instance;
    int32_t line;    /* In the backup's file. */
    int32_t verdict; /* A sensorhal_mecom_verdict. */
    uint64_t flags;  /* enum sensorhal_mecom_difference_flag */
    uint64_t reserved[3];
} sensorhal_mecom_difference;

typedef void (*sensorhal_mecom_difference_fn)(const sensorhal_mecom_difference *difference,
                                              void *user);

/*
 * Calls `differs` for each of the backup's settings that the device does not hold, with what a
 * restore with these `flags` would do. Another family's backup gives SENSORHAL_E_REFUSED. Only
 * reads. Blocks for seconds.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_compare(sensorhal_device *device,
                                                       const sensorhal_mecom_backup *backup,
                                                       uint32_t flags,
                                                       sensorhal_mecom_difference_fn differs,
                                                       sensorhal_progress_fn progress, void *user,
                                                       sensorhal_error *error);

/*
 * Changes the settings that differ, after checking all of them, and reads them back. It may switch
 * an output off, but never on. Firmware that saves each change by itself is refused without
 * SENSORHAL_MECOM_RESTORE_SAVE. A failure half way says how far it got. If the address is restored,
 * the device has to be opened anew there. Blocks for seconds.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_restore(sensorhal_device *device,
                                                       const sensorhal_mecom_backup *backup,
                                                       uint32_t flags,
                                                       sensorhal_progress_fn progress, void *user,
                                                       sensorhal_error *error);

/* ---- The vendor's settings dumps (.mepar) ------------------------------------------------- */

/* Reads a dump. Only the device can tell what its lines mean. The caller closes `*dump`. */
SENSORHAL_API sensorhal_status sensorhal_mecom_dump_open(const char *path,
                                                         sensorhal_mecom_dump **dump,
                                                         sensorhal_error *error);

/* Frees a dump. NULL is ignored. */
SENSORHAL_API void sensorhal_mecom_dump_close(sensorhal_mecom_dump *dump);

/* Returns how many settings it has. */
SENSORHAL_API size_t sensorhal_mecom_dump_count(const sensorhal_mecom_dump *dump);

/*
 * Changes the device by each of a dump's lines, up to the first that it refuses. No limit is
 * checked here, and a line may switch an output on or change the address. Blocks for seconds.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_dump_load(sensorhal_device *device,
                                                         const sensorhal_mecom_dump *dump,
                                                         sensorhal_progress_fn progress, void *user,
                                                         sensorhal_error *error);

/* ---- Addresses and raw commands ----------------------------------------------------------- */

/*
 * Changes a device's address to one from 1 to 254 at which nothing answers yet, and opens it there.
 * The caller closes `*moved`, before the bus, and still closes `device`, which is of no more use.
 * The address lasts until a restart, unless it is saved. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_set_address(sensorhal_device *device, int address,
                                                           sensorhal_device **moved,
                                                           sensorhal_error *error);

enum sensorhal_mecom_address_flag {
    SENSORHAL_MECOM_ADDRESS_RESET = 1 << 0 /* Reset a device that needs it, whatever that starts. */
};

/*
 * Does the same, and saves all settings to flash. A device that takes its address only after a
 * reset, and was not to be reset, stays where it is: the call succeeds, and `*moved` is NULL.
 * Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_save_address(sensorhal_device *device, int address,
                                                            uint32_t flags,
                                                            sensorhal_device **moved,
                                                            sensorhal_error *error);

/*
 * Changes, without saving, the address of the TEC controller with this type (such as 1091) and
 * serial number, wherever it is, and even if it shares its address with others. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_assign_address(sensorhal_bus *bus, int32_t type,
                                                              int32_t serial, int address,
                                                              sensorhal_device **moved,
                                                              sensorhal_error *error);

enum { SENSORHAL_MECOM_ANSWER_SIZE = 8448 }; /* Room for any answer. */

/*
 * Sends a payload such as "?VR03E801", and puts the answer's payload into `answer`, which is empty
 * for an acknowledgement. It may change the device in any way; no limit is checked. Only a command
 * that is known to read is ever sent twice. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_raw(sensorhal_device *device, const char *payload,
                                                   char *answer, size_t size,
                                                   sensorhal_error *error);

/*
 * Sends a payload once to address 255, at the line's base rate. It may change every device there,
 * and none answers, so success only means that it was sent. Blocks until then.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_broadcast(sensorhal_bus *bus, const char *payload,
                                                         sensorhal_error *error);

/* ---- Auto-tuning. `channel` is 1 for "tec1". ---------------------------------------------- */

typedef struct sensorhal_mecom_tuning {
    double kp; /* For a PID controller: %/°C, s and s, and the damping of its D part. */
    double ti;
    double td;
    double d_damping;
    double pi_kp; /* For a slower PI controller: %/°C and s. */
    double pi_ti;
    double ramp_rate; /* For the ramp to a new target: °C/s and °C. */
    double proximity_width;
    double temperature_swing; /* What was measured: °C and % peak to peak, %/°C and s. */
    double output_swing;
    double ultimate_gain;
    double ultimate_period;
    uint64_t reserved[4];
} sensorhal_mecom_tuning;

/*
 * Has the device tune a channel, which makes its temperature swing around the target. The channel
 * must be on and controlled already. No setting is changed. If the call is cancelled, or takes
 * longer than a `timeout_ms` that is not negative, it cancels the tuning. Blocks for minutes.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_tune(sensorhal_device *device, int channel,
                                                    int64_t timeout_ms,
                                                    sensorhal_progress_fn progress, void *user,
                                                    sensorhal_mecom_tuning *tuning,
                                                    sensorhal_error *error);

/* Reads the last tuning's result. Without one it fails with SENSORHAL_E_QUALITY. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_read_tuning(sensorhal_device *device, int channel,
                                                           sensorhal_mecom_tuning *tuning,
                                                           sensorhal_error *error);

enum sensorhal_mecom_apply_flag {
    SENSORHAL_MECOM_APPLY_PID = 1 << 0,
    SENSORHAL_MECOM_APPLY_PI = 1 << 1, /* In place of the first. It sets td to 0. */
    SENSORHAL_MECOM_APPLY_RAMP = 1 << 2
};

/* Changes a channel's settings to those parts of a result, after checking all of them. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_apply_tuning(sensorhal_device *device, int channel,
                                                            const sensorhal_mecom_tuning *tuning,
                                                            uint32_t flags, sensorhal_error *error);

/* ---- Firmware ----------------------------------------------------------------------------- */

/* Reads an Intel HEX file. The caller closes `*firmware`. */
SENSORHAL_API sensorhal_status sensorhal_mecom_firmware_open(const char *path,
                                                             sensorhal_mecom_firmware **firmware,
                                                             sensorhal_error *error);

/* Frees the image. NULL is ignored. */
SENSORHAL_API void sensorhal_mecom_firmware_close(sensorhal_mecom_firmware *firmware);

/* Returns how many bytes the image has. */
SENSORHAL_API size_t sensorhal_mecom_firmware_size(const sensorhal_mecom_firmware *firmware);

/*
 * Changes the device's firmware: sends the image, has the device install it once it has called it
 * valid, and waits until it is back; its identity then has the new version. The image goes at
 * `fast_baud`, or with 0 at the rig file's `fast_baud` if there is one, and the rate is put back.
 * After a failure the message says whether the old firmware is untouched. Blocks for minutes.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_firmware_install(
    sensorhal_device *device, const sensorhal_mecom_firmware *firmware, uint32_t fast_baud,
    sensorhal_progress_fn progress, void *user, sensorhal_error *error);

/* ---- Lookup tables: a TEC's temperature profile, or a laser driver's waveform -------------- */

/* Reads a CSV file of either kind. The caller closes `*table`. */
SENSORHAL_API sensorhal_status sensorhal_mecom_table_open(const char *path,
                                                          sensorhal_mecom_table **table,
                                                          sensorhal_error *error);

/* Frees a table. NULL is ignored. */
SENSORHAL_API void sensorhal_mecom_table_close(sensorhal_mecom_table *table);

/* Return "profile" or "waveform" as a constant string, and how many instructions or samples. */
SENSORHAL_API const char *sensorhal_mecom_table_kind(const sensorhal_mecom_table *table);
SENSORHAL_API size_t sensorhal_mecom_table_count(const sensorhal_mecom_table *table);

typedef struct sensorhal_mecom_table_summary {
    char unit[SENSORHAL_UNIT_SIZE];      /* "A" or "°C" */
    char warning[SENSORHAL_CAVEAT_SIZE]; /* What its author may not have meant, or empty. */
    double minimum;                      /* Of its currents or temperatures. NaN if it has none. */
    double maximum;
    double duration_s; /* Of one pass. NaN where it is not known, as for any profile. */
    uint64_t reserved[4];
} sensorhal_mecom_table_summary;

/* Tells what the file has. The duration is from its column of times, if it has one. */
SENSORHAL_API void sensorhal_mecom_table_summarize(const sensorhal_mecom_table *table,
                                                   sensorhal_mecom_table_summary *summary);

/*
 * Checks a table's temperatures or currents against the device's limits and the rig file's, and
 * fails as loading it would. The duration is the one that it has on this device. Only reads.
 * Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_table_check(sensorhal_device *device,
                                                           const sensorhal_mecom_table *table,
                                                           sensorhal_mecom_table_summary *summary,
                                                           sensorhal_error *error);

/*
 * Changes the device's table to this one, after that check. It does not start it, and refuses while
 * a profile runs. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_table_load(sensorhal_device *device,
                                                          const sensorhal_mecom_table *table,
                                                          sensorhal_progress_fn progress,
                                                          void *user, sensorhal_error *error);

/*
 * Changes the device by starting the loaded profile with this ID on a channel, which may switch its
 * output on. A negative `id` or `repetitions` leaves the device's setting.
 *
 * On a laser driver both must be negative. It checks the stored waveform against the limits, and
 * chooses it as the source; it never enables the laser. Firmware that has no such source gives
 * SENSORHAL_E_UNSUPPORTED, here and below. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_table_start(sensorhal_device *device, int channel,
                                                           int32_t id, int32_t repetitions,
                                                           sensorhal_error *error);

/*
 * Changes the device by ending a channel's profile, or by choosing a laser's target in place of its
 * waveform. It does not switch the output off. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_mecom_table_stop(sensorhal_device *device, int channel,
                                                          sensorhal_error *error);

typedef struct sensorhal_mecom_table_state {
    /* "empty", "ready", "running", ...; for a waveform "empty", "loaded", "chosen" or "unknown". */
    char state[SENSORHAL_NAME_SIZE];
    int32_t id;      /* The profile that is selected. Each of these is -1 where there is none. */
    int32_t line;    /* The instruction that is running, as the device counts. */
    int32_t samples; /* The waveform's length. */
    int32_t reserved[9];
} sensorhal_mecom_table_state;

/* Reads the state of a channel's table, of either kind. Only reads. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_mecom_table_read_state(sensorhal_device *device,
                                                                int channel,
                                                                sensorhal_mecom_table_state *state,
                                                                sensorhal_error *error);

#ifdef __cplusplus
}
#endif

#endif
