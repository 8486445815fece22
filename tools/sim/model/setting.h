/* Settings that are plain fields of a struct, so that a table row is all that one needs. */
#ifndef TOOLS_SIM_MODEL_SETTING_H
#define TOOLS_SIM_MODEL_SETTING_H

#include "tools/sim/model/text.h"

enum sim_setting_type {
    SIM_SWITCH,  /* bool */
    SIM_WHOLE,   /* uint32_t, from `least` to `most` */
    SIM_CHOICE,  /* uint32_t, an index into `choices` */
    SIM_VERSION, /* uint32_t, in hundredths */
    SIM_REAL,    /* double */
    SIM_TIME,    /* int64_t, in nanoseconds */
    SIM_TEXT,    /* char[most + 1] */
};

struct sim_setting {
    const char *name; /* NULL ends a table. */
    size_t offset;
    enum sim_setting_type type;
    uint32_t least;
    uint32_t most;
    const char *const *choices;
};

/* Returns NULL if the table has no such name. */
const struct sim_setting *sim_setting_find(const struct sim_setting *table, const char *name);

/* Sets the field of `object` to `value` or, if that is NULL, says what it is. */
bool sim_setting_access(const struct sim_setting *setting, void *object, const char *value,
                        struct sim_reply *reply);

#endif
