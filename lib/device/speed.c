/* Moving a device to another baud rate. */
#include "lib/device/speed.h"

#include "lib/base/clock.h"
#include "lib/bus/connection.h"
#include "lib/device/attempt.h"

#define FALL_BACK_MARGIN_NS MILLISECONDS(300)

bool device_is_stranded(const sensorhal_device *device)
{
    return now_ns() < device->falls_back_ns && device->answered_ns < device->called_back_ns;
}

bool device_was_lost_in_move(const sensorhal_device *device)
{
    return device->missed_move || device_is_stranded(device);
}

void device_call_back(sensorhal_device *device, struct turn *turn, uint32_t baud,
                      uint32_t home_baud)
{
    if (turn_set_baud(turn, baud) == SENSORHAL_OK)
        device->scheme->change_speed(turn, home_baud);
    turn_set_baud(turn, home_baud);
    device->baud = home_baud;
    device->identified = false;
    device->called_back_ns = now_ns();
    device->falls_back_ns = now_ns() + device->scheme->speed_lasts_ns + FALL_BACK_MARGIN_NS;
}

static sensorhal_status verify_at(sensorhal_device *device, struct turn *turn, uint32_t baud)
{
    const sensorhal_status status = turn_set_baud(turn, baud);

    return status == SENSORHAL_OK ? device_verify(device, turn, NULL) : status;
}

/* The acknowledgement may be lost, so what counts is where the device answers afterwards. */
static sensorhal_status move(sensorhal_device *device, struct turn *turn, uint32_t baud)
{
    const uint32_t old_baud = device->baud;

    if (baud == old_baud)
        return SENSORHAL_OK;
    if (!device->scheme->change_speed)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "it cannot change its rate");

    /* The port goes first, lest the device be sent where the port cannot follow. */
    sensorhal_status status = turn_set_baud(turn, baud);
    if (status == SENSORHAL_OK)
        status = turn_set_baud(turn, old_baud);
    if (status == SENSORHAL_OK)
        status = device->scheme->change_speed(turn, baud);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED)
        return status;

    const int64_t may_fall_back_ns =
        status == SENSORHAL_OK ? now_ns() + device->scheme->speed_lasts_ns - FALL_BACK_MARGIN_NS
                               : NEVER;
    status = verify_at(device, turn, baud);
    if (status == SENSORHAL_OK) {
        device->baud = baud;
        return SENSORHAL_OK;
    }
    device->identified = false;

    const sensorhal_error failure = *turn->error;
    const sensorhal_status before = verify_at(device, turn, old_baud);
    if (before == SENSORHAL_E_PORT)
        return before;
    /* One that is back any sooner has restarted, which says nothing about the line. */
    device->missed_move = status == SENSORHAL_E_NO_ANSWER && now_ns() >= may_fall_back_ns;
    if (before == SENSORHAL_E_NO_ANSWER)
        device_call_back(device, turn, baud, old_baud);
    *turn->error = failure;
    return status;
}

/* It cannot be cancelled, since the device's rate would then be unknown. */
sensorhal_status device_change_speed(sensorhal_device *device, struct turn *turn, uint32_t baud)
{
    const bool must_finish = turn->must_finish;

    turn->must_finish = true;
    device->missed_move = false;

    const sensorhal_status status = move(device, turn, baud);
    turn->must_finish = must_finish;
    return status;
}
