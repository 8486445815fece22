/*
 * A stop. It is sent at once, whatever is in doubt. It is done when the device shows it, and
 * neither a restart of ours nor a second device can make that untrue.
 */
#include "lib/device/stop.h"

#include "lib/base/clock.h"
#include "lib/bus/connection.h"
#include "lib/device/attempt.h"
#include "lib/device/busy.h"
#include "lib/device/change.h"
#include "lib/device/device.h"
#include "lib/device/identify.h"
#include "lib/device/listening.h"
#include "lib/device/samples.h"
#include "lib/device/speed.h"

/* For the address that every device obeys. */
#define LONGEST_LISTENING_TO_ALL_NS SECONDS(1)
#define RECONNECT_NS MILLISECONDS(50)

enum {
    PORT_WAIT_S = 30, /* Longer than another command's save or reset may take. */
    VERIFY_TRIES = 2, /* One more than a poll gets: unverified, it might reach another device. */
    SETBACKS_MAX = 2,
};

/* Greeting a device that was away vouches for it, so it may not have been opened again. */
static sensorhal_status verify_if_open(sensorhal_device *device, struct turn *turn, void *unused)
{
    return device->identified ? device_verify(device, turn, unused) : SENSORHAL_OK;
}

/* A device that has restarted is back at its base rate, and a port may have gone dead. */
static sensorhal_status reach(sensorhal_device *device, struct turn *turn, bool may_renew)
{
    const bool one_rate_tried = device_other_baud(device) != 0 && device->identified;

    turn->first_tries = VERIFY_TRIES;

    const sensorhal_status status = device_attempt(device, turn, verify_if_open, NULL);
    if (status != SENSORHAL_E_NO_ANSWER || turn->heard)
        return status;

    const uint64_t openings = device->bus->openings;
    const sensorhal_status renewed = may_renew ? turn_renew(turn) : SENSORHAL_OK;
    if (renewed != SENSORHAL_OK)
        return renewed;
    if (openings == device->bus->openings && !one_rate_tried)
        return status;
    device_forget(device);
    turn->first_tries = 1;
    return device_attempt(device, turn, verify_if_open, NULL);
}

static sensorhal_status send_at(sensorhal_device *device, struct turn *turn, uint32_t baud)
{
    const sensorhal_status status = turn_set_baud(turn, baud);

    turn->first_tries = USUAL_TRIES;
    if (status != SENSORHAL_OK)
        return status;
    return device->driver ? device->driver->act(turn, device->state, BOARD_CHANNEL, SENSORHAL_STOP)
                          : device->scheme->stop(turn);
}

static sensorhal_status send_stop(sensorhal_device *device, struct turn *turn)
{
    const sensorhal_status status = send_at(device, turn, device->baud);
    const uint32_t other =
        device_is_stranded(device) ? device->bus->fast_baud : device_other_baud(device);

    if (status != SENSORHAL_E_UNCONFIRMED || turn->heard || other == 0)
        return status;
    send_at(device, turn, other);
    return error_restate(turn->error, status);
}

/* The turn's error says why the device could not be verified. Only a gateway can know better. */
static sensorhal_status send_in_doubt(sensorhal_device *device, struct turn *turn)
{
    const sensorhal_error doubt = *turn->error;

    turn->trust = device->shared ? TRUST_SHARED : TRUST_UNVERIFIED;

    const sensorhal_status status = send_stop(device, turn);
    if (device->scheme->relays || status == SENSORHAL_E_PORT)
        return status;
    if (status == SENSORHAL_E_UNSUPPORTED) {
        error_prefix(turn->error, "%s; ", doubt.message);
        return error_restate(turn->error, (sensorhal_status)doubt.status);
    }
    *turn->error = doubt;
    error_append(turn->error, "; the stop was sent all the same, and its outcome is unknown");
    return error_restate(turn->error, SENSORHAL_E_UNCONFIRMED);
}

static sensorhal_status retry_at(struct change *change, struct turn *turn, int64_t retry_ns,
                                 const char *reason)
{
    change->retry_ns = retry_ns;
    return TURN_FAIL(turn, SENSORHAL_E_UNCONFIRMED, "the stop is not confirmed yet: %s", reason);
}

static sensorhal_status await_idle(struct change *change, struct turn *turn)
{
    change->stop.awaits_idle = true;
    return retry_at(change, turn, busy_next_look_ns(change->device),
                    change->device->physical->busy.with == SENSORHAL_SAVE
                        ? "the device is saving, and gets it again afterwards"
                        : "the device is restarting, and gets it again when it is back");
}

static sensorhal_status await_second_answers(struct change *change, struct turn *turn)
{
    return retry_at(change, turn, change->stop.alone_ns, "a second device may yet answer");
}

/* Returns `status` once there have been too many. */
static sensorhal_status note_setback(struct change *change, sensorhal_status status)
{
    if (change->stop.setbacks++ < SETBACKS_MAX)
        change->retry_ns = now_ns();
    return status;
}

static sensorhal_status finish(struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    const sensorhal_status status = device->driver->finish_stop(turn, device->state);

    if (status == SENSORHAL_E_MISMATCH && change->stop.setbacks++ < SETBACKS_MAX) {
        turn->set_going = SENSORHAL_RESET;
        busy_begin(device, turn);
        return await_idle(change, turn);
    }
    if (status != SENSORHAL_E_NO_ANSWER && status != SENSORHAL_E_BUSY &&
        status != SENSORHAL_E_MISMATCH && status != SENSORHAL_E_PROTOCOL &&
        status != SENSORHAL_E_PORT)
        return status;
    return turn_doubt(turn);
}

/* A device that saves goes on running, so all its outputs are switched off meanwhile. */
static sensorhal_status finish_for_now(struct change *change, struct turn *turn,
                                       sensorhal_status sending)
{
    sensorhal_device *const device = change->device;

    if (device->physical->busy.with != SENSORHAL_SAVE || sending != SENSORHAL_OK ||
        !device->driver->finish_stop)
        return await_idle(change, turn);
    if (now_ns() < change->stop.alone_ns) {
        change->stop.sent = false;
        return await_second_answers(change, turn);
    }
    device->driver->finish_stop(turn, device->state);
    return await_idle(change, turn);
}

static sensorhal_status stop_verified(struct change *change, struct turn *turn, bool was_busy)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = SENSORHAL_OK;

    turn->trust = TRUST_VERIFIED;
    if (!change->stop.sent)
        status = send_stop(device, turn);
    change->stop.sent = change->stop.ever_sent = true;
    if (device->scheme->relays)
        return status;
    if (was_busy)
        return finish_for_now(change, turn, status);
    if (!device->driver->finish_stop ||
        (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED))
        return status;
    /* After a silence, it has to be asked again who it is. */
    if (status == SENSORHAL_E_UNCONFIRMED)
        return note_setback(change, status);
    return now_ns() < change->stop.alone_ns ? await_second_answers(change, turn)
                                            : finish(change, turn);
}

/* `status` is that of the attempt to verify the device. */
static sensorhal_status stop_unverified(struct change *change, struct turn *turn, bool was_busy,
                                        sensorhal_status status)
{
    sensorhal_device *const device = change->device;

    /* The answer of the device that is meant may be the second. */
    if (status == SENSORHAL_E_MISMATCH && device->mismatch && !device->shared)
        return now_ns() < change->stop.alone_ns ? await_second_answers(change, turn) : status;
    if (status == SENSORHAL_E_CANCELLED || (!device->driver && !device->scheme->stop))
        return status;
    if (status != SENSORHAL_E_PORT && status != SENSORHAL_E_LOCKED) {
        status = send_in_doubt(device, turn);
        change->stop.sent = device->scheme->relays || permit_was_used(turn->permit);
        change->stop.ever_sent |= change->stop.sent;
    }
    if (was_busy && !device->scheme->relays)
        return await_idle(change, turn);
    /* A device that has answered the stop may answer the rest too. */
    if (status == SENSORHAL_E_UNCONFIRMED && turn->heard && !device->shared &&
        !device->scheme->relays) {
        change->stop.sent = false;
        return note_setback(change, status);
    }
    return status == SENSORHAL_E_UNCONFIRMED || !change->stop.ever_sent || device->scheme->relays
               ? status
               : turn_doubt(turn);
}

static int64_t alone_at(const sensorhal_device *device, const struct turn *turn)
{
    if (device_is_anyone(device))
        return now_ns() + shorter(turn_timeout_ns(turn), LONGEST_LISTENING_TO_ALL_NS);
    return longer(device->listening.until_ns, 1);
}

static sensorhal_status advance(struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    struct stop_progress *const progress = &change->stop;
    sensorhal_status status;

    if (progress->awaits_idle && busy_with(device) != 0) {
        turn->first_tries = 1;
        status = device_attempt(device, turn, verify_if_open, NULL);
        if (status != SENSORHAL_E_CANCELLED && busy_with(device) != 0)
            return await_idle(change, turn);
    } else {
        status = reach(device, turn, !progress->turned_away);
    }
    if (status == SENSORHAL_E_PORT && bus_server_is_letting_go(device->bus)) {
        progress->turned_away = true;
        return retry_at(change, turn, now_ns() + RECONNECT_NS,
                        "the server has yet to take us back");
    }
    if (status == SENSORHAL_E_NO_ANSWER && !progress->gave_way && turn_is_awaited(turn)) {
        progress->gave_way = true;
        return retry_at(change, turn, now_ns(), "the stops for other devices go first");
    }
    progress->sent &= !progress->awaits_idle;
    progress->awaits_idle = false;
    progress->alone_ns = progress->alone_ns == 0
                             ? alone_at(device, turn)
                             : longer(progress->alone_ns, device->listening.until_ns);

    /* Identifying may have shown that the device has less than its model can have. */
    if (device->driver && !sensorhal_device_has_action(device, BOARD_CHANNEL, SENSORHAL_STOP))
        return TURN_FAIL(turn, SENSORHAL_E_NOT_FOUND, "it has no action stop");

    const bool was_busy = busy_with(device) != 0;
    return status == SENSORHAL_OK ? stop_verified(change, turn, was_busy)
                                  : stop_unverified(change, turn, was_busy, status);
}

/*
 * A stop outlasts a command that keeps it from the port, such as a reset that waits for its device,
 * or a lender that is paused. It then starts over, since what it has sent may have been undone.
 */
static void await_port(struct change *change, struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    if (!bus->port.comes_free || now_ns() > change->permit.since_ns + SECONDS(PORT_WAIT_S))
        return;
    if (!change->stop.awaits_port && bus->notice) {
        sensorhal_error notice = *turn->error;

        error_append(&notice, "; the stop keeps trying for %d s in all", PORT_WAIT_S);
        bus->notice(bus, notice.message, bus->notice_user);
    }
    change->stop.awaits_port = true;
    change->stop.sent = false;
    change->stop.alone_ns = 0;
    change->retry_ns = now_ns();
}

/* Only what shows that it has worked is read, since other stops may be waiting. */
static size_t list_signs(sensorhal_device *device, sensorhal_point *points)
{
    size_t count = 0;

    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < device->layout.count; i++) {
        const struct point *const point = &device->layout.points[i];

        if (SENSORHAL_CHANNEL_OF(point->number) == BOARD_CHANNEL
                ? point->flags & SENSORHAL_POINT_INTEGER
                : point->labels == terms[TEC_ENABLE].labels)
            points[count++] = point->number;
    }
    pthread_mutex_unlock(&device->lock);
    return count;
}

/* Even a stop that has failed may have switched some of the outputs off. */
sensorhal_status stop_try(struct change *change, struct turn *turn)
{
    sensorhal_device *const device = change->device;
    sensorhal_status status = advance(change, turn);
    sensorhal_point points[SENSORHAL_POINTS];
    const size_t count = list_signs(device, points);

    /* After a lender that was long silent, it starts over with whatever is there now. */
    if (status != SENSORHAL_OK && change->retry_ns == 0 && device->bus->port.lender_left) {
        change->stop.sent = false;
        note_setback(change, status);
    }
    if (status != SENSORHAL_OK && status != SENSORHAL_E_CANCELLED && change->retry_ns == 0)
        await_port(change, turn);
    /* Either shows another device, and would promise that nothing has been sent. */
    if ((status == SENSORHAL_E_MISMATCH || status == SENSORHAL_E_NOT_FOUND) &&
        change->stop.ever_sent && !device->scheme->relays)
        status = turn_doubt(turn);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED && change->retry_ns == 0 &&
        (!change->stop.ever_sent || status == SENSORHAL_E_READ_ONLY) &&
        status != SENSORHAL_E_NOT_FOUND)
        error_append(turn->error, "; nothing was stopped");
    if (device->identified)
        device_read_back(device, turn, points, count, status);
    else
        device_discard(device, points, count);
    return status;
}
