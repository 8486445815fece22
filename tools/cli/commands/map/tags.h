/* A rig's tags: the registers and coils that a SCADA system would import. */
#ifndef TOOLS_CLI_COMMANDS_MAP_TAGS_H
#define TOOLS_CLI_COMMANDS_MAP_TAGS_H

#include <sensorhal.h>

enum tag_type { TAG_FLOAT32, TAG_UINT32, TAG_UINT16, TAG_COIL };

struct tag {
    char name[160];
    int unit_id;
    int address; /* From 0. */
    enum tag_type type;
    const char *unit; /* Or NULL. */
    bool readable;
    bool writable;
    double minimum; /* For a write. Not finite where the rig file and the model set none. */
    double maximum;
    char values[256]; /* Such as "0=off 1=on", or empty. */
};

typedef void (*tag_fn)(const struct tag *tag, void *user);

/* Lists the tags of each device that has a Modbus unit, and then the gateway's. */
void tags_list(const sensorhal_rig *rig, tag_fn found, void *user);

#endif
