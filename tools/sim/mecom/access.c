/* What a host's read or write of a parameter does, by whichever protocol it comes. */
#include "tools/sim/mecom/access.h"

#include "tools/sim/mecom/store.h"

/* A user saw 1.0 read back as 0.99976, which is 4095/4096. */
#define ROUNDING_FACTOR (4095.0 / 4096.0)

bool access_identifies(const struct slot *slot)
{
    return slot->row->id == ID_DEVICE_TYPE || slot->row->id == ID_SERIAL_NUMBER ||
           slot->row->id == ID_STARTUP_VALUE;
}

bool access_in_range(const struct mecom_device *device, const struct parameter *row, uint64_t bits)
{
    const double value = value_from_bits(store_type(device, row), bits);
    double minimum;
    double maximum;

    store_limits(device, row, &minimum, &maximum);
    return (value >= minimum && value <= maximum) || (isnan(value) && isnan(row->initial));
}

enum refusal access_write(struct mecom_device *device, struct slot *slot, uint64_t bits)
{
    const enum value_type type = store_type(device, slot->row);

    if (!(slot->row->flags & WO))
        return NOT_WRITABLE;
    if (!access_in_range(device, slot->row, bits))
        return OUT_OF_RANGE;
    if (device->rounding && type == FLOAT32)
        bits = value_to_bits(type, value_from_bits(type, bits) * ROUNDING_FACTOR);
    slot->bits = bits;
    device_written(device, slot);
    return ACCEPTED;
}
