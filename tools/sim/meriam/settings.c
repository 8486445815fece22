/* What control commands can see and change in a simulated Meriam module. */
#include "tools/sim/meriam/settings.h"

#include "tools/sim/meriam/module.h"
#include "tools/sim/model/setting.h"

#define MODULE(name) offsetof(struct module, name)
#define CHANNEL(name) offsetof(struct channel, name)

static const char *const groups[] = {"all", "first", "none", "reversed", NULL};
static const char *const recal_states[] = {"idle", "viewing", "performing", NULL};

static const struct sim_setting module_settings[] = {
    {"serial", MODULE(serial), SIM_TEXT, .most = SERIAL_SIZE},
    {"stack-serial", MODULE(stack_serial), SIM_TEXT, .most = SERIAL_SIZE},
    {"firmware", MODULE(firmware), SIM_TEXT, .most = REVISION_SIZE},
    {"baud", MODULE(base.baud), SIM_WHOLE, .least = SIM_BAUD_MIN, .most = SIM_BAUD_MAX},
    {"sensors", MODULE(sensors), SIM_WHOLE, .least = 1, .most = 2},
    {"status", MODULE(status), SIM_WHOLE, .most = UINT8_MAX},
    {"boot", MODULE(boot), .type = SIM_SWITCH},
    {"extended-only", MODULE(extended_only), .type = SIM_SWITCH},
    {"groups", MODULE(groups), SIM_CHOICE, .choices = groups},
    {"info-extra", MODULE(info_extra), SIM_WHOLE, .most = INFO_EXTRA_MAX},
    {"own-network", MODULE(own_network), SIM_WHOLE, .most = UINT8_MAX},
    {"result", MODULE(result), SIM_WHOLE, .most = ECHO_THIRD},
    {"thermometer", MODULE(thermometer), .type = SIM_SWITCH},
    {"restart-time", MODULE(restart_time), .type = SIM_TIME},
    {0},
};

static const struct sim_setting applied = {"", CHANNEL(applied), .type = SIM_REAL};

static const struct sim_setting channel_settings[] = {
    {"unit", CHANNEL(unit), SIM_WHOLE, .most = UINT8_MAX},
    {"status", CHANNEL(status), SIM_WHOLE, .most = UINT8_MAX},
    {"refusal", CHANNEL(refusal), SIM_WHOLE, .most = UINT8_MAX},
    {"noise", CHANNEL(noise), .type = SIM_REAL},
    {"error", CHANNEL(error), .type = SIM_REAL},
    {"range", CHANNEL(range), .type = SIM_REAL},
    {"recal-enabled", CHANNEL(recal_enabled), .type = SIM_SWITCH},
    {0},
};

static const struct sim_setting channel_readings[] = {
    {"reading", CHANNEL(reading), .type = SIM_REAL},
    {"min", CHANNEL(minimum), .type = SIM_REAL},
    {"max", CHANNEL(maximum), .type = SIM_REAL},
    {"recal", CHANNEL(recal.state), SIM_CHOICE, .choices = recal_states},
    {0},
};

static bool access_channel(struct channel *channel, const char *key, const char *value,
                           struct sim_reply *reply)
{
    const struct sim_setting *setting = key ? sim_setting_find(channel_settings, key) : &applied;

    if (!setting) {
        setting = sim_setting_find(channel_readings, key);
        if (!setting)
            return SIM_FAIL(reply, "a Meriam channel has no setting \"%s\"", key);
        if (value)
            return SIM_FAIL(reply, "%s.%s is read only", channel->name, key);
    }
    if (!sim_setting_access(setting, channel, value, reply))
        return false;
    if (value && setting == &applied) {
        channel->noise = 0;
        channel->numbered = false;
    }
    return true;
}

bool module_access(struct sim_device *base, char *key, char *value, struct sim_reply *reply)
{
    struct module *const module = (struct module *)base;
    const struct sim_setting *const setting = sim_setting_find(module_settings, key);

    if (setting)
        return sim_setting_access(setting, module, value, reply);

    const char *const detail = sim_split(key, '.');
    for (size_t i = 0; i < MODULE_CHANNELS; i++) {
        if (module->channels[i].name && sim_same(module->channels[i].name, key))
            return access_channel(&module->channels[i], detail, value, reply);
    }
    return SIM_FAIL(reply, "this Meriam module has no setting or channel \"%s\"", key);
}
