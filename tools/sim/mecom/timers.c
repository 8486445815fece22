/* What a simulated device is to do later. */
#include "tools/sim/mecom/timers.h"

#include "tools/sim/mecom/device.h"

void device_arm(struct mecom_device *device, enum timer timer, int64_t delay)
{
    device->timers[timer] = device->base.now + delay;
}
