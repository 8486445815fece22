/* A simulated LDD-1321 laser driver, with or without its TEC add-on. */
#include "tools/sim/mecom/thermal.h"

#define THRESHOLD_A 0.05
#define LIGHT_W_PER_A 0.8
#define PHOTODIODE_MA_PER_W 2.0

enum {
    ID_ADD_ON_TYPE = 120,
    ID_ADD_ON_HARDWARE = 121,
    ID_ADD_ON_SERIAL = 122,
    ID_ADD_ON_AMPS = 123,
    ID_CURRENT = 1100,
    ID_VOLTAGE = 1101,
    ID_RAMP_CURRENT = 1402,
    ID_ANALOG_INPUT = 1500,
    ID_PHOTODIODE = 1501,
    ID_POWER = 1600,
    ID_TEC_ENABLE = 2000,
    ID_TEC_INPUT_SELECTION = 2010,
    ID_TEC_FIXED_CURRENT = 2020,
    ID_ENABLE = 2100,
    ID_CURRENT_SOURCE = 2101,
    ID_SET_CURRENT = 2102,
    ID_SLOPE_LIMIT = 2113,
    ID_MAX_CURRENT = 2122,
    ID_MIN_CURRENT = 2123,
    ID_SUPPLY_ENABLE = 2130,
    ID_FORWARD_VOLTAGE = 2131,
    ID_RESISTANCE = 2132,
    ID_POWER_SOURCE = 3100,
    ID_SET_POWER = 3101,
    ID_ANALOG_FACTOR = 7013,
    ID_VOLATILE_ENABLE = 50000,
    ID_VOLATILE_CURRENT = 50001,
    ID_VOLATILE_POWER = 50022,
};

enum { ENABLE_VOLATILE = 2 };
enum source { FROM_SET_CURRENT, FROM_VOLATILE, FROM_ANALOG_INPUT, FROM_POWER_CONTROL };

static const struct thermal_ids thermal_ids = {
    .target = 4000, .ramp_rate = 4003, .window = 4060, .time_in_window = 4061, .stable = 1050};

static double get(const struct mecom_device *device, uint16_t id)
{
    return store_get(device, id, 1);
}

static bool fit(struct mecom_device *device)
{
    device->amps = 4;
    device->volts = 21;
    return device->model == sim_ldd1321.model;
}

static void start(struct mecom_device *device)
{
    device->laser_current = 0;
    thermal_start(device);
    if (device->add_on) {
        store_put(device, ID_ADD_ON_TYPE, 1, 1191);
        store_put(device, ID_ADD_ON_HARDWARE, 1, 100);
        store_put(device, ID_ADD_ON_SERIAL, 1, 500 + device->address);
        store_put(device, ID_ADD_ON_AMPS, 1, device->amps);
    }
}

static double wanted_current(const struct mecom_device *device)
{
    const uint16_t power_id = get(device, ID_POWER_SOURCE) ? ID_VOLATILE_POWER : ID_SET_POWER;

    switch (lround(get(device, ID_CURRENT_SOURCE))) {
    case FROM_VOLATILE:
        return get(device, ID_VOLATILE_CURRENT);
    case FROM_ANALOG_INPUT:
        return get(device, ID_ANALOG_INPUT) * get(device, ID_ANALOG_FACTOR);
    case FROM_POWER_CONTROL:
        return THRESHOLD_A + get(device, power_id) / LIGHT_W_PER_A;
    default:
        return get(device, ID_SET_CURRENT);
    }
}

/* Returns whether the laser is on. It goes off at once, whatever the slope limit. */
static bool step_laser(struct mecom_device *device, double seconds)
{
    const double enable = get(device, ID_ENABLE);
    const bool on = device->error == 0 &&
                    (enable == 1 || (enable == ENABLE_VOLATILE && get(device, ID_VOLATILE_ENABLE)));
    const double goal = fmin(fmax(wanted_current(device), get(device, ID_MIN_CURRENT)),
                             get(device, ID_MAX_CURRENT));

    device->laser_current =
        on ? approach(device->laser_current, goal, get(device, ID_SLOPE_LIMIT) * seconds) : 0;

    const double current = get(device, ID_SUPPLY_ENABLE) ? device->laser_current : 0;
    const double power = fmax(current - THRESHOLD_A, 0) * LIGHT_W_PER_A;
    const double voltage = get(device, ID_FORWARD_VOLTAGE) + current * get(device, ID_RESISTANCE);
    store_put(device, ID_RAMP_CURRENT, 1, device->laser_current);
    store_put(device, ID_CURRENT, 1, current);
    store_put(device, ID_VOLTAGE, 1, current > 0 ? voltage : 0);
    store_put(device, ID_POWER, 1, power);
    store_put(device, ID_PHOTODIODE, 1, power * PHOTODIODE_MA_PER_W);
    return on;
}

static void step(struct mecom_device *device, double seconds)
{
    const struct thermal_drive drive = {
        .on = device->add_on && device->error == 0 && get(device, ID_TEC_ENABLE) == 1,
        .controlled = get(device, ID_TEC_INPUT_SELECTION) == 1,
        .fixed_current = get(device, ID_TEC_FIXED_CURRENT),
    };

    device->running = step_laser(device, seconds) || drive.on;
    thermal_step(device, &thermal_ids, 1, &drive, seconds);
}

const struct sim_family sim_ldd1321 = {
    .identity = "8157-LDD-AN-LIN G01",
    .model = 1321,
    .firmware = 120,
    .address_id = ID_ADDRESS,
    .commands = "CS ?BC ?BS ?SD",
    .tables = {sim_shared_parameters, sim_ldd1321_parameters},
    .fit = fit,
    .start = start,
    .step = step,
    .written = thermal_written,
};
