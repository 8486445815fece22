/* Simulated controllers of the TEC family. */
#include "tools/sim/mecom/lookup_table.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/thermal.h"
#include "tools/sim/mecom/traits.h"

#include <stdio.h>

#define EXTERNAL_TIMEOUT (5 * NS_PER_S)

enum {
    ID_UNIQUE_ID = 1065,
    ID_INPUT_SELECTION = 2000,
    ID_ENABLE = 2010,
    ID_FIXED_CURRENT = 2020,
    ID_OPERATING_MODE = 2040,
    ID_OBJECT_SOURCE = 6300,
    ID_LIVE_ENABLE = 50000,
    ID_LIVE_CURRENT = 50001,
    ID_EXTERNAL_TEMPERATURE = 52200,
};

enum { SOURCE_EXTERNAL = 7, ENABLE_LIVE = 2, OLD_INPUT_LIVE = 1, OLD_INPUT_CONTROLLER = 2 };
enum { UNIPOLAR = 3, MIXED = 4 };

static const struct thermal_ids thermal_ids = {
    .target = 3000, .ramp_rate = 3003, .window = 4040, .time_in_window = 4041, .stable = 1200};

static const struct {
    uint32_t model;
    uint32_t channels;
    double amps;
    double volts;
} models[] = {
    {1089, 1, 10, 21}, {1090, 1, 16, 21}, {1091, 1, 4, 21},  {1092, 1, 1.2, 9.6},
    {1122, 2, 10, 21}, {1123, 2, 16, 21}, {1161, 2, 10, 21}, {1162, 1, 5, 57},
    {1163, 1, 25, 57}, {1166, 2, 5, 57},  {1167, 2, 25, 57},
};

static bool fit(struct mecom_device *device)
{
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        if (models[i].model == device->model) {
            device->channels = models[i].channels;
            device->amps = models[i].amps;
            device->volts = models[i].volts;
            return true;
        }
    }
    return false;
}

static void start(struct mecom_device *device)
{
    char unique_id[32];

    snprintf(unique_id, sizeof unique_id, "0032-0041-3133-5111-%04X-%04X", device->model & 0xFFFF,
             device->address);
    store_put_text(device, ID_UNIQUE_ID, 1, unique_id);
    thermal_start(device);
    table_start(device);
}

static void step_channel(struct mecom_device *device, uint8_t channel, double seconds)
{
    const bool old = device_is_old_tec(device);
    const double enable = store_get(device, ID_ENABLE, channel);
    const double input = store_get(device, ID_INPUT_SELECTION, channel);
    const bool live = old && input == OLD_INPUT_LIVE;
    struct thermal_drive drive = {
        .on = enable == 1 || (enable == ENABLE_LIVE && store_get(device, ID_LIVE_ENABLE, channel)),
        .controlled = input == (old ? OLD_INPUT_CONTROLLER : 1),
        .fixed_current = store_get(device, live ? ID_LIVE_CURRENT : ID_FIXED_CURRENT, channel),
    };

    if (device->base.now >= device->thermal[channel - 1].external_until)
        store_put(device, ID_EXTERNAL_TEMPERATURE, channel, NAN);

    const double external = store_get(device, ID_EXTERNAL_TEMPERATURE, channel);
    if (store_get(device, ID_OBJECT_SOURCE, channel) == SOURCE_EXTERNAL)
        drive.external_temperature = &external;
    if (device->error != 0 || (drive.controlled && drive.external_temperature && isnan(external)))
        drive.on = false;
    device->running |= drive.on;
    thermal_step(device, &thermal_ids, channel, &drive, seconds);
    table_step(device, channel, seconds);
}

/* That these modes split each output of the 116x in two is not confirmed. */
static uint32_t outputs_of(const struct mecom_device *device)
{
    const double mode = store_get(device, ID_OPERATING_MODE, 1);
    const bool splits = device_edition(device) >= LATER_TEC && device->model > 1160 &&
                        device->channels <= 2 && (mode == UNIPOLAR || mode == MIXED);

    return splits ? 2 * device->channels : device->channels;
}

static void step(struct mecom_device *device, double seconds)
{
    device->running = false;
    for (uint32_t channel = 1; channel <= outputs_of(device); channel++)
        step_channel(device, (uint8_t)channel, seconds);
}

static void written(struct mecom_device *device, const struct slot *slot)
{
    if (slot->row->id == ID_EXTERNAL_TEMPERATURE)
        device->thermal[slot->instance - 1].external_until = device->base.now + EXTERNAL_TIMEOUT;
    thermal_written(device, slot);
    table_written(device, slot);
}

const struct sim_family sim_tec = {
    .identity = "8065-TEC SW G01",
    .model = 1122,
    .firmware = 600,
    .address_id = ID_ADDRESS,
    .commands = "ES CS SA ?BC ?BS ?LT ?SD",
    .tables = {sim_shared_parameters, sim_tec_parameters, sim_later_tec_parameters},
    .fit = fit,
    .start = start,
    .step = step,
    .written = written,
};
