/* Lookup tables. Each family that has them brings its own kind. */
#ifndef DEVICES_MEERSTETTER_PROCEDURES_TABLE_H
#define DEVICES_MEERSTETTER_PROCEDURES_TABLE_H

#include "devices/meerstetter/files/sheet.h"
#include "devices/meerstetter/parameters/access.h"

struct table_item {
    uint64_t bits; /* As its kind has them. */
    unsigned line;
};

struct sensorhal_mecom_table {
    const struct table_kind *kind;
    char name[SOURCE_NAME_SIZE];
    struct table_item *items;
    size_t count;
    bool unit_is_assumed; /* The file names none. */
    double step_s;        /* The time from one item to the next, where the file has it. Or 0. */
    char warning[SENSORHAL_CAVEAT_SIZE];
};

struct table_run {
    int channel;
    int32_t id; /* These two are left as they are if negative. */
    int32_t repetitions;
};

struct table_kind {
    const char *name; /* "profile" */
    const char *hint; /* What its file looks like, for one that is of no kind. */

    /* Returns whether a row shows that the file is of this kind. The first such row decides. */
    bool (*recognises)(const struct sheet_row *row);
    sensorhal_status (*parse)(struct sheet *sheet, sensorhal_mecom_table *table);

    /* Returns whether an item has a value in `unit`, and gives it. */
    bool (*value_of)(uint64_t bits, double *value);
    const char *unit;

    /* `load` follows `check`, and takes the steps that it needs. The rest are each within one. */
    sensorhal_status (*check)(struct mecom_session *session, const sensorhal_mecom_table *table,
                              sensorhal_mecom_table_summary *summary);
    sensorhal_status (*load)(struct mecom_session *session, const sensorhal_mecom_table *table);
    sensorhal_status (*start)(struct mecom_session *session, const struct table_run *run);
    sensorhal_status (*stop)(struct mecom_session *session, const struct table_run *run);
    sensorhal_status (*read_state)(struct mecom_session *session, int channel,
                                   sensorhal_mecom_table_state *state);
};

sensorhal_status table_parse(struct source *source, sensorhal_mecom_table **table);

/* Adds an item from the line that was taken last. */
sensorhal_status table_add(sensorhal_mecom_table *table, const struct sheet *sheet, uint64_t bits);

/* Warns, unless the table has a warning already, if an empty row stands before this one. */
void table_note_gap(sensorhal_mecom_table *table, const struct sheet_row *row);

/* Puts port, device, file and line before a bare reason. Returns `status`. */
sensorhal_status table_blame(struct mecom_session *session, const sensorhal_mecom_table *table,
                             size_t index, sensorhal_status status);

#endif
