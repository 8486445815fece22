/* What a simulated Meriam channel measures, and the commands for units and measurements. */
#include "tools/sim/meriam/channel.h"

#include "protocols/msp/frame.h"
#include "tools/sim/meriam/units.h"
#include "tools/sim/model/random.h"

#include <math.h>
#include <string.h>

#define SOFT_MARGIN 0.02
#define HARD_MARGIN 0.2

enum { SHOWN_DIGITS = 6 };
enum unit_mode { GET_UNIT, SET_UNIT, READ_UNIT };
enum measure_mode { PLAIN, RESET_PEAKS, WITH_PEAKS, WITH_SCALED };

/* Runs straight between the points of the field recalibration, and level beyond them. */
static double correction_at(const struct calibration *calibration, double sensed)
{
    const double *const x = calibration->sensed;
    const double *const y = calibration->correction;

    if (sensed <= x[0])
        return y[0];
    for (size_t i = 1; i < RECAL_POINTS; i++) {
        if (sensed <= x[i])
            return y[i - 1] + (y[i] - y[i - 1]) * (sensed - x[i - 1]) / (x[i] - x[i - 1]);
    }
    return y[RECAL_POINTS - 1];
}

void channel_sample(struct channel *channel, uint64_t *random)
{
    channel->sensed = channel->applied + channel->error + sim_random_noise(random, channel->noise);
    channel->reading = channel->sensed - channel->zero;
    if (channel->recal_enabled)
        channel->reading += correction_at(&channel->calibration, channel->sensed);
    channel->minimum = fmin(channel->minimum, channel->reading);
    channel->maximum = fmax(channel->maximum, channel->reading);
}

void channel_reset_peaks(struct channel *channel)
{
    channel->minimum = channel->maximum = channel->reading;
}

double channel_bottom(const struct channel *channel)
{
    return channel->quantity == PRESSURE ? 0 : -channel->range;
}

static uint8_t status_of(const struct channel *channel)
{
    const bool thermal = channel->quantity == TEMPERATURE;
    const double excess =
        fmax(channel->reading - channel->range, channel_bottom(channel) - channel->reading);

    if (channel->status != GOOD || channel->numbered)
        return (uint8_t)channel->status;
    if (excess > HARD_MARGIN * channel->range)
        return thermal ? TEMPERATURE_HARD_OVER_RANGE : HARD_OVER_RANGE;
    if (excess > SOFT_MARGIN * channel->range)
        return thermal ? TEMPERATURE_SOFT_OVER_RANGE : SOFT_OVER_RANGE;
    return GOOD;
}

static int digits_left(const struct channel *channel, const struct unit *unit)
{
    /* The small excess keeps a range of 100 psi from coming out as 99.99... */
    const double top = (channel->range * unit->scale + unit->offset) * (1 + 1e-6);

    return (int)fmin(fmax(floor(log10(top)), -9), 9) + 1;
}

/* Writes the digits right of the point that show the accuracy, then those for the precision. */
static void put_digits_right(uint8_t *out, const struct channel *channel, const struct unit *unit)
{
    const int precision =
        channel->quantity == TEMPERATURE ? 2 : SHOWN_DIGITS - digits_left(channel, unit);

    out[0] = (uint8_t)(precision - 1);
    out[1] = (uint8_t)precision;
}

static void put_unit(uint8_t *out, const struct channel *channel, uint8_t index)
{
    const struct unit *const unit = sim_unit_at(channel->quantity, index);

    out[1] = index;
    out[2] = (uint8_t)digits_left(channel, unit);
    put_digits_right(out + 3, channel, unit);
    memcpy(out + 6, unit->text, strlen(unit->text) + 1);
    msp_put_float(out + 14, (float)(unit->coefficient != 0 ? unit->coefficient
                                                           : unit->scale * sim_kpa_per_psi));
}

uint8_t channel_units(const struct share *share)
{
    struct channel *const channel = share->channel;
    const uint8_t count = sim_unit_count(channel->quantity);
    const uint8_t wanted = share->in[0];
    bool valid = share->mode == GET_UNIT || wanted < count;

    if (share->mode == READ_UNIT) {
        put_unit(share->out, channel, valid ? wanted : count - 1);
        return valid ? GOOD : BAD_UNIT;
    }

    /* The two electrical channels share a list, but volts cannot be shown as milliamperes. */
    if (share->mode == SET_UNIT && (channel->quantity == VOLTAGE || channel->quantity == CURRENT))
        valid = wanted == (channel->quantity == VOLTAGE);
    if (share->mode == SET_UNIT && valid)
        channel->unit = wanted;
    put_unit(share->out, channel, (uint8_t)channel->unit);
    return valid ? GOOD : BAD_UNIT;
}

uint8_t channel_measure(const struct share *share)
{
    struct channel *const channel = share->channel;
    const double bottom = channel_bottom(channel);
    const double fraction = (channel->reading - bottom) / (channel->range - bottom);

    put_digits_right(share->out + 1, channel, sim_unit_at(channel->quantity, channel->unit));
    msp_put_float(share->out + 4, channel_to_unit(channel, channel->reading));
    if (share->mode == RESET_PEAKS)
        channel_reset_peaks(channel);
    if (share->mode >= WITH_PEAKS) {
        msp_put_float(share->out + 8, channel_to_unit(channel, channel->minimum));
        msp_put_float(share->out + 12, channel_to_unit(channel, channel->maximum));
    }
    if (share->mode == WITH_SCALED)
        msp_put_u16(share->out + 16, (uint16_t)lround(fmin(fmax(fraction, 0), 1) * UINT16_MAX));
    return status_of(channel);
}
