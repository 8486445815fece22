/* SPDX-License-Identifier: MIT */
/*
 * A rig file's [table] sections: Modbus maps of the integrator's own, made of a rig's tags.
 *
 * The rig owns its tables and all that these calls return. None of it changes while it is open.
 */
#ifndef SENSORHAL_TABLE_H
#define SENSORHAL_TABLE_H

#include <sensorhal.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sensorhal_table sensorhal_table;

typedef enum sensorhal_tag_kind {
    SENSORHAL_TAG_VALUE = 0,    /* "oven.tec1.target", and "oven.tec1.enable.integer" */
    SENSORHAL_TAG_QUALITY = 1,  /* "oven.tec1.target.quality" */
    SENSORHAL_TAG_COIL = 2,     /* "oven.tec1.enable.coil": 1 for every mode but "off". */
    SENSORHAL_TAG_ACTION = 3,   /* "oven.board.action" */
    SENSORHAL_TAG_AGE = 4,      /* "oven.tec1.data.age" */
    SENSORHAL_TAG_LINK = 5,     /* "oven.link" */
    SENSORHAL_TAG_HEARTBEAT = 6 /* "gateway.heartbeat" */
} sensorhal_tag_kind;

/* Each type has a mark for "no value": NaN, its most negative number, or all ones. */
typedef enum sensorhal_register_type {
    SENSORHAL_FLOAT32 = 0,
    SENSORHAL_INT16 = 1,
    SENSORHAL_UINT16 = 2,
    SENSORHAL_INT32 = 3,
    SENSORHAL_UINT32 = 4
} sensorhal_register_type;

/* Returns "float32", "int16" and so on as a constant string, or NULL for another number. */
SENSORHAL_API const char *sensorhal_register_type_name(sensorhal_register_type type);

/* Only the library makes these, so a later version may add fields at the end. */
typedef struct sensorhal_table_entry {
    const char *tag;          /* Its name in the tag list. */
    sensorhal_device *device; /* NULL for the heartbeat. */
    double scale;             /* The registers hold the value times this. */
    uint32_t address;         /* From 0. */
    uint32_t size;            /* In registers: 1 or 2. */
    int32_t kind;             /* A sensorhal_tag_kind. */
    int32_t type;             /* A sensorhal_register_type. */
    int32_t channel;          /* -1 for the link and the heartbeat. */
    sensorhal_point point;    /* -1 unless it is a value, a quality or a coil. */
    /*
     * The name of that point, or else of that channel. A device without a `model` may turn out to
     * have something else under the number.
     */
    char subject[2 * SENSORHAL_NAME_SIZE];
    char unit[SENSORHAL_UNIT_SIZE]; /* Of a value or an age, before scaling. */
} sensorhal_table_entry;

/* Return the tables in the file's order, and NULL past the last. */
SENSORHAL_API size_t sensorhal_rig_table_count(const sensorhal_rig *rig);
SENSORHAL_API const sensorhal_table *sensorhal_rig_table(const sensorhal_rig *rig, size_t index);

/* Returns a unit that has the gateway's own registers: 255, or 0 if the rig file has taken that. */
SENSORHAL_API int sensorhal_rig_gateway_unit(const sensorhal_rig *rig);

SENSORHAL_API const char *sensorhal_table_name(const sensorhal_table *table);
SENSORHAL_API int sensorhal_table_modbus_unit(const sensorhal_table *table);

/* Return the entries in order of address, and NULL past the last. A table has one at least. */
SENSORHAL_API size_t sensorhal_table_count(const sensorhal_table *table);
SENSORHAL_API const sensorhal_table_entry *sensorhal_table_at(const sensorhal_table *table,
                                                              size_t index);

/*
 * Gives the 16 or 32 bits that stand for a value: scaled, and for an integer type rounded to the
 * nearest. For NaN and for what does not fit, it gives the type's mark and returns false.
 */
SENSORHAL_API bool sensorhal_table_encode(const sensorhal_table_entry *entry, double value,
                                          uint32_t *bits);

#ifdef __cplusplus
}
#endif

#endif
