/* The live part of a device's map: channel blocks and coils, from the poller's latest samples. */
#include "tools/gateway/modbus/blocks.h"

#include <float.h>
#include <math.h>

bool block_has_enable_slot(int channel)
{
    return channel != SENSORHAL_USER_CHANNEL;
}

bool block_is_enable(sensorhal_point setpoint)
{
    return SENSORHAL_SLOT_OF(setpoint) == SENSORHAL_SLOT_ENABLE &&
           block_has_enable_slot(SENSORHAL_CHANNEL_OF(setpoint));
}

static uint16_t enable_register(int channel, const sensorhal_sample *sample)
{
    /* NaN fails both comparisons. */
    if (block_has_enable_slot(channel) && sample->value >= 0 &&
        sample->value < SENSORHAL_MAP_ENABLE_UNKNOWN)
        return (uint16_t)sample->value;
    return SENSORHAL_MAP_ENABLE_UNKNOWN;
}

static uint32_t oldest_age(const sensorhal_sample *slots, bool with_offline)
{
    uint32_t oldest = 0;
    bool any = false;

    for (size_t slot = 0; slot < SENSORHAL_SLOTS; slot++) {
        if (slots[slot].quality == SENSORHAL_ABSENT ||
            (slots[slot].quality == SENSORHAL_OFFLINE && !with_offline))
            continue;
        any = true;
        if (slots[slot].age_ms > oldest)
            oldest = slots[slot].age_ms;
    }
    return any ? oldest : UINT32_MAX;
}

uint32_t block_measurement_age(const sensorhal_sample *measurements)
{
    return oldest_age(measurements, true);
}

uint32_t block_setpoint_age(sensorhal_device *device, int channel)
{
    sensorhal_point points[SENSORHAL_SLOTS];
    sensorhal_sample samples[SENSORHAL_SLOTS];

    for (int slot = 0; slot < SENSORHAL_SLOTS; slot++)
        points[slot] = SENSORHAL_SETPOINT(channel, slot);
    sensorhal_device_latest(device, points, SENSORHAL_SLOTS, samples);
    return oldest_age(samples, false);
}

static void put_slots(const sensorhal_sample *samples, word_order order, uint16_t *values,
                      uint16_t *qualities)
{
    for (size_t slot = 0; slot < SENSORHAL_SLOTS; slot++) {
        /* A 64-bit parameter can hold what a float would show as infinite. */
        const bool too_large = fabs(samples[slot].value) > FLT_MAX;

        words_put_float(values + 2 * slot, too_large ? NAN : samples[slot].value, order);
        qualities[slot] = (uint16_t)(too_large ? SENSORHAL_BAD : samples[slot].quality);
    }
}

sensorhal_link block_render(sensorhal_device *device, int channel, unsigned first, unsigned end,
                            word_order order, uint16_t *block)
{
    /* Most requests want only one half of a block. */
    const int from = first < SENSORHAL_BLOCK_SETPOINTS ? 0 : SENSORHAL_SLOTS;
    const int to = end > SENSORHAL_BLOCK_SETPOINTS ? SENSORHAL_CHANNEL_POINTS : SENSORHAL_SLOTS;
    sensorhal_point points[SENSORHAL_CHANNEL_POINTS];
    sensorhal_sample samples[SENSORHAL_CHANNEL_POINTS];
    const sensorhal_sample *const setpoints = samples + SENSORHAL_SLOTS;

    for (int i = 0; i < SENSORHAL_CHANNEL_POINTS; i++)
        points[i] = SENSORHAL_MEASUREMENT(channel, i);

    const sensorhal_link link =
        sensorhal_device_latest(device, points + from, (size_t)(to - from), samples + from);
    if (from == 0) {
        put_slots(samples, order, block + SENSORHAL_BLOCK_MEASUREMENTS,
                  block + SENSORHAL_BLOCK_MEASUREMENT_QUALITIES);
        words_put_u32(block + SENSORHAL_BLOCK_AGE, block_measurement_age(samples), order);
    }
    if (to == SENSORHAL_CHANNEL_POINTS) {
        put_slots(setpoints, order, block + SENSORHAL_BLOCK_SETPOINTS,
                  block + SENSORHAL_BLOCK_SETPOINT_QUALITIES);
        block[SENSORHAL_BLOCK_ENABLE] = enable_register(channel, &setpoints[SENSORHAL_SLOT_ENABLE]);
        block[SENSORHAL_BLOCK_ACTION] = 0;
    }
    return link;
}

bool blocks_check_coils(const struct request *request, struct refusal *refusal)
{
    return request->address + request->count <= SENSORHAL_CHANNELS ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "coil n is the enable of channel n, so the last is %d", SENSORHAL_CHANNELS - 1);
}

bool blocks_read_coils(const struct served_device *entry, const struct request *request,
                       uint8_t *coils, struct refusal *refusal)
{
    sensorhal_point points[SENSORHAL_CHANNELS];
    sensorhal_sample samples[SENSORHAL_CHANNELS];
    sensorhal_point_info info;
    bool any = false;

    if (!blocks_check_coils(request, refusal))
        return false;
    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++)
        points[channel] = SENSORHAL_SETPOINT(channel, SENSORHAL_SLOT_ENABLE);
    if (sensorhal_device_latest(entry->device, points, SENSORHAL_CHANNELS, samples) !=
        SENSORHAL_LINK_ONLINE)
        return refuse_offline(refusal, entry);

    /* SCADA drivers join neighbouring coils into one request, so a gap between outputs reads 0. */
    for (int i = 0; i < request->count; i++) {
        const int channel = request->address + i;
        const uint16_t enable = enable_register(channel, &samples[channel]);

        coils[i] = 0;
        if (!block_has_enable_slot(channel) ||
            !sensorhal_device_point_info(entry->device, points[channel], &info))
            continue;
        if (enable == SENSORHAL_MAP_ENABLE_UNKNOWN)
            return refuse(refusal, MODBUS_EXCEPTION_GATEWAY_TARGET, SENSORHAL_E_QUALITY,
                          "the state of %s.%s is unknown: its quality is %s",
                          sensorhal_device_name(entry->device), info.name,
                          sensorhal_quality_name((sensorhal_quality)samples[channel].quality));
        coils[i] = enable != 0;
        any = true;
    }
    return any || refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                         "%s has no output at coil %u", sensorhal_device_name(entry->device),
                         request->address);
}
