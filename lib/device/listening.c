/* Whether a device is alone at its address. */
#include "lib/device/listening.h"

#include "lib/base/clock.h"
#include "lib/bus/connection.h"
#include "lib/device/device.h"

#include <string.h>

bool device_is_shared(const sensorhal_device *device)
{
    return conflicts_has(&device->bus->conflicts, device->scheme->overhear, device->address);
}

bool device_is_anyone(const sensorhal_device *device)
{
    return device->scheme->zero_is_anyone && device->address == 0;
}

sensorhal_status device_not_alone(const sensorhal_device *device, struct turn *turn)
{
    if (device_is_anyone(device))
        return TURN_FAIL(turn, SENSORHAL_E_AMBIGUOUS,
                         "every device obeys this address, and more than one seems to answer; use "
                         "the device's own, which \"sensorhal probe\" finds");
    return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "two devices answer at this address; %s",
                     device->scheme->conflict_advice);
}

/* The first change waits this long at most, however long the timeout is. */
#define LONGEST_LISTENING_NS MILLISECONDS(200)

int64_t listening_ns(const struct turn *turn)
{
    return shorter(turn_timeout_ns(turn), LONGEST_LISTENING_NS);
}

void begin_listening(sensorhal_device *device, const struct turn *turn,
                     const sensorhal_identity *found)
{
    struct listening *const listening = &device->listening;

    if (!device->scheme->overhear || turn_wiring(turn) != WIRING_LINE)
        return;
    if (listening->opening != device->bus->openings ||
        memcmp(&listening->met, found, sizeof *found) != 0)
        *listening = (struct listening){*found, device->bus->openings,
                                        now_ns() + listening_ns(turn), .strays = listening->strays};
}
