/* A copy of a rig's tables. They never change, so all the snapshots of a rig share one. */
#ifndef TOOLS_GATEWAY_SHARED_SEEN_TABLES_H
#define TOOLS_GATEWAY_SHARED_SEEN_TABLES_H

#include <sensorhal/table.h>
#include <stdatomic.h>

struct seen_entry {
    char *tag;
    char unit[SENSORHAL_UNIT_SIZE];
    double scale;
    unsigned address;
    sensorhal_register_type type;
};

struct seen_table {
    char *name;
    int unit;
    unsigned last; /* The address of its last register. */
    size_t count;
    struct seen_entry *entries;
};

struct seen_tables {
    atomic_uint holders;
    int gateway_unit;
    size_t count;
    struct seen_table list[];
};

/* Returns NULL if memory is short. */
struct seen_tables *seen_tables_copy(const sensorhal_rig *rig);

/* Any thread may make these two. The last holder frees it. NULL is ignored. */
struct seen_tables *seen_tables_hold(struct seen_tables *tables);
void seen_tables_release(struct seen_tables *tables);

#endif
