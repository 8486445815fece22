/* A rig's tags: the registers and coils that a SCADA system would import. */
#ifndef TOOLS_CLI_COMMANDS_MAP_TAGS_H
#define TOOLS_CLI_COMMANDS_MAP_TAGS_H

#include <sensorhal/table.h>

enum tag_type {
    TAG_FLOAT32 = SENSORHAL_FLOAT32,
    TAG_INT16 = SENSORHAL_INT16,
    TAG_UINT16 = SENSORHAL_UINT16,
    TAG_INT32 = SENSORHAL_INT32,
    TAG_UINT32 = SENSORHAL_UINT32,
    TAG_COIL
};

struct tag {
    char name[256];
    int unit_id;
    int address; /* From 0. */
    enum tag_type type;
    double scale;     /* 0 for none. */
    const char *unit; /* Or NULL. */
    bool readable;
    bool writable;
    double minimum; /* For a write. Not finite where the rig file and the model set none. */
    double maximum;
    char values[256]; /* Such as "0=off 1=on", or empty. */
};

typedef void (*tag_fn)(const struct tag *tag, void *user);

/* Lists the tags of each device that has a Modbus unit, then the gateway's, then each table's. */
void tags_list(const sensorhal_rig *rig, tag_fn found, void *user);

/* Lists one table's. Their names begin with the table's, so that no two in a rig are alike. */
void tags_list_table(const sensorhal_table *table, tag_fn found, void *user);

#endif
