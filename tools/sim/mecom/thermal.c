/* A temperature controller with its load. It looks right on a trend, and is no physical model. */
#include "tools/sim/mecom/thermal.h"

#include "tools/sim/mecom/store.h"
#include "tools/sim/model/random.h"

#define AMBIENT_C 22.0
#define NOISE_C 0.002
#define CONTROLLED_LAG_S 0.3
#define FREE_LAG_S 10.0
#define COOLING_C_PER_A 15.0
#define PELTIER_OHM 1.8

enum {
    ID_OBJECT_TEMPERATURE = 1000,
    ID_SINK_TEMPERATURE = 1001,
    ID_TARGET_MONITOR = 1010,
    ID_NOMINAL_TEMPERATURE = 1011,
    ID_MODEL_CURRENT = 1012,
    ID_CURRENT = 1020,
    ID_VOLTAGE = 1021,
    ID_CONTROL_VARIABLE = 1032,
    ID_CURRENT_LIMIT = 2030,
    ID_VOLTAGE_LIMIT = 2031,
    ID_TUNING_START = 51000,
    ID_TUNING_CANCEL = 51001,
    ID_TUNING_STATUS = 51020,
    ID_TUNING_PROGRESS = 51021,
};

enum tuning_status { TUNING_IDLE = 0, TUNING_FIRST_PHASE = 1, TUNED = 4, TUNING_FAILED = 10 };

static const struct {
    uint16_t id;
    double value;
} tuning_results[] = {
    {51010, 0.8}, {51011, 20},  {51012, 32},  {51013, 12}, {51014, 19.2}, {51015, 6},
    {51016, 1.5}, {51017, 0.5}, {51018, 2.5}, {51022, 8},  {51023, 24},   {51024, 0.25},
};

double approach(double value, double goal, double step)
{
    return fabs(goal - value) <= step ? goal : value + copysign(step, goal - value);
}

void thermal_start(struct mecom_device *device)
{
    for (size_t i = 0; i < CHANNELS_MAX; i++)
        device->thermal[i] =
            (struct thermal_channel){.temperature = AMBIENT_C, .nominal = AMBIENT_C};
}

void thermal_written(struct mecom_device *device, const struct slot *slot)
{
    const uint16_t id = slot->row->id;

    if ((id != ID_TUNING_START && id != ID_TUNING_CANCEL) || slot->bits != 1)
        return;

    struct thermal_channel *const state = &device->thermal[slot->instance - 1];
    state->tuning = id == ID_TUNING_START;
    state->tuning_seconds = 0;
    store_put(device, id, slot->instance, 0);
    store_put(device, ID_TUNING_STATUS, slot->instance,
              state->tuning ? TUNING_FIRST_PHASE : TUNING_IDLE);
    store_put(device, ID_TUNING_PROGRESS, slot->instance, 0);
}

static void tune(struct mecom_device *device, uint8_t channel, bool regulating, double seconds)
{
    struct thermal_channel *const state = &device->thermal[channel - 1];

    state->tuning_seconds += seconds;

    const double done = fmin(state->tuning_seconds / sim_seconds(device->tune_time), 1);
    const bool failed = !regulating || (device->tune_fails && done >= 0.5);
    state->tuning = !failed && done < 1;
    store_put(device, ID_TUNING_PROGRESS, channel, 100 * done);
    store_put(device, ID_TUNING_STATUS, channel,
              failed ? TUNING_FAILED : TUNING_FIRST_PHASE + floor(done * (TUNED - 1)));
    for (size_t i = 0; !failed && done == 1 && i < COUNT_OF(tuning_results); i++)
        store_put(device, tuning_results[i].id, channel, tuning_results[i].value);
}

/* Moves the temperature, and returns the current that this takes. A positive current cools. */
static double drive_load(struct mecom_device *device, const struct thermal_ids *ids,
                         uint8_t channel, const struct thermal_drive *drive, double seconds)
{
    struct thermal_channel *const state = &device->thermal[channel - 1];
    const bool regulating = drive->on && drive->controlled;
    const double limit = fmin(fabs(store_get(device, ID_CURRENT_LIMIT, channel)),
                              store_get(device, ID_VOLTAGE_LIMIT, channel) / PELTIER_OHM);
    double current = drive->on ? drive->fixed_current : 0;

    if (regulating) {
        state->nominal = approach(state->nominal, store_get(device, ids->target, channel),
                                  store_get(device, ids->ramp_rate, channel) * seconds);
        current = (AMBIENT_C - state->nominal) / COOLING_C_PER_A;
    }
    current = fmax(-limit, fmin(current, limit));
    state->temperature -= (AMBIENT_C - current * COOLING_C_PER_A - state->temperature) *
                          expm1(-seconds / (regulating ? CONTROLLED_LAG_S : FREE_LAG_S));
    if (!regulating)
        state->nominal = state->temperature;
    return current;
}

void thermal_step(struct mecom_device *device, const struct thermal_ids *ids, uint8_t channel,
                  const struct thermal_drive *drive, double seconds)
{
    struct thermal_channel *const state = &device->thermal[channel - 1];
    const bool regulating = drive->on && drive->controlled;
    const double current = drive_load(device, ids, channel, drive, seconds);
    const double target = store_get(device, ids->target, channel);
    const double noise = sim_random_noise(&device->base.random, NOISE_C);

    store_put(device, ID_OBJECT_TEMPERATURE, channel,
              drive->external_temperature ? *drive->external_temperature
                                          : state->temperature + noise);
    store_put(device, ID_SINK_TEMPERATURE, channel, AMBIENT_C + 1 + fabs(current) - noise);
    store_put(device, ID_TARGET_MONITOR, channel, target);
    store_put(device, ID_NOMINAL_TEMPERATURE, channel, state->nominal);
    store_put(device, ID_MODEL_CURRENT, channel, regulating ? current : 0);
    store_put(device, ID_CURRENT, channel, current);
    store_put(device, ID_VOLTAGE, channel, current * PELTIER_OHM);
    store_put(device, ID_CONTROL_VARIABLE, channel, regulating ? 100 * current / device->amps : 0);

    const bool in_window = regulating && fabs(store_get(device, ID_OBJECT_TEMPERATURE, channel) -
                                              target) <= store_get(device, ids->window, channel);
    state->seconds_in_window = in_window ? state->seconds_in_window + seconds : 0;

    const bool stable =
        in_window && state->seconds_in_window >= store_get(device, ids->time_in_window, channel);
    store_put(device, ids->stable, channel, stable ? 2 : regulating);
    if (state->tuning)
        tune(device, channel, regulating, seconds);
}
