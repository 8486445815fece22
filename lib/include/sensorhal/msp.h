/* SPDX-License-Identifier: MIT */
/*
 * What only Meriam's instruments have: their own units, raw measurements, and field recalibration.
 *
 * The rules at the top of sensorhal.h hold here too, and these:
 *
 *  - A call fails with SENSORHAL_E_UNSUPPORTED, and sends nothing, unless the device has an "msp:"
 *    address.
 *  - A channel is given by its number: 0 is "board", whose reading is the internal temperature, and
 *    1 and 2 are the sensors. One that the module lacks gives SENSORHAL_E_NOT_FOUND.
 *  - Values are in the unit that the instrument is set to, which comes with them, and not in the
 *    point's unit. sensorhal_unit_convert() knows each by its name.
 *  - When a change fails with SENSORHAL_E_UNCONFIRMED, it may or may not have been made.
 *  - The caller owns every structure that a call fills in. After a failure it means nothing.
 */
#ifndef SENSORHAL_MSP_H
#define SENSORHAL_MSP_H

#include <sensorhal.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The instrument's statuses ------------------------------------------------------------ */

/*
 * A `status` below, and an error's `device_code`, is an individual status of the vendor's guide, or
 * SENSORHAL_MSP_GENERAL plus a general status. These are the ones that a program may act on.
 */
enum sensorhal_msp_code {
    SENSORHAL_MSP_GOOD = 0x00,
    SENSORHAL_MSP_NO_SENSOR = 0x03,
    SENSORHAL_MSP_CALIBRATION_EXPIRED = 0x14,
    SENSORHAL_MSP_RECAL_NOT_ALLOWED = 0x40,
    SENSORHAL_MSP_TOO_FAR_FROM_ZERO = 0x41,
    SENSORHAL_MSP_POINT_OUT_OF_RANGE = 0x42,
    SENSORHAL_MSP_POINT_IN_ERROR = 0x43,
    SENSORHAL_MSP_OUT_OF_SEQUENCE = 0x46,
    SENSORHAL_MSP_GENERAL = 0x100
};

/* Returns any such code in words, as a constant string. */
SENSORHAL_API const char *sensorhal_msp_code_text(int32_t code);

/* ---- Identity ----------------------------------------------------------------------------- */

enum sensorhal_msp_class {
    SENSORHAL_MSP_CLASS_MEASUREMENT = 0, /* Type 0 is pressure (EPI), 1 volts and current (EVI). */
    SENSORHAL_MSP_CLASS_COMMUNICATION = 1, /* Type 0 is RS-232 or RS-485, 1 is USB. */
    SENSORHAL_MSP_CLASS_REPOSITORY = 2
};

/* The guide names these in this order, and gives no numbers. */
enum sensorhal_msp_running {
    SENSORHAL_MSP_RUNNING_BOOT = 0,
    SENSORHAL_MSP_RUNNING_RAM = 1,
    SENSORHAL_MSP_RUNNING_FIRMWARE = 2
};

typedef struct sensorhal_msp_summary {
    char stack_serial[32];
    char module_serial[32];
    char firmware[24];
    uint8_t running;      /* enum sensorhal_msp_running */
    uint8_t module_class; /* enum sensorhal_msp_class */
    uint8_t module_type;
    uint8_t hardware_revision;
    uint8_t memory_map_revision;
    uint8_t network_address; /* These three are the module's own view of its address. */
    uint8_t bridge_address;
    uint8_t module_address;
    uint64_t reserved[4];
} sensorhal_msp_summary;

/* Reads what any module tells of itself. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_read_summary(sensorhal_device *device,
                                                          sensorhal_msp_summary *summary,
                                                          sensorhal_error *error);

typedef struct sensorhal_msp_sensor {
    double lower_limit; /* The range that it was sold with, */
    double upper_limit;
    char unit[SENSORHAL_UNIT_SIZE]; /* in this unit. Empty if the instrument does not name it. */
    char native_unit[SENSORHAL_UNIT_SIZE];
    uint8_t accuracy_data[16]; /* The guide does not say what this and the two types mean. */
    int32_t accuracy_type;
    int32_t sensor_type;
    uint64_t reserved[4];
} sensorhal_msp_sensor;

/* Reads the description of the sensor on channel 1 or 2. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_read_sensor(sensorhal_device *device, int channel,
                                                         sensorhal_msp_sensor *sensor,
                                                         sensorhal_error *error);

/* ---- The instrument's own unit ------------------------------------------------------------ */

enum { SENSORHAL_MSP_UNITS_MAX = 256 };

/* A count of decimals is below 0 where the last digit that counts is left of the point. */
typedef struct sensorhal_msp_unit {
    char name[SENSORHAL_UNIT_SIZE]; /* As the instrument spells it: "inW20C". */
    double factor;                  /* On a pressure channel: how many of it make one psi. */
    int32_t index;
    int32_t whole_digits; /* These three are the most that a reading in this unit has. */
    int32_t accuracy_decimals;
    int32_t precision_decimals;
    uint64_t reserved[2];
} sensorhal_msp_unit;

/* Reads the unit that a channel is set to. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_get_unit(sensorhal_device *device, int channel,
                                                      sensorhal_msp_unit *unit,
                                                      sensorhal_error *error);

/*
 * Lists the units that a channel offers, up to `capacity` of them. `*count` gets how many there
 * are. Only reads. Blocks for one request a unit.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_list_units(sensorhal_device *device, int channel,
                                                        sensorhal_msp_unit *units, size_t capacity,
                                                        size_t *count, sensorhal_error *error);

/*
 * Finds one of those units by its index ("25"), by its name, or by another spelling that
 * sensorhal_unit_convert() knows ("degC"). Fails with SENSORHAL_E_NOT_FOUND. Only reads. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_find_unit(sensorhal_device *device, int channel,
                                                       const char *name, sensorhal_msp_unit *unit,
                                                       sensorhal_error *error);

/*
 * Changes the unit that the instrument keeps for a channel. The channel's points stay in their own
 * unit. Fails with SENSORHAL_E_RANGE if the channel has no such unit. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_set_unit(sensorhal_device *device, int channel,
                                                      int index, sensorhal_error *error);

/* ---- Measurements ------------------------------------------------------------------------- */

typedef enum sensorhal_msp_mode {
    SENSORHAL_MSP_PLAIN = 0,
    SENSORHAL_MSP_RESET_PEAKS = 1, /* Plain, and sets minimum and maximum to the reading. */
    SENSORHAL_MSP_PEAKS = 2,       /* With minimum and maximum. */
    SENSORHAL_MSP_SCALED = 3       /* With those and the scaled integer. */
} sensorhal_msp_mode;

typedef struct sensorhal_msp_measurement {
    double value;   /* NaN unless the quality is good or uncertain. */
    double minimum; /* These two are also NaN in a mode without them. */
    double maximum;
    int64_t time_ns;                /* Since 1970 in UTC. */
    char unit[SENSORHAL_UNIT_SIZE]; /* "PSI" under "User 1" and "User 2", which read in psi. */
    int32_t scaled;                 /* From 0 to 65535, or -1 where there is none. */
    int32_t quality;                /* A sensorhal_quality, */
    int32_t status;                 /* and the instrument's reason for it. */
    int32_t accuracy_decimals;
    int32_t precision_decimals;
    int32_t channel;
    uint64_t reserved[2];
} sensorhal_msp_measurement;

/*
 * Measures `count` different channels, in one request if the instrument takes that, and fills in as
 * many measurements in the same order. Success means that it answered: look at each quality.
 * Changes the device in the mode SENSORHAL_MSP_RESET_PEAKS only. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_measure(sensorhal_device *device,
                                                     sensorhal_msp_mode mode, const int *channels,
                                                     size_t count,
                                                     sensorhal_msp_measurement *measurements,
                                                     sensorhal_error *error);

/* ---- Zero, and the stored calibration ----------------------------------------------------- */

/*
 * Changes the calibration: takes the present readings of `count` different channels as their zeros,
 * in one request if the order of the module's answers is known. It fails if any channel refuses,
 * although another may have been zeroed.
 * `statuses`, if not NULL, gets each one's status even then, or -1 where that is not known. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_zero(sensorhal_device *device, const int *channels,
                                                  size_t count, int32_t *statuses,
                                                  sensorhal_error *error);

typedef enum sensorhal_msp_restore_form {
    SENSORHAL_MSP_RESTORE_ALL = 0,
    SENSORHAL_MSP_RESTORE_POINTS = 1, /* The values that a recalibration asks to have applied. */
    SENSORHAL_MSP_RESTORE_RECAL = 2   /* The correction that a recalibration has stored. */
} sensorhal_msp_restore_form;

/* Changes the calibration: puts that part of it back to the factory's, for good. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_restore(sensorhal_device *device, int channel,
                                                     sensorhal_msp_restore_form form,
                                                     sensorhal_error *error);

/* Reads whether the stored field recalibration is applied to the readings. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_get_recal_state(sensorhal_device *device, int channel,
                                                             bool *enabled, sensorhal_error *error);

/* Changes that. The stored recalibration is kept either way. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_set_recal_state(sensorhal_device *device, int channel,
                                                             bool enabled, sensorhal_error *error);

/* ---- Field recalibration ------------------------------------------------------------------ */
/*
 * Start; then for each point apply what it asks for, save it, and go to the next unless it is the
 * last; then finish, and close. Nothing is stored before the finish. The bus is free between the
 * calls, so the channel can be read meanwhile. One thread at a time may use a handle.
 *
 * No step is sent twice. After one has failed with SENSORHAL_E_UNCONFIRMED, all that is left is to
 * abort, and other steps fail with SENSORHAL_E_INVALID, as they do after the end.
 */
typedef struct sensorhal_msp_recal sensorhal_msp_recal;

typedef enum sensorhal_msp_recal_mode {
    SENSORHAL_MSP_VIEW = 0,   /* Go through the points, and perhaps move them. */
    SENSORHAL_MSP_PERFORM = 1 /* Recalibrate at the points. */
} sensorhal_msp_recal_mode;

typedef struct sensorhal_msp_point {
    double apply;   /* What to apply. Once the point has been saved, what was saved. */
    double minimum; /* What may be saved in its place. */
    double maximum;
    double max_error; /* How far the reading may be from what is applied. */
    char unit[SENSORHAL_UNIT_SIZE];
    int32_t number; /* From 1 to `count`. */
    int32_t count;
    uint64_t reserved[2];
} sensorhal_msp_point;

/*
 * Changes the device: starts a recalibration, at its first point. `procedure` is the guide's "recal
 * number", from 0 to 255; use 0 unless the vendor names another. A start that may have arrived but
 * has failed is aborted. Blocks. The caller closes `*recal`, before the device.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_recal_start(sensorhal_device *device, int channel,
                                                         sensorhal_msp_recal_mode mode,
                                                         int procedure, sensorhal_msp_recal **recal,
                                                         sensorhal_error *error);

/* Copies the present point. */
SENSORHAL_API void sensorhal_msp_recal_get_point(const sensorhal_msp_recal *recal,
                                                 sensorhal_msp_point *point);

/*
 * Changes the device: saves the present point. `value` is what is being applied or, when viewing,
 * what the point is to ask for from now on. SENSORHAL_E_RANGE means that it is outside the point's
 * limits or too far from the reading; the point may then be tried again. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_recal_save(sensorhal_msp_recal *recal, double value,
                                                        sensorhal_error *error);

/* Changes the device: goes on to the next point. Blocks. */
SENSORHAL_API sensorhal_status sensorhal_msp_recal_next(sensorhal_msp_recal *recal,
                                                        sensorhal_error *error);

typedef enum sensorhal_msp_recal_use {
    SENSORHAL_MSP_DISABLE = 0,
    SENSORHAL_MSP_ENABLE = 1,
    SENSORHAL_MSP_AS_BEFORE = 2
} sensorhal_msp_recal_use;

/*
 * Changes the calibration: ends the recalibration and stores its result. `use` is whether the field
 * recalibration is applied to the readings afterwards. In the mode SENSORHAL_MSP_PERFORM it fails
 * with SENSORHAL_E_REFUSED, and is not sent, until every point has been saved. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_recal_finish(sensorhal_msp_recal *recal,
                                                          sensorhal_msp_recal_use use,
                                                          sensorhal_error *error);

/*
 * Changes the device: ends the recalibration and stores nothing. Success means that the instrument
 * is no longer in it, and after its end nothing is sent. Since a second abort can do no harm, this
 * step alone is tried again when its answer is lost. Blocks, and cannot be cancelled.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_recal_abort(sensorhal_msp_recal *recal,
                                                         sensorhal_error *error);

/* Aborts the recalibration unless it has ended, and frees the handle. NULL is ignored. Blocks. */
SENSORHAL_API void sensorhal_msp_recal_close(sensorhal_msp_recal *recal);

/*
 * Changes the device: aborts a recalibration that another program has left unfinished. `*found`
 * gets whether there was one. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_abort_leftover(sensorhal_device *device, int channel,
                                                            int procedure, bool *found,
                                                            sensorhal_error *error);

/* ---- Any command -------------------------------------------------------------------------- */
/* `command` is the guide's three bytes CMD1 to CMD3. `data` may be NULL if `size` is 0. */

enum { SENSORHAL_MSP_DATA_MAX = 255 };

/* Returns whether the guide lists the command, and as one that changes nothing. */
SENSORHAL_API bool sensorhal_msp_only_reads(const uint8_t *command);

/*
 * Sends a command and copies its answer's data into `answer`, which has SENSORHAL_MSP_DATA_MAX
 * bytes. A general status other than "good" is a failure; the data is not looked at. Unless the
 * command only reads, it may change the device and is never sent twice. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_query(sensorhal_device *device, const uint8_t *command,
                                                   const uint8_t *data, size_t size,
                                                   uint8_t *answer, size_t *answer_size,
                                                   sensorhal_error *error);

/*
 * Sends a command once with its response suppressed, so success means only that it has been sent.
 * It may change the device: three zeros are a reset. Blocks.
 */
SENSORHAL_API sensorhal_status sensorhal_msp_send(sensorhal_device *device, const uint8_t *command,
                                                  const uint8_t *data, size_t size,
                                                  sensorhal_error *error);

#ifdef __cplusplus
}
#endif

#endif
