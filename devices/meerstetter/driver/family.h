/*
 * What the drivers of all Meerstetter families share. A family is tables that map points to
 * parameters; this folder does the rest; see operations.h.
 */
#ifndef DEVICES_MEERSTETTER_DRIVER_FAMILY_H
#define DEVICES_MEERSTETTER_DRIVER_FAMILY_H

#include "devices/meerstetter/driver/edition.h"
#include "devices/meerstetter/driver/scheme.h"
#include "devices/meerstetter/driver/sensors.h"
#include "lib/base/clock.h"

/* An enumerated point's values are matched with the parameter's by their names. */
struct mecom_row {
    enum term_index term;
    const char *parameter; /* Its name in the family's tables. */
    float scale;           /* From its unit to a measurement's, where they differ. */
};

/* A setting that the device follows only while another, its selector, has a certain value. */
struct mecom_condition {
    const char *setting; /* NULL ends a table. */
    const char *selector;
    const char *value; /* The row is passed over where the selector has no value of this name. */
    bool checked;      /* Choosing that value first checks what the setting holds. */
    uint8_t instance;  /* The setting's, where it is not the selector's own. */
};

struct mecom_channel {
    int number;
    const char *name;
    uint8_t instance;
    const struct mecom_row *rows;
    size_t row_count;
};

/* The channel "board". A bare one has only the last two rows, which every device has. */
extern const struct mecom_row mecom_board_rows[4];
#define MECOM_BOARD                                    \
    {                                                  \
        BOARD_CHANNEL, "board", 1, mecom_board_rows, 4 \
    }
#define MECOM_BARE_BOARD                                   \
    {                                                      \
        BOARD_CHANNEL, "board", 1, mecom_board_rows + 2, 2 \
    }

struct dictionary;
struct table_kind;
struct export_words;
struct mecom_state;

struct mecom_family {
    const struct mecom_channel *channels;
    size_t channel_count;
    bool has_emergency_stop;                 /* Or may have: a refusal is dealt with. */
    bool is_partial;                         /* We have no protocol document of it. */
    uint32_t autosaves_before_firmware;      /* 0 if only the lack of parameter 112 tells. */
    const struct mecom_entry *const *tables; /* Up to a NULL. */
    size_t big_data_max; /* The most bytes that it takes in a text or array, or 0. */
    const struct table_kind *table_kind; /* What its lookup tables are. May be NULL. */
    const struct mecom_sensors *sensors; /* NULL without TEC channels. */
    const struct editions *editions;     /* These too may be NULL. */
    const struct dictionary *dictionary; /* Its CANopen objects. */
    const struct mecom_condition *conditions;
    const uint16_t *internal_ids; /* The vendor's own, which no table has on purpose. Up to a 0. */
    const struct export_words *export_words;
    /* A family with a laser tells its device types, so that a stop can make sure of it. */
    bool (*has_type)(uint32_t type);
    /* Fails with SENSORHAL_E_MISMATCH if a spare channel has come into use. May be NULL. */
    sensorhal_status (*check_spare)(struct turn *turn, struct mecom_state *state);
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
    bool renumbered; /* See mecom_is_renumbered(). */
    float scale;     /* As in its row. */
    uint32_t written;
    uint32_t read_back;
    const struct mecom_entry *entry; /* In this edition. NULL for a user point. */
    const char *const *names;        /* The point's own names for its values, or NULL. */
};

/* Channels that the firmware answers for and that are not shown, since the board lacks them. */
struct spare_channels {
    uint8_t first; /* 0 if there are none. */
    uint8_t last;
    bool may_split; /* Another operating mode would bring some into use. */
    int64_t checked_ns;
};

enum { GUARDS_MAX = 4 };

struct mecom_state {
    const struct mecom_family *family;
    struct edition edition;
    char words[32];
    bool autosaves; /* It writes its flash after every change. */
    bool lacks_bulk_read;
    int32_t error_before_save;
    bool refused_emergency_stop; /* The latest. */
    struct spare_channels spare;

    /*
     * Parameters whose values show that this is still the same device, and that it has not
     * restarted. The first `read_guards` go along with every read; a write is preceded by all.
     */
    struct mecom_parameter guards[GUARDS_MAX];
    uint64_t guard_values[GUARDS_MAX];
    size_t read_guards;
    size_t guard_count;
    bool hears_restarts; /* The interface does, and this is its count. It is one more guard. */
    uint32_t restarts;

    struct mecom_slot slots[SENSORHAL_POINTS];
    struct measuring_range ranges[LASER_CHANNEL - FIRST_TEC_CHANNEL][SENSORS];
};

/* `channels` has bit n set for each channel n that the device has. */
void mecom_describe(const struct mecom_family *family, unsigned channels, void *state,
                    struct layout *layout);
sensorhal_status mecom_open(struct turn *turn, const struct mecom_family *family, unsigned channels,
                            const struct opening *opening);

/* For a driver's `presume`, with the channels that the device may have, and those that it must. */
sensorhal_status mecom_presume(struct turn *turn, const struct mecom_family *family,
                               unsigned possible, unsigned likely, const struct opening *opening);

sensorhal_status mecom_attach(struct turn *turn, void *opaque, struct point *point,
                              const char *source);

/*
 * Asks the device about a parameter, and takes what it cannot tell from `entry`, which may be NULL.
 * Then `elements` is 0 for big data, and both limits may be 0.
 */
sensorhal_status mecom_learn(struct turn *turn, struct mecom_parameter parameter,
                             const struct mecom_entry *entry, struct mecom_meta *meta);

/* Returns whether an ID is one of the family's `internal_ids`. */
bool mecom_is_internal(const struct mecom_family *family, uint16_t id);

/* Fills in the vendor, the model as "PREFIX-TYPE", and the description. */
void mecom_name(sensorhal_identity *identity, const char *prefix, uint32_t type,
                const char *description);

/* Reads a model's name such as "TEC-1091". `prefix` has room for 16 bytes. */
bool mecom_parse_model(const char *model, char *prefix, uint32_t *type);

#endif
