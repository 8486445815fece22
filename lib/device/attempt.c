/* Reaching a device, and keeping track of whether it is there. */
#include "lib/device/attempt.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"
#include "lib/device/busy.h"
#include "lib/device/device.h"
#include "lib/device/identify.h"
#include "lib/device/listening.h"
#include "lib/device/samples.h"

/* Devices with different delays answer one after the other, and the first answer looks fine. */
static sensorhal_status check_alone(const sensorhal_device *device, struct turn *turn)
{
    sensorhal_status status = turn_settle(turn, turn_timeout_ns(turn));

    /* After a long timeout, who was there at its start says too little. */
    if (status == SENSORHAL_OK && turn_timeout_ns(turn) > listening_ns(turn)) {
        status = device->driver->verify(turn, device->state);
        if (status == SENSORHAL_OK)
            status = turn_settle(turn, listening_ns(turn));
    }
    return status == SENSORHAL_OK && turn->stray ? device_not_alone(device, turn) : status;
}

sensorhal_status device_verify(sensorhal_device *device, struct turn *turn, void *unused)
{
    const sensorhal_status status = device->driver->verify(turn, device->state);

    (void)unused;
    if (status == SENSORHAL_OK && turn->priority == PRIORITY_WRITE && device_is_anyone(device))
        return check_alone(device, turn);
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
    if (!turn->heard)
        device->listening.met = (sensorhal_identity){0};

    pthread_mutex_lock(&device->lock);
    device->tried = true;
    device->health.failed_reads++;
    text_copy(device->health.reason, sizeof device->health.reason, turn->error->message);
    pthread_mutex_unlock(&device->lock);
}

/* When the second answers cease, it is not known which of the two devices is left. */
static sensorhal_status note_conflict(sensorhal_device *device, struct turn *turn,
                                      sensorhal_status status)
{
    const bool shared = device_is_shared(device) && (turn->heard || turn->stray);

    if (shared) {
        device_forget(device);
        device_discard_all(device);
    }
    if (device->shared && !shared)
        device->listening.until_ns = now_ns() + listening_ns(turn);
    pthread_mutex_lock(&device->lock);
    device->shared = shared;
    pthread_mutex_unlock(&device->lock);
    return shared && turn->heard && status != SENSORHAL_E_CANCELLED ? device_not_alone(device, turn)
                                                                    : status;
}

static sensorhal_status run_step(sensorhal_device *device, struct turn *turn, device_step_fn *step,
                                 void *context)
{
    sensorhal_status status;

    do {
        device->opening_demanded = false;
        status = device_make_ready(device, turn);
        if (status == SENSORHAL_OK && step)
            status = step(device, turn, context);
    } while (status == SENSORHAL_OK && device->opening_demanded);
    return status;
}

sensorhal_status device_attempt(sensorhal_device *device, struct turn *turn, device_step_fn *step,
                                void *context)
{
    const bool restart_is_over = busy_before_attempt(device);
    sensorhal_status status = SENSORHAL_OK;
    bool again = true;

    for (int round = 0; round < 2 && again; round++) {
        const uint64_t openings = device->bus->openings;
        const bool was_open = device->bus->port.descriptor >= 0;

        device_address_turn(device, turn);
        turn->was_missed = device->misses > 0;
        status = run_step(device, turn, step, context);
        if (status == SENSORHAL_E_MISMATCH)
            device_forget(device);
        again = (status == SENSORHAL_E_MISMATCH && !device->mismatch) ||
                (status == SENSORHAL_E_PORT && was_open && openings == device->bus->openings);
    }
    status = note_conflict(device, turn, status);
    note_outcome(device, turn, status);
    if (status == SENSORHAL_OK)
        busy_after_answer(device, turn, restart_is_over);
    return status;
}

/* A device that shares its address counts as connected, so that it can still be switched off. */
sensorhal_status sensorhal_device_connect(sensorhal_device *device, sensorhal_error *error)
{
    struct turn turn;

    device_turn(device, &turn, PRIORITY_READ, error);

    sensorhal_status status = turn_take(&turn);
    if (status != SENSORHAL_OK)
        return status;
    status = device_attempt(device, &turn, NULL, NULL);

    /* The answer of the device that is meant may be the second. */
    if (status == SENSORHAL_E_MISMATCH && !device->shared &&
        now_ns() < device->listening.until_ns) {
        status = turn_sleep(&turn, device->listening.until_ns - now_ns());
        if (status == SENSORHAL_OK)
            status = device_attempt(device, &turn, NULL, NULL);
    }
    if (status == SENSORHAL_E_MISMATCH && device->shared && device->driver)
        status = SENSORHAL_OK;
    turn_release(&turn);
    return status;
}

sensorhal_status device_learn_model(sensorhal_device *device, sensorhal_error *error)
{
    pthread_mutex_lock(&device->lock);

    const bool known = device->driver != NULL;
    pthread_mutex_unlock(&device->lock);
    return known ? SENSORHAL_OK : sensorhal_device_connect(device, error);
}

bool device_end_presumption(sensorhal_device *device)
{
    pthread_mutex_lock(&device->lock);

    const bool presumed = device->layout.presumed;
    pthread_mutex_unlock(&device->lock);
    if (presumed)
        sensorhal_device_set_lazy(device, false);
    return presumed;
}

sensorhal_status device_look_up(sensorhal_device *device, const char *name, sensorhal_point *point,
                                sensorhal_error *error)
{
    sensorhal_status status = device_learn_model(device, error);

    if (status != SENSORHAL_OK)
        return status;
    status = sensorhal_device_find_point(device, name, point, error);
    /* A gateway's user points do not follow from the model. */
    if (status == SENSORHAL_OK || !(device->scheme->relays || device_end_presumption(device)))
        return status;
    status = sensorhal_device_connect(device, error);
    return status == SENSORHAL_OK ? sensorhal_device_find_point(device, name, point, error)
                                  : status;
}
