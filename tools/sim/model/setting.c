/* Settings that are plain fields of a struct. */
#include "tools/sim/model/setting.h"

#include <math.h>
#include <string.h>

const struct sim_setting *sim_setting_find(const struct sim_setting *table, const char *name)
{
    for (; table->name; table++) {
        if (sim_same(table->name, name))
            return table;
    }
    return NULL;
}

static bool read_version(const char *text, uint32_t *hundredths, struct sim_reply *reply)
{
    double version;

    if (!sim_read_real(text, &version, reply) || !(version >= 0.01 && version < 100))
        return SIM_FAIL(reply, "\"%s\" is not a version such as 6.01", text);
    *hundredths = (uint32_t)lround(version * 100);
    return true;
}

static bool set(const struct sim_setting *setting, void *field, const char *value,
                struct sim_reply *reply)
{
    switch (setting->type) {
    case SIM_SWITCH:
        return sim_read_switch(value, field, reply);
    case SIM_WHOLE:
        return sim_read_whole(value, setting->least, setting->most, field, reply);
    case SIM_CHOICE:
        return sim_read_choice(value, setting->choices, field, reply);
    case SIM_VERSION:
        return read_version(value, field, reply);
    case SIM_REAL:
        return sim_read_real(value, field, reply);
    case SIM_TIME:
        return sim_read_time(value, field, reply);
    case SIM_TEXT:
        break;
    }
    if (strlen(value) > setting->most)
        return SIM_FAIL(reply, "%s has at most %u characters", setting->name, setting->most);
    memcpy(field, value, strlen(value) + 1);
    return true;
}

static void show(const struct sim_setting *setting, const void *field, struct sim_reply *reply)
{
    const uint32_t *const whole = field;

    switch (setting->type) {
    case SIM_SWITCH:
        sim_say(reply, *(const bool *)field ? "on" : "off");
        break;
    case SIM_WHOLE:
        sim_say(reply, "%u", *whole);
        break;
    case SIM_CHOICE:
        sim_say(reply, "%s", setting->choices[*whole]);
        break;
    case SIM_VERSION:
        sim_say(reply, "%u.%02u", *whole / 100, *whole % 100);
        break;
    case SIM_REAL:
        sim_say_real(reply, *(const double *)field);
        break;
    case SIM_TIME:
        sim_say_real(reply, (double)*(const int64_t *)field / 1e6);
        sim_say(reply, "ms");
        break;
    case SIM_TEXT:
        sim_say(reply, "%s", (const char *)field);
        break;
    }
}

bool sim_setting_access(const struct sim_setting *setting, void *object, const char *value,
                        struct sim_reply *reply)
{
    void *const field = (char *)object + setting->offset;

    if (value)
        return set(setting, field, value, reply);
    show(setting, field, reply);
    return true;
}
