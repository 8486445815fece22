/* Reading points from a gateway's channel blocks. */
#include "lib/remote/read.h"

#include "lib/base/clock.h"
#include "lib/remote/remote.h"
#include "lib/remote/status.h"

#include <float.h>
#include <math.h>

/* From here on a float stands for more than one whole number. */
#define EXACT_INTEGER_END 0x1p24

/* One channel's registers. */
struct block {
    bool fetched;
    int64_t asked_ns;
    uint16_t words[SENSORHAL_MAP_BLOCK_SIZE];
    uint16_t resolutions[SENSORHAL_CHANNEL_POINTS * SENSORHAL_MAP_RESOLUTION_SIZE];
};

double remote_decimal(float value)
{
    char text[SENSORHAL_NUMBER_SIZE];
    double decimal;

    if (sensorhal_number_parse(sensorhal_number_format(value, 0, text), &decimal, NULL) !=
        SENSORHAL_OK)
        return value;
    return decimal;
}

double remote_convert(const struct remote_point *point, double value)
{
    if (point->scale == 1 && point->offset == 0)
        return value;

    /* 298.15 K is to come out as 25 °C, and 32 °F as 0 °C, with no trace of rounding. */
    const double converted = point->scale * remote_decimal((float)value) + point->offset;
    if (fabs(converted) < 1e-12 * fabs(point->offset))
        return 0;
    return point->integer && isfinite(converted) && fabs(converted - rint(converted)) < 1e-3
               ? rint(converted)
               : converted;
}

static sensorhal_status fetch_block(struct turn *turn, unsigned channel, struct block *block)
{
    enum { RESOLUTION_WORDS = sizeof block->resolutions / sizeof block->resolutions[0] };

    block->fetched = true;
    block->asked_ns = now_ns();

    const sensorhal_status status =
        remote_fetch(turn, SENSORHAL_MAP_BLOCKS + SENSORHAL_MAP_BLOCK_SIZE * channel,
                     SENSORHAL_MAP_BLOCK_SIZE, block->words);
    if (status != SENSORHAL_OK)
        return status;
    return remote_fetch(turn, SENSORHAL_MAP_RESOLUTIONS + RESOLUTION_WORDS * channel,
                        RESOLUTION_WORDS, block->resolutions);
}

/* The map has one age for a channel's measurements and one for its setpoints: their oldest's. */
static int64_t age_ns(sensorhal_point number, const struct block *block,
                      const struct remote_status *status)
{
    const uint32_t age_ms = SENSORHAL_IS_SETPOINT(number)
                                ? status->setpoint_ages_ms[SENSORHAL_CHANNEL_OF(number)]
                                : remote_u32(block->words + SENSORHAL_BLOCK_AGE, status->order);

    return now_ns() - (age_ms == UINT32_MAX
                           ? status->heard_ns
                           : shorter(block->asked_ns - MILLISECONDS(age_ms), status->heard_ns));
}

static struct reading decode(const struct remote_point *point, sensorhal_point number,
                             const struct block *block, const struct remote_status *status)
{
    const bool setpoint = SENSORHAL_IS_SETPOINT(number);
    const size_t slot = (size_t)SENSORHAL_SLOT_OF(number);
    const size_t place = (size_t)(number % SENSORHAL_CHANNEL_POINTS);
    const uint16_t *const values =
        block->words + (setpoint ? SENSORHAL_BLOCK_SETPOINTS : SENSORHAL_BLOCK_MEASUREMENTS);
    const uint16_t quality =
        block->words[slot + (setpoint ? SENSORHAL_BLOCK_SETPOINT_QUALITIES
                                      : SENSORHAL_BLOCK_MEASUREMENT_QUALITIES)];
    const float value = remote_float(values + 2 * slot, status->order);
    const float resolution = remote_float(block->resolutions + 2 * place, status->order);
    struct reading reading = {
        .value = remote_convert(point, value),
        .age_ns = age_ns(number, block, status),
        .quality = quality <= SENSORHAL_OFFLINE ? (sensorhal_quality)quality : SENSORHAL_BAD,
    };

    if (resolution > 0 && point->scale * resolution < FLT_MAX)
        reading.resolution = remote_decimal((float)(point->scale * resolution));
    if (reading.quality == SENSORHAL_GOOD && point->integer && fabsf(value) >= EXACT_INTEGER_END)
        reading.quality = SENSORHAL_UNCERTAIN;
    return reading;
}

sensorhal_status remote_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings)
{
    const struct remote_state *const state = opaque;
    struct block blocks[SENSORHAL_CHANNELS] = {{0}};
    struct remote_status seen;
    struct remote_status after = {0};

    /*
     * Before the blocks, so that the setpoints are no older than it says. And after them: a
     * revision never comes back, so then they all belong to the description that is known here.
     */
    sensorhal_status status = remote_confirm(turn, state, &seen);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        const unsigned channel = (unsigned)SENSORHAL_CHANNEL_OF(points[i]);

        if (state->points[points[i]].served && !blocks[channel].fetched)
            status = fetch_block(turn, channel, &blocks[channel]);
    }
    if (status == SENSORHAL_OK)
        status = remote_confirm(turn, state, &after);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        const struct remote_point *const point = &state->points[points[i]];

        readings[i] = point->served ? decode(point, points[i],
                                             &blocks[SENSORHAL_CHANNEL_OF(points[i])], &seen)
                                    : (struct reading){.quality = SENSORHAL_ABSENT};
        readings[i].read_count = after.revision + after.reads;
    }
    return status;
}
