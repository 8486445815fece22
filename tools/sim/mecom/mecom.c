/* A simulated MeCom device as the line sees it. */
#include "tools/sim/mecom/device.h"

#include "tools/sim/mecom/commands.h"
#include "tools/sim/mecom/mecom.h"
#include "tools/sim/mecom/settings.h"
#include "tools/sim/mecom/store.h"

#include <stdio.h>
#include <stdlib.h>

static void serve(struct sim_device *base, const struct sim_request *request,
                  struct sim_answer *answer)
{
    struct mecom_device *const device = (struct mecom_device *)base;

    device_feed_watchdog(device);
    answer->delay += llround(store_get(device, ID_RESPONSE_DELAY, 1)) * NS_PER_US;
    device_serve(base, request, answer);
}

static void say_address(const struct sim_device *base, char text[SIM_ADDRESS_SIZE])
{
    snprintf(text, SIM_ADDRESS_SIZE, "mecom:%u", ((const struct mecom_device *)base)->address);
}

void device_freeze(struct sim_device *base)
{
    store_freeze((struct mecom_device *)base);
}

void device_commit(struct sim_device *base)
{
    struct mecom_device *const device = (struct mecom_device *)base;

    store_save(device);
    if (device->family->commit)
        device->family->commit(device);
}

void device_destroy(struct sim_device *base)
{
    struct mecom_device *const device = (struct mecom_device *)base;

    store_destroy(device);
    free(device->recording);
    free(device->table.bytes);
    free(device);
}

static const struct sim_model model = {
    .hears = device_hears,
    .advance = device_advance,
    .serve = serve,
    .access = device_access,
    .address = say_address,
    .freeze = device_freeze,
    .reboot = device_reboot,
    .commit = device_commit,
    .release = device_release,
    .describe = device_describe,
    .destroy = device_destroy,
};

void device_init(struct mecom_device *device, const struct sim_family *family, uint8_t address,
                 const struct sim_origin *origin)
{
    *device = (struct mecom_device){
        .family = family,
        .model = family->model,
        .serial = 1000U + address,
        .firmware = family->firmware,
        .channels = 1,
        .address = address,
        .base_baud = origin->baud,
        .page = 256,
        .save_time = 300 * NS_PER_MS,
        .restart_time = 100 * NS_PER_MS,
        .tune_time = 2 * NS_PER_S,
        .update_time = 10 * NS_PER_S,
        .erase_time = 30 * NS_PER_MS,
    };
    sim_device_init(&device->base, &model, origin);
    snprintf(device->identity, sizeof device->identity, "%s", family->identity);
}

struct mecom_device *device_make(const struct sim_family *family, uint8_t address,
                                 const struct sim_origin *origin)
{
    struct mecom_device *const device = malloc(sizeof *device);

    if (device)
        device_init(device, family, address, origin);
    return device;
}

struct sim_device *device_equip(struct mecom_device *device)
{
    if (!store_create(device)) {
        device_destroy(&device->base);
        return NULL;
    }
    if (device->family->fit)
        device->family->fit(device);
    device_leave_factory(device);
    return &device->base;
}

struct sim_device *sim_mecom_create(const struct sim_family *family, uint8_t address,
                                    const struct sim_origin *origin)
{
    struct mecom_device *const device = device_make(family, address, origin);

    return device ? device_equip(device) : NULL;
}
