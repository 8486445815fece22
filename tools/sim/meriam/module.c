/* The life of a simulated Meriam module: starting, measuring and restarting. */
#include "tools/sim/meriam/module.h"

bool module_has_channel(const struct module *module, size_t index)
{
    return module->channels[index].name &&
           (index < module->sensors || index == TEMPERATURE_CHANNEL);
}

void module_advance(struct sim_device *base, int64_t now)
{
    struct module *const module = (struct module *)base;

    base->now = sim_later(base->now, now);
    for (size_t i = 0; i < MODULE_CHANNELS; i++)
        channel_sample(&module->channels[i], &base->random);
}

/* A module forgets its peaks when it starts, and keeps all that it was set to. */
void module_start(struct sim_device *base)
{
    struct module *const module = (struct module *)base;

    module_advance(base, base->now);
    for (size_t i = 0; i < MODULE_CHANNELS; i++) {
        struct channel *const channel = &module->channels[i];

        channel->recal.state = RECAL_IDLE;
        channel_reset_peaks(channel);
        if (channel->numbered) {
            channel->minimum -= 1;
            channel->maximum += 1;
        }
    }
}

void module_reboot(struct sim_device *base)
{
    base->counts.reboots++;
    ((struct module *)base)->silent_until = 0;
    module_start(base);
}

void module_restart(struct module *module)
{
    module_reboot(&module->base);
    module->silent_until = module->base.now + module->restart_time;
}
