/* The life of a simulated Meriam module: starting, listening and restarting. */
#include "tools/sim/meriam/module.h"

#include <stdio.h>
#include <stdlib.h>

bool module_has_channel(const struct module *module, size_t index)
{
    return module->channels[index].name &&
           (index < module->sensors || index == TEMPERATURE_CHANNEL);
}

static bool hears(struct sim_device *base, const struct sim_request *request)
{
    const struct module *const module = (const struct module *)base;
    const struct msp_frame *const frame = &request->msp;

    if (request->protocol != SIM_MSP || request->baud != base->baud ||
        request->time < module->silent_until)
        return false;
    if (module->network == 0)
        return !frame->extended && frame->destination == module->address;
    if (frame->destination != module->network)
        return false;
    if (!frame->extended)
        return module->type == SIM_COMM && !module->extended_only;
    return frame->to.network == module->network && frame->to.bridge == SIM_MSP_WILDCARD &&
           frame->to.module == module->address;
}

static void advance(struct sim_device *base, int64_t now)
{
    struct module *const module = (struct module *)base;

    base->now = sim_later(base->now, now);
    for (size_t i = 0; i < MODULE_CHANNELS; i++)
        channel_sample(&module->channels[i], &base->random);
}

static void say_address(const struct sim_device *base, char text[SIM_ADDRESS_SIZE])
{
    const struct module *const module = (const struct module *)base;

    if (module->network == 0)
        snprintf(text, SIM_ADDRESS_SIZE, "msp:0x%02x", module->address);
    else
        snprintf(text, SIM_ADDRESS_SIZE, "msp:0x%02x.0x%02x.0x%02x", module->network,
                 SIM_MSP_WILDCARD, module->address);
}

/* A module forgets its peaks when it starts, and keeps all that it was set to. */
static void start(struct sim_device *base)
{
    struct module *const module = (struct module *)base;

    advance(base, base->now);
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

static void freeze(struct sim_device *base)
{
    struct module *const module = (struct module *)base;

    for (size_t i = 0; i < MODULE_CHANNELS; i++) {
        struct channel *const channel = &module->channels[i];

        channel->applied = 20000.0 * module->network + 100 * module->address + 10 * (double)(i + 1);
        channel->noise = channel->error = channel->zero = 0;
        channel->recal_enabled = false;
        channel->numbered = true;
    }
    start(base);
}

static void reboot(struct sim_device *base)
{
    base->counts.reboots++;
    ((struct module *)base)->silent_until = 0;
    start(base);
}

void module_restart(struct module *module)
{
    reboot(&module->base);
    module->silent_until = module->base.now + module->restart_time;
}

static void destroy(struct sim_device *base)
{
    free(((struct module *)base)->recorded);
    free(base);
}

static const struct sim_model model = {
    .hears = hears,
    .advance = advance,
    .serve = module_serve,
    .access = module_access,
    .address = say_address,
    .freeze = freeze,
    .reboot = reboot,
    .commit = start,
    .destroy = destroy,
};

static void fit_channels(struct module *module)
{
    struct channel *const channels = module->channels;
    const double range = 100 * sim_kpa_per_psi;

    if (module->type == SIM_EPI) {
        channels[0] = (struct channel){"p1", PRESSURE, 0, 101.325, .noise = 0.005, .range = range};
        channels[1] = (struct channel){"p2", PRESSURE, 0, 50, .noise = 0.005, .range = range};
        module->sensors = 1;
    } else if (module->type == SIM_EVI) {
        channels[0] = (struct channel){"volts", VOLTAGE, 1, 5, .range = 30};
        channels[1] = (struct channel){"loop", CURRENT, 0, 12, .range = 25};
        module->sensors = 2;
    } else {
        return;
    }
    channels[TEMPERATURE_CHANNEL] =
        (struct channel){"temperature", TEMPERATURE, 1, 28, .range = 150};
}

struct sim_device *sim_meriam_create(enum sim_module_type type, uint8_t network, uint8_t address,
                                     const struct sim_origin *origin)
{
    struct module *const module = malloc(sizeof *module);

    if (!module)
        return NULL;
    *module = (struct module){
        .type = type,
        .network = network,
        .address = address,
        .firmware = "1.00",
        .restart_time = 100 * SIM_MS,
    };
    sim_device_init(&module->base, &model, origin);
    snprintf(module->serial, sizeof module->serial, "%u", 1000U + address);
    if (network != 0)
        snprintf(module->stack_serial, sizeof module->stack_serial, "%u", 1000U + network);
    fit_channels(module);
    start(&module->base);
    return &module->base;
}
