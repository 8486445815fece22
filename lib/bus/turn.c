/* Taking turns on a bus. */
#include "lib/base/clock.h"
#include "lib/base/sync.h"
#include "lib/bus/bus.h"

/* A signal handler can wake only the bus's holder. Others look this often whether to give up. */
#define CANCEL_CHECK_NS MILLISECONDS(20)

void turn_init(struct turn *turn, sensorhal_bus *bus, enum priority priority,
               sensorhal_error *error)
{
    turn->bus = bus;
    turn->error = error ? error : &turn->unwanted_error;
    turn->error->device_code = 0;
    turn->priority = priority;
    turn->background = false;
    turn->must_finish = false;
    turn->first_tries = USUAL_TRIES;
    turn->first_patience_ns = 0;
    turn->least_timeout_ns = 0;
    turn->ends_ns = NEVER;
    turn->expects_silence = false;
    turn->only_switches_off = false;
    turn->trust = TRUST_VERIFIED;
    turn->queued_ns = 0;
    turn->set_going = 0;
    turn->permit = &turn->own_permit;
    permit_init(turn->permit, NULL, NEVER);
    turn->cancel_mark = atomic_load(&bus->cancellation.count);
    turn_address(turn, 0, NULL);
}

void turn_address(struct turn *turn, uint32_t address, const char *peer)
{
    turn->address = address;
    turn->peer = peer;
    turn->answered_ns = NULL;
    turn->was_missed = false;
    turn->heard = false;
    turn->stray = false;
    turn->slowest_ns = 0;
    turn->held_up_ns = 0;
}

struct deadline turn_deadline(const struct turn *turn, int64_t at_ns)
{
    return (struct deadline){
        at_ns, turn->background || turn->must_finish ? NULL : &turn->bus->cancellation,
        turn->cancel_mark};
}

void turn_blame(const struct turn *turn)
{
    if (turn->peer)
        error_prefix(turn->error, "%s: ", turn->peer);
    error_prefix(turn->error, "%s: ", turn->bus->port_text);
}

bool turn_refused(const struct turn *turn, sensorhal_status status)
{
    return status != SENSORHAL_OK && status != SENSORHAL_E_BUSY &&
           status != SENSORHAL_E_UNCONFIRMED && turn->error->device_code != 0;
}

static bool is_cancelled(const struct turn *turn)
{
    const struct deadline deadline = turn_deadline(turn, NEVER);

    return deadline_cancelled(&deadline);
}

static void queue_up(struct turn *turn)
{
    struct turn **place = &turn->bus->waiting;

    while (*place && (*place)->priority >= turn->priority)
        place = &(*place)->next;
    turn->next = *place;
    *place = turn;
}

static void leave_queue(const struct turn *turn)
{
    struct turn **place = &turn->bus->waiting;

    while (*place != turn)
        place = &(*place)->next;
    *place = turn->next;
}

sensorhal_status turn_take(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    pthread_mutex_lock(&bus->lock);
    if (bus->holder)
        queue_up(turn);
    else
        bus->holder = turn;
    while (bus->holder != turn && !is_cancelled(turn)) {
        const int64_t start_ns = now_ns();

        cond_wait_until(&bus->handed_over, &bus->lock, start_ns + CANCEL_CHECK_NS);
        turn->queued_ns += shorter(now_ns() - start_ns, CANCEL_CHECK_NS);
    }

    const bool granted = bus->holder == turn;
    if (!granted)
        leave_queue(turn);
    pthread_mutex_unlock(&bus->lock);
    return granted ? SENSORHAL_OK : TURN_FAIL(turn, SENSORHAL_E_CANCELLED, "cancelled");
}

/* The bus is handed over, not just freed, so that a busy thread cannot take it straight back. */
void turn_release(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    pthread_mutex_lock(&bus->lock);
    bus->holder = bus->waiting;
    if (bus->holder) {
        bus->waiting = bus->holder->next;
        pthread_cond_broadcast(&bus->handed_over);
    }
    pthread_mutex_unlock(&bus->lock);
}

void turn_release_broadcast(struct turn *turn)
{
    if (turn->set_going != 0) {
        turn->bus->broadcast = turn->set_going;
        turn->bus->broadcast_ns = now_ns();
    }
    turn_release(turn);
}

bool turn_is_awaited(const struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    pthread_mutex_lock(&bus->lock);

    const bool awaited = bus->waiting && bus->waiting->priority >= turn->priority;
    pthread_mutex_unlock(&bus->lock);
    return awaited;
}

sensorhal_status turn_check_wanted(struct turn *turn)
{
    const sensorhal_status status = permit_check(turn->permit, turn->error);

    if (status != SENSORHAL_OK)
        turn_blame(turn);
    return status;
}

sensorhal_status turn_sleep(struct turn *turn, int64_t duration_ns)
{
    const int64_t end_ns = now_ns() + duration_ns;

    while (!is_cancelled(turn)) {
        const int64_t left_ns = end_ns - now_ns();
        const struct timespec step = timespec_of(shorter(left_ns, CANCEL_CHECK_NS));

        if (left_ns <= 0)
            return SENSORHAL_OK;
        nanosleep(&step, NULL);
    }
    return TURN_FAIL(turn, SENSORHAL_E_CANCELLED, "cancelled");
}

int64_t turn_timeout_ns(const struct turn *turn)
{
    return longer(MILLISECONDS(atomic_load(&turn->bus->timeout_ms)), turn->least_timeout_ns);
}
