/* Beginning and ending a turn with a device, and keeping track of whether it is there. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"

#define STOP_CHECK_NS MILLISECONDS(10)
/* A line that is always noisy must still carry writes. */
#define LISTEN_EVERY_NS SECONDS(1)

void device_address_turn(sensorhal_device *device, struct turn *turn)
{
    turn_address(turn, device->address, device->title);
    turn->answered_ns = &device->answered_ns;
}

void device_turn(sensorhal_device *device, struct turn *turn, enum priority priority,
                 sensorhal_error *error)
{
    turn_init(turn, device->bus, priority, error);
    device_address_turn(device, turn);
    if (priority == PRIORITY_WRITE)
        permit_init(turn->permit, &device->physical->stops, NEVER);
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
        status = device_make_ready(device, turn);
        if (status == SENSORHAL_OK && step)
            status = step(device, turn, context);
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

/* A blocking call in a poller's callback keeps that poller from its stops for as long as it waits.
 */
static bool holds_stop_back(const struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    return !turn->background && bus->polled && pthread_equal(bus->polling_thread, pthread_self()) &&
           physical_any_stopping(bus);
}

/* Says why a change has to wait and until when, if that can be told without asking the device. */
static sensorhal_status check_free(sensorhal_device *device, struct turn *turn, bool asked,
                                   int64_t *retry_ns)
{
    const sensorhal_action busy = busy_with(device);
    /* It is lost to no save, and undoes no stop. */
    const bool is_off = turn->only_switches_off && busy != SENSORHAL_RESET;
    const char *reason = NULL;

    if (!is_off && atomic_load(&device->physical->stops_under_way) > 0) {
        *retry_ns = now_ns() + STOP_CHECK_NS;
        reason = "a stop is still under way";
    } else if (!is_off && busy != 0 && (asked || now_ns() < device->physical->busy.look_ns)) {
        *retry_ns = busy_next_look_ns(device);
        reason = busy == SENSORHAL_SAVE ? "it is still saving" : "it is still restarting";
    } else if (now_ns() < device->listening.until_ns) {
        *retry_ns = device->listening.until_ns;
        reason = "it is not yet known to be alone at its address";
    }
    if (reason && holds_stop_back(turn))
        *retry_ns = 0;
    return reason ? TURN_FAIL(turn, SENSORHAL_E_BUSY, "not sent, because %s", reason)
                  : SENSORHAL_OK;
}

/*
 * Stray bytes on the line may be a second device's answers, garbled by other traffic. So the device
 * is asked once more, on a line that is kept free. A stop does not wait for that.
 */
static sensorhal_status listen_after_noise(sensorhal_device *device, struct turn *turn,
                                           device_step_fn *step, int64_t *retry_ns)
{
    sensorhal_bus *const bus = device->bus;
    struct listening *const listening = &device->listening;
    const unsigned stops = atomic_load(&bus->stops);

    if (!step || !device->scheme->overhear || bus->strays == listening->strays ||
        now_ns() < listening->quiet_ns + LISTEN_EVERY_NS || turn->only_switches_off)
        return SENSORHAL_OK;
    if (bus->before_request)
        bus->before_request(turn, listening_ns(turn), bus->before_request_context);

    sensorhal_status status = device_attempt(device, turn, step, NULL);
    for (const int64_t end_ns = now_ns() + listening_ns(turn);
         status == SENSORHAL_OK && now_ns() < end_ns;) {
        if (atomic_load(&bus->stops) != stops) {
            *retry_ns = holds_stop_back(turn) ? 0 : now_ns() + STOP_CHECK_NS;
            return TURN_FAIL(turn, SENSORHAL_E_BUSY, "not sent, because a stop is under way");
        }
        status = turn_listen(turn, shorter(end_ns, now_ns() + STOP_CHECK_NS));
    }
    if (status != SENSORHAL_OK)
        return status;
    listening->strays = bus->strays;
    listening->quiet_ns = now_ns();
    return device_attempt(device, turn, step, NULL);
}

sensorhal_status device_admit_change(sensorhal_device *device, struct turn *turn,
                                     device_step_fn *step, int64_t *retry_ns)
{
    sensorhal_status status = turn_check_wanted(turn);

    *retry_ns = 0;
    if (status == SENSORHAL_OK)
        status = check_free(device, turn, false, retry_ns);
    if (status != SENSORHAL_OK)
        return status;

    /* A device that is busy is expected to be silent, and is asked again soon. */
    const bool was_busy = device->physical->busy.with != 0;
    turn->first_tries = was_busy ? 1 : USUAL_TRIES;
    status = device_attempt(device, turn, step, NULL);
    turn->first_tries = USUAL_TRIES;

    const bool is_final = status == SENSORHAL_E_CANCELLED || device->shared ||
                          (status != SENSORHAL_OK && !device->mismatch && !was_busy);
    if (!is_final && check_free(device, turn, true, retry_ns) != SENSORHAL_OK)
        return SENSORHAL_E_BUSY;
    return status == SENSORHAL_OK ? listen_after_noise(device, turn, step, retry_ns) : status;
}

static sensorhal_status begin_with(sensorhal_device *device, struct turn *turn,
                                   device_step_fn *step)
{
    for (;;) {
        int64_t retry_ns = 0;
        sensorhal_status status = turn_take(turn);

        if (status != SENSORHAL_OK)
            return status;
        status = turn->priority == PRIORITY_WRITE
                     ? device_admit_change(device, turn, step, &retry_ns)
                     : device_attempt(device, turn, step, NULL);
        if (status == SENSORHAL_OK)
            return status;
        turn_release(turn);
        if (retry_ns == 0)
            return status;
        if (turn_sleep(turn, retry_ns - now_ns()) != SENSORHAL_OK)
            return SENSORHAL_E_CANCELLED;
    }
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
    if (status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_MISMATCH)
        device_forget(device);
    busy_begin(device, turn);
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

int64_t device_restart_ns(sensorhal_device *device)
{
    pthread_mutex_lock(&device->lock);

    const int64_t restart_ns = device->driver->restart_ns;
    pthread_mutex_unlock(&device->lock);
    return restart_ns;
}

void device_hand_over(sensorhal_device *device, sensorhal_device *successor)
{
    struct turn turn;

    bus_take(device->bus, &turn);
    busy_with(device);

    const struct busy busy = device->physical->busy;
    const int64_t answered_ns = device->answered_ns;
    const int64_t slowest_ns = device->slowest_ns;
    const unsigned misses = device->misses;
    turn_release(&turn);

    bus_take(successor->bus, &turn);
    successor->physical->busy = busy;
    atomic_store(&successor->physical->is_busy, busy.with != 0);
    successor->misses = misses;
    successor->answered_ns = answered_ns;
    successor->slowest_ns = slowest_ns;
    turn_release(&turn);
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
