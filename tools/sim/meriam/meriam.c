/* A simulated Meriam module as the line sees it. */
#include "tools/sim/meriam/commands.h"
#include "tools/sim/meriam/module.h"
#include "tools/sim/meriam/settings.h"

#include <stdio.h>
#include <stdlib.h>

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

static void say_address(const struct sim_device *base, char text[SIM_ADDRESS_SIZE])
{
    const struct module *const module = (const struct module *)base;

    if (module->network == 0)
        snprintf(text, SIM_ADDRESS_SIZE, "msp:0x%02x", module->address);
    else
        snprintf(text, SIM_ADDRESS_SIZE, "msp:0x%02x.0x%02x.0x%02x", module->network,
                 SIM_MSP_WILDCARD, module->address);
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
    module_start(base);
}

static void destroy(struct sim_device *base)
{
    free(((struct module *)base)->recorded);
    free(base);
}

static const struct sim_model model = {
    .hears = hears,
    .advance = module_advance,
    .serve = module_serve,
    .access = module_access,
    .address = say_address,
    .freeze = freeze,
    .reboot = module_reboot,
    .commit = module_start,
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
    } else if (module->type != SIM_COMM) {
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
        .result = ECHO_THIRD,
        .restart_time = 100 * NS_PER_MS,
    };
    sim_device_init(&module->base, &model, origin);
    snprintf(module->serial, sizeof module->serial, "%u", 1000U + address);
    if (network != 0)
        snprintf(module->stack_serial, sizeof module->stack_serial, "%u", 1000U + network);
    fit_channels(module);
    module_start(&module->base);
    return &module->base;
}
