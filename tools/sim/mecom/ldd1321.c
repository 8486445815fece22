/* A simulated LDD-1321 laser driver, with or without its TEC add-on. */
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/thermal.h"
#include "tools/sim/mecom/traits.h"

#define CYCLE_S 0.64e-3
#define GENERATOR_CYCLE_S 2.56e-3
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
    ID_OFF_AFTER_RESET = 2140,
    ID_POWER_SOURCE = 3100,
    ID_SET_POWER = 3101,
    ID_WAVEFORM = 3200,
    ID_LOOP = 3201,
    ID_INTERVAL = 3202,
    ID_GENERATOR_HIGH = 3301,
    ID_GENERATOR_LOW = 3302,
    ID_GENERATOR_PERIOD = 3307,
    ID_PIN_FUNCTION = 6100,
    ID_ANALOG_FACTOR = 7013,
    ID_VOLATILE_ENABLE = 50000,
    ID_VOLATILE_CURRENT = 50001,
    ID_VOLATILE_POWER = 50022,
};

enum { ENABLE_VOLATILE = 2, PINS = 10, LATER_PIN_ENABLE = 3 };
enum source {
    FROM_SET_CURRENT,
    FROM_VOLATILE,
    FROM_ANALOG_INPUT,
    FROM_POWER_CONTROL,
    FROM_TABLE,
    FROM_GENERATOR
};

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

/* The vendor's program for 1.30 asks for a reset after a change to either. */
static void commit(struct mecom_device *device)
{
    device->laser_source = get(device, ID_CURRENT_SOURCE);
    device->address = (uint8_t)get(device, ID_ADDRESS);
}

static void start(struct mecom_device *device)
{
    commit(device);
    if (get(device, ID_OFF_AFTER_RESET) != 0)
        store_put(device, ID_ENABLE, 1, 0);
    device->laser_current = 0;
    thermal_start(device);
    if (device->add_on) {
        store_put(device, ID_ADD_ON_TYPE, 1, 1191);
        store_put(device, ID_ADD_ON_HARDWARE, 1, 100);
        store_put(device, ID_ADD_ON_SERIAL, 1, 500 + device->address);
        store_put(device, ID_ADD_ON_AMPS, 1, device->amps);
    }
}

static enum source source_of(const struct mecom_device *device)
{
    static const enum source later[] = {FROM_SET_CURRENT, FROM_ANALOG_INPUT, FROM_POWER_CONTROL,
                                        FROM_TABLE, FROM_GENERATOR};
    const bool is_later = device_is_later_ldd(device);
    const double number = is_later ? device->laser_source : get(device, ID_CURRENT_SOURCE);

    if (number < 0 || number > (is_later ? 4 : 3))
        return FROM_SET_CURRENT;
    return is_later ? later[(size_t)number] : (enum source)number;
}

/* That it plays from when the laser is enabled is a guess, and every shape is played as a square.
 */
static double played_current(const struct mecom_device *device, enum source source)
{
    const double samples = device->played_seconds / (CYCLE_S * fmax(get(device, ID_INTERVAL), 1));
    const double periods =
        device->played_seconds / (GENERATOR_CYCLE_S * fmax(get(device, ID_GENERATOR_PERIOD), 1));
    double current = 0;

    if (source == FROM_GENERATOR)
        return get(device, periods - floor(periods) < 0.5 ? ID_GENERATOR_HIGH : ID_GENERATOR_LOW);
    store_get_element(device, ID_WAVEFORM, (size_t)samples, get(device, ID_LOOP) != 0, &current);
    return current;
}

/* That such a pin sets the enable again after a host has cleared it is an inference. */
static void obey_pins(struct mecom_device *device)
{
    for (unsigned pin = 1; pin <= PINS && device_is_later_ldd(device); pin++) {
        if (device->high_pins >> (pin - 1) & 1 &&
            store_get(device, ID_PIN_FUNCTION, (uint8_t)pin) == LATER_PIN_ENABLE)
            store_put(device, ID_ENABLE, 1, 1);
    }
}

static double wanted_current(const struct mecom_device *device)
{
    const uint16_t power_id = get(device, ID_POWER_SOURCE) ? ID_VOLATILE_POWER : ID_SET_POWER;

    switch (source_of(device)) {
    case FROM_TABLE:
    case FROM_GENERATOR:
        return played_current(device, source_of(device));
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

    device->played_seconds = on ? device->played_seconds + seconds : 0;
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

    obey_pins(device);
    device->running = step_laser(device, seconds) || drive.on;
    thermal_step(device, &thermal_ids, 1, &drive, seconds);
}

static void written(struct mecom_device *device, const struct slot *slot)
{
    obey_pins(device);
    thermal_written(device, slot);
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
    .commit = commit,
    .step = step,
    .written = written,
};
