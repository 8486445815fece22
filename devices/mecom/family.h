/*
 * What the drivers of all Meerstetter families share. A family is tables that map points to
 * parameters; the functions here do the rest, and go straight into its `struct driver`.
 */
#ifndef DEVICES_MECOM_FAMILY_H
#define DEVICES_MECOM_FAMILY_H

#include "devices/mecom/catalog.h"
#include "devices/mecom/scheme.h"
#include "devices/mecom/sensors.h"
#include "lib/clock.h"

enum { RENUMBERED_VALUES = 3 };

/* Where a family numbers an enumerated point's values in its own way. */
struct renumbering {
    uint32_t before_firmware; /* It applies to firmware older than this, or with 0 all. */
    uint8_t meanings[RENUMBERED_VALUES]; /* The model's number for each of the device's. */
};

struct mecom_row {
    enum term_index term;
    const char *parameter;                 /* Its name in the family's tables. */
    const struct range *limits;            /* From the family's document. May be NULL. */
    const struct renumbering *renumbering; /* May be NULL. */
};

struct mecom_channel {
    int number;
    const char *name;
    uint8_t instance;
    const struct mecom_row *rows;
    size_t row_count;
};

struct table_kind;

struct mecom_family {
    const struct mecom_channel *channels;
    size_t channel_count;
    bool has_emergency_stop;                 /* Or may have: a refusal is dealt with. */
    uint32_t autosaves_before_firmware;      /* 0 if only the lack of parameter 112 tells. */
    const struct mecom_entry *const *tables; /* Up to a NULL. */
    size_t big_data_max; /* The most bytes that it takes in a text or array, or 0. */
    const struct table_kind *table_kind; /* What its lookup tables are. May be NULL. */
    const struct mecom_sensors *sensors; /* NULL without TEC channels. */
};

enum slot_kind {
    SLOT_ABSENT,
    SLOT_BULK,
    SLOT_ALONE,    /* The device has refused it, which would spoil a bulk read. */
    SLOT_UNUSABLE, /* A user point that is no single number on this device. */
};

/* Where one point is on this device. */
struct mecom_slot {
    struct mecom_parameter parameter;
    uint8_t kind; /* An enum slot_kind. */
    /* A FLOAT32 may read back rounded. These tell whether the device still holds what it got. */
    bool awaits_read_back;
    bool has_read_back;
    uint32_t written;
    uint32_t read_back;
    const struct renumbering *renumbering;
};

enum { GUARDS_MAX = 4 };

struct mecom_state {
    const struct mecom_family *family;
    uint32_t type;
    uint32_t firmware;
    char words[32];
    bool autosaves; /* It writes its flash after every change. */
    bool lacks_bulk_read;
    int32_t error_before_save;
    bool refused_emergency_stop; /* The latest. */

    /*
     * Parameters whose values show that this is still the same device, and that it has not
     * restarted. The first `read_guards` go along with every read; a write is preceded by all.
     */
    struct mecom_parameter guards[GUARDS_MAX];
    uint64_t guard_values[GUARDS_MAX];
    size_t read_guards;
    size_t guard_count;

    struct mecom_slot slots[SENSORHAL_POINTS];
    struct measuring_range ranges[LASER_CHANNEL - FIRST_TEC_CHANNEL][SENSORS];
};

/* ---- family.c. `channels` has bit n set for each channel n that the device has. ----------- */

void mecom_describe(const struct mecom_family *family, unsigned channels, void *state,
                    struct layout *layout);
sensorhal_status mecom_open(struct turn *turn, const struct mecom_family *family, unsigned channels,
                            const struct opening *opening);
sensorhal_status mecom_attach(struct turn *turn, void *opaque, struct point *point,
                              const char *source);

/*
 * Asks the device about a parameter, and takes what it cannot tell from `entry`, which may be NULL.
 * Then `elements` is 0 for big data, and both limits may be 0.
 */
sensorhal_status mecom_learn(struct turn *turn, struct mecom_parameter parameter,
                             const struct mecom_entry *entry, struct mecom_meta *meta);

/* Gives the parameter of a name that the family's tables have under one ID and type. */
struct mecom_parameter mecom_named(const struct mecom_family *family, const char *name,
                                   uint8_t instance);

/* Fills in the vendor, the model as "PREFIX-TYPE", and the description. */
void mecom_name(sensorhal_identity *identity, const char *prefix, uint32_t type,
                const char *description);

/* Reads a model's name such as "TEC-1091". `prefix` has room for 16 bytes. */
bool mecom_parse_model(const char *model, char *prefix, uint32_t *type);

/* ---- read.c ------------------------------------------------------------------------------- */

sensorhal_status mecom_verify(struct turn *turn, void *opaque);
sensorhal_status mecom_read_points(struct turn *turn, void *state, const sensorhal_point *points,
                                   size_t count, struct reading *readings);
int64_t mecom_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns);

/* Reads the points, and marks as absent those that the device lacks. */
sensorhal_status mecom_survey(struct turn *turn, struct mecom_state *state,
                              const sensorhal_point *points, size_t count);

/* ---- change.c ----------------------------------------------------------------------------- */

sensorhal_status mecom_limits(struct turn *turn, void *state, sensorhal_point point,
                              struct range *limits);
sensorhal_status mecom_write_point(struct turn *turn, void *opaque, sensorhal_point point,
                                   double value);
sensorhal_status mecom_act(struct turn *turn, void *state, int channel, sensorhal_action action);
sensorhal_status mecom_saved(struct turn *turn, void *opaque, bool *ended);
sensorhal_status mecom_set_watchdog(struct turn *turn, void *opaque, uint32_t watchdog_ms);

/* ---- stop.c ------------------------------------------------------------------------------- */

sensorhal_status mecom_stop(struct turn *turn, struct mecom_state *state);
sensorhal_status mecom_finish_stop(struct turn *turn, void *opaque);

/* ---- fault.c ------------------------------------------------------------------------------ */

sensorhal_status mecom_fault(struct turn *turn, void *opaque, char *text, size_t size);
sensorhal_status mecom_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                               void *user);

/* A device restarts 200 ms after it has acknowledged a reset. */
#define MECOM_DRIVER_BASICS                                                                   \
    .scheme = &mecom_scheme, .state_size = sizeof(struct mecom_state),                        \
    .restart_ns = MILLISECONDS(400), .attach = mecom_attach, .verify = mecom_verify,          \
    .read = mecom_read_points, .cost = mecom_cost, .limits = mecom_limits,                    \
    .write = mecom_write_point, .act = mecom_act, .saved = mecom_saved, .fault = mecom_fault, \
    .details = mecom_details, .finish_stop = mecom_finish_stop

#endif
