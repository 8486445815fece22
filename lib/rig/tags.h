/* What a name from the tag list stands for. */
#ifndef LIB_RIG_TAGS_H
#define LIB_RIG_TAGS_H

#include "lib/model/layout.h"

#include <sensorhal/table.h>

enum { TAG_NAME_SIZE = 160 };

struct tag {
    char name[TAG_NAME_SIZE];    /* As the tag list spells it. */
    sensorhal_table_entry entry; /* With the tag list's type. Its place and scale are not set. */
    struct range limits;         /* A value's, in its unit. */
};

/* Asks no device: without a `model`, a name is right if any model has it. */
sensorhal_status tag_find(const sensorhal_rig *rig, const char *name, struct tag *tag,
                          sensorhal_error *error);

#endif
