/* Getting a stop to a device, even one that is not answering, and never to another. */
#include "lib/bus/bus.h"
#include "lib/device/device.h"

/* One more than a poll gets: a stop that goes out unverified might reach another device. */
enum { VERIFY_TRIES = 2 };

/* Greeting a device that was away vouches for it, so it may not have been opened again. */
static sensorhal_status verify_if_open(sensorhal_device *device, struct turn *turn, void *unused)
{
    return device->identified ? device_verify(device, turn, unused) : SENSORHAL_OK;
}

/* A device that has restarted is back at its base rate, and a connection may be dead. */
static sensorhal_status reach(sensorhal_device *device, struct turn *turn)
{
    const bool may_stall = device->bus->port.transport->may_stall;
    const bool one_rate_tried = device->bus->fast_baud != 0 && device->identified;

    turn->first_tries = VERIFY_TRIES;

    const sensorhal_status status = device_attempt(device, turn, verify_if_open, NULL);
    if (status != SENSORHAL_E_NO_ANSWER || turn->heard || !(may_stall || one_rate_tried))
        return status;
    if (may_stall)
        bus_close_port(device->bus, false);
    device_forget(device);
    turn->first_tries = 1;
    return device_attempt(device, turn, verify_if_open, NULL);
}

static sensorhal_status send_at(sensorhal_device *device, struct turn *turn, uint32_t baud)
{
    const sensorhal_status status = turn_set_baud(turn, baud);

    turn->first_tries = USUAL_TRIES;
    return status != SENSORHAL_OK
               ? status
               : device->driver->act(turn, device->state, BOARD_CHANNEL, SENSORHAL_STOP);
}

sensorhal_status device_stop(sensorhal_device *device, struct turn *turn)
{
    sensorhal_status status = reach(device, turn);

    if (device->mismatch || status == SENSORHAL_E_PORT || status == SENSORHAL_E_LOCKED ||
        status == SENSORHAL_E_CANCELLED)
        return status;
    /* Identifying may have shown that the device has less than its model can have. */
    if (!sensorhal_device_has_action(device, BOARD_CHANNEL, SENSORHAL_STOP))
        return TURN_FAIL(turn, SENSORHAL_E_NOT_FOUND, "it has no action \"stop\"");
    turn->trust = status == SENSORHAL_OK ? TRUST_VERIFIED
                  : device->suspect      ? TRUST_SUSPECT
                                         : TRUST_UNVERIFIED;
    status = send_at(device, turn, device->baud);
    if (status == SENSORHAL_E_UNCONFIRMED && !turn->heard && device_other_baud(device) != 0 &&
        send_at(device, turn, device_other_baud(device)) == SENSORHAL_OK)
        return SENSORHAL_OK;
    return status == SENSORHAL_OK ? status : error_restate(turn->error, status);
}
