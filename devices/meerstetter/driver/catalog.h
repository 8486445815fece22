/*
 * The parameters of each family by ID and name. Points and procedures refer to a parameter by its
 * name, which means the same on every family; the ID stands in its row alone. Users' scripts and
 * backups hold these names, so a name never changes.
 */
#ifndef DEVICES_MEERSTETTER_DRIVER_CATALOG_H
#define DEVICES_MEERSTETTER_DRIVER_CATALOG_H

#include "lib/model/layout.h"
#include "protocols/mecom/value.h"

#include <sensorhal/mecom.h>

/* The public flags, in the combinations that rows have, and a few that stay inside. */
enum entry_flag {
    READING = SENSORHAL_MECOM_READABLE,
    CONTROL = READING | SENSORHAL_MECOM_WRITABLE, /* It can be written, and is in no backup. */
    TRIGGER = CONTROL | SENSORHAL_MECOM_TRIGGER,
    SETTING = CONTROL | SENSORHAL_MECOM_SETTING,
    ENABLE = SETTING | SENSORHAL_MECOM_OUTPUT,
    LINK = SETTING | SENSORHAL_MECOM_LINK,
    FACTORY = SETTING | SENSORHAL_MECOM_CALIBRATION,
    LICENSE = SETTING | SENSORHAL_MECOM_LICENSE,
    BIG = SENSORHAL_MECOM_BIG,
    AFTER_RESET = SENSORHAL_MECOM_AFTER_RESET,

    PUBLIC_FLAGS = 0xFFFF,
    OF_PIN = 1 << 16,    /* What it does depends on "gpio_function" of the same instance. */
    DOUBTFUL = 1 << 17,  /* The sources disagree on its type or access: the device decides. */
    ENDS_ONLY = 1 << 18, /* A trigger that only ends something, so a second one does no harm. */
    NAMELESS = 1 << 19,  /* It is enumerated, and no source says what its numbers mean. */
    UNDATED = 1 << 20,   /* Which releases have it is not known, but for the newest. */
    UNSETTLED = 1 << 21, /* The row for an unknown edition, with what holds in all known ones. */
    UNCERTAIN = 1 << 22, /* The sources disagree on its unit. */
    UNPROVEN = 1 << 23, /* No source says what it or its values mean here; only its ID writes it. */
};

/* For messages about an UNPROVEN row. Takes its ID. */
#define ONLY_BY_ID "is not established for this family, so it is written only by its ID, %u"

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that a row is read. */
struct mecom_entry {
    uint16_t id;
    const char *name; /* NULL ends a table. */
    enum mecom_type type;
    unsigned flags; /* enum entry_flag */
    const char *unit;
    const char *about;
    const char *const *labels; /* Up to a NULL, with "" for a gap. */
    const char *limited_as;    /* It stands in for this one, whose rig file limits hold for it. */
    const char *capped_by;     /* This setting is its maximum where the device tells none. */
    const struct range *range; /* From the documents, where one holds for all models. */
    uint32_t starting;         /* The VALUE()s that can start an output or restart the device, */
    uint32_t addressing;       /* and those that can change its address. */
    const char *only_with;     /* If set, `starting` counts only while this enable is on. */
    uint8_t instances;         /* The most that a board is known to have, if more than one. */
    const uint16_t *models;    /* Up to a 0. Such a row comes before the one for all others. */
    uint16_t since;            /* The first firmware that has it so, as 600 for 6.00. */
    uint16_t before;           /* The first that has it so no more. */
};

#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define RANGE(least, most) (&(const struct range){least, most})
#define CELSIUS RANGE(-273, 1000)
#define VALUE(number) (UINT32_C(1) << (number))

/* Which rows apply to one device. devices/meerstetter/driver/edition.h finds that out. */
struct edition {
    const struct mecom_entry *const *tables; /* Up to a NULL. An earlier table overrides a later. */
    uint32_t type;
    uint32_t firmware; /* Whose rows apply. 0 if unknown: then none does that depends on it. */
    uint32_t version;  /* What the device calls its firmware, or 0. */
    const char *name;  /* NULL in a family without editions. */
    bool unsettled;    /* It is none of the known editions. */
    bool unasked;      /* It is unsettled only because the device has not been asked. */
    bool newer;        /* Its version is above the newest that the tables know. */
};

/* In shared_parameters.c: what every device has, and what the two known families have alike. */
extern const struct mecom_entry mecom_identity_entries[];
extern const struct mecom_entry mecom_shared_entries[];
extern const char *const mecom_switch_labels[];
extern const char *const mecom_limit_labels[];
extern const char *const mecom_model_labels[];
extern const char *const mecom_polarity_labels[];
extern const char *const mecom_ramp_start_labels[];
extern const char *const mecom_stability_labels[];
extern const char *const mecom_tuning_labels[];

/* Returns the row after `previous` by ascending ID, the first after NULL, or NULL at the end. */
const struct mecom_entry *catalog_next(const struct mecom_entry *const *tables,
                                       const struct mecom_entry *previous);

/* These return the row that applies, or NULL. Letter case does not matter. */
const struct mecom_entry *catalog_by_id(const struct edition *edition, uint16_t id);
const struct mecom_entry *catalog_by_name(const struct edition *edition, const char *name);

/* Returns the first row with this name, whatever it applies to, or NULL. */
const struct mecom_entry *catalog_any(const struct mecom_entry *const *tables, const char *name);

/*
 * Reads "NAME[:INSTANCE]" or "ID[:INSTANCE]". `*entry` is NULL for an ID without a row. Fails with
 * SENSORHAL_E_INVALID or SENSORHAL_E_NOT_FOUND.
 */
sensorhal_status catalog_resolve(const struct edition *edition, const char *text,
                                 const struct mecom_entry **entry, uint16_t *id, uint8_t *instance,
                                 sensorhal_error *error);

/* Returns whether a row's values are codes, be their meanings known or not. */
bool entry_is_enumerated(const struct mecom_entry *entry);

/* Returns the names of a row's values, or NULL where they cannot be relied on in this edition. */
const char *const *entry_labels(const struct mecom_entry *entry, const struct edition *edition);

/* Returns whether a number is among the VALUE()s of a set such as a row's `starting`. */
bool entry_marks(uint32_t values, double number);

/* Returns one more than the greatest value that has a name. `labels` may be NULL. */
int label_count(const char *const *labels);

/* Returns the name of a value, or NULL. `labels` may be NULL. */
const char *label_of(const char *const *labels, double value);

/* Returns the value that has this name, or -1. `labels` may be NULL. */
int label_find(const char *const *labels, const char *name);

#endif
