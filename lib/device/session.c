/* Beginning and ending a turn with a device, and keeping track of whether it is there. */
#include "lib/bus/bus.h"
#include "lib/clock.h"
#include "lib/device/device.h"
#include "lib/text.h"

#define RETURN_CHECK_NS MILLISECONDS(100)

void device_address_turn(sensorhal_device *device, struct turn *turn)
{
    turn_address(turn, device->address, device->title);
}

void device_turn(sensorhal_device *device, struct turn *turn, enum priority priority,
                 sensorhal_error *error)
{
    turn_init(turn, device->bus, priority, error);
    device_address_turn(device, turn);
}

const struct scheme *device_scheme(const sensorhal_device *device)
{
    return device->scheme;
}

const struct driver *device_driver(const sensorhal_device *device)
{
    return device->driver;
}

void *device_state(const sensorhal_device *device)
{
    return device->state;
}

void device_forget(sensorhal_device *device)
{
    device->identified = false;
}

void device_distrust(sensorhal_device *device)
{
    device->identified = false;
    device->suspect = true;
}

/* Devices with different delays answer one after the other, and the first answer looks fine. */
static sensorhal_status check_alone(struct turn *turn)
{
    const sensorhal_status status = turn_settle(turn, turn_timeout_ns(turn));

    if (status == SENSORHAL_OK && turn->stray)
        return TURN_FAIL(turn, SENSORHAL_E_AMBIGUOUS,
                         "every device obeys this address, and more than one seems to answer; use "
                         "the device's own, which \"sensorhal probe\" finds");
    return status;
}

sensorhal_status device_verify(sensorhal_device *device, struct turn *turn, void *unused)
{
    const sensorhal_status status = device->driver->verify(turn, device->state);

    (void)unused;
    if (status == SENSORHAL_OK && turn->priority == PRIORITY_WRITE &&
        device->scheme->zero_is_anyone && device->address == 0)
        return check_alone(turn);
    return status;
}

static void note_outcome(sensorhal_device *device, const struct turn *turn, sensorhal_status status)
{
    if (turn->heard)
        device->slowest_ns = longer(turn->slowest_ns, device->slowest_ns - device->slowest_ns / 16);
    if (status == SENSORHAL_OK)
        device->misses = 0;
    if (status == SENSORHAL_OK || status == SENSORHAL_E_CANCELLED)
        return;

    /* A device that says that it is busy has not been away. */
    if (status != SENSORHAL_E_BUSY && device->misses < MISSES_UNTIL_AWAY)
        device->misses += turn->heard ? 1 : turn->first_tries;
    if (device->misses >= MISSES_UNTIL_AWAY)
        device->identified = false;

    pthread_mutex_lock(&device->lock);
    device->tried = true;
    device->health.failed_reads++;
    text_copy(device->health.reason, sizeof device->health.reason, turn->error->message);
    pthread_mutex_unlock(&device->lock);
}

sensorhal_status device_attempt(sensorhal_device *device, struct turn *turn, device_step_fn *step,
                                void *context)
{
    sensorhal_status status = SENSORHAL_OK;
    bool again = true;

    for (int round = 0; round < 2 && again; round++) {
        const uint64_t openings = device->bus->openings;
        const bool was_open = device->bus->port.descriptor >= 0;

        device_address_turn(device, turn);
        status = device_make_ready(device, turn);
        if (status == SENSORHAL_OK && step)
            status = step(device, turn, context);
        if (status == SENSORHAL_E_MISMATCH)
            device_distrust(device);
        again = (status == SENSORHAL_E_MISMATCH && !device->mismatch) ||
                (status == SENSORHAL_E_PORT && was_open && openings == device->bus->openings);
    }
    note_outcome(device, turn, status);
    return status;
}

static sensorhal_status begin_with(sensorhal_device *device, struct turn *turn,
                                   device_step_fn *step)
{
    sensorhal_status status = turn_take(turn);

    if (status != SENSORHAL_OK)
        return status;
    status = device_attempt(device, turn, step, NULL);
    if (status != SENSORHAL_OK)
        turn_release(turn);
    return status;
}

sensorhal_status device_begin(sensorhal_device *device, struct turn *turn)
{
    return begin_with(device, turn, device_verify);
}

sensorhal_status device_resume(sensorhal_device *device, struct turn *turn)
{
    return begin_with(device, turn, NULL);
}

sensorhal_status device_end(sensorhal_device *device, struct turn *turn, sensorhal_status status)
{
    if (status == SENSORHAL_E_NO_ANSWER)
        device_forget(device);
    if (status == SENSORHAL_E_MISMATCH)
        device_distrust(device);
    if (turn->priority != PRIORITY_READ) {
        pthread_mutex_lock(&device->lock);
        for (size_t i = 0; i < device->layout.count; i++) {
            device->layout.points[i].has_device_limits = false;
            device->layout.points[i].overdue = true;
        }
        pthread_mutex_unlock(&device->lock);
    }
    turn_release(turn);
    return status;
}

sensorhal_status sensorhal_device_connect(sensorhal_device *device, sensorhal_error *error)
{
    struct turn turn;

    device_turn(device, &turn, PRIORITY_READ, error);

    const sensorhal_status status = device_resume(device, &turn);
    return status == SENSORHAL_OK ? device_end(device, &turn, status) : status;
}

sensorhal_status device_learn_model(sensorhal_device *device, sensorhal_error *error)
{
    pthread_mutex_lock(&device->lock);

    const bool known = device->driver != NULL;
    pthread_mutex_unlock(&device->lock);
    return known ? SENSORHAL_OK : sensorhal_device_connect(device, error);
}

sensorhal_status device_look_up(sensorhal_device *device, const char *name, sensorhal_point *point,
                                sensorhal_error *error)
{
    sensorhal_status status = device_learn_model(device, error);

    if (status != SENSORHAL_OK)
        return status;
    status = sensorhal_device_find_point(device, name, point, error);
    if (status == SENSORHAL_OK || !device->scheme->relays)
        return status;
    /* A gateway's user points do not follow from the model. */
    status = sensorhal_device_connect(device, error);
    return status == SENSORHAL_OK ? sensorhal_device_find_point(device, name, point, error)
                                  : status;
}

sensorhal_status device_await_return(sensorhal_device *device, struct turn *turn, int64_t limit_ns)
{
    const int64_t end_ns = now_ns() + limit_ns;

    for (;;) {
        sensorhal_status status = device_begin(device, turn);

        if (status == SENSORHAL_OK)
            return device_end(device, turn, status);
        if (status == SENSORHAL_E_MISMATCH || status == SENSORHAL_E_CANCELLED || now_ns() > end_ns)
            return status;
        status = turn_sleep(turn, RETURN_CHECK_NS);
        if (status != SENSORHAL_OK)
            return status;
    }
}

/* The acknowledgement may be lost, so what counts is where the device answers afterwards. */
sensorhal_status device_change_speed(sensorhal_device *device, struct turn *turn, uint32_t baud)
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
    status = turn_set_baud(turn, baud);
    if (status == SENSORHAL_OK)
        status = device_verify(device, turn, NULL);
    if (status == SENSORHAL_OK) {
        device->baud = baud;
        return SENSORHAL_OK;
    }
    device->identified = false;

    const sensorhal_status restored = turn_set_baud(turn, old_baud);
    return restored == SENSORHAL_OK ? status : restored;
}
