/* Another program's frame on a polled line, from its acceptance to its answer. */
#include "lib/poller/forwarding.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"
#include "lib/device/attempt.h"
#include "lib/device/busy.h"
#include "lib/device/device.h"
#include "lib/device/samples.h"
#include "lib/poller/frame.h"

#include <stdlib.h>

#define RETRY_NS MILLISECONDS(10)
#define USUAL_PATIENCE_NS MILLISECONDS(200) /* A longer timeout is no reason to poll first. */
#define LEAST_PATIENCE_NS MILLISECONDS(30)

/* Returns the next device that the frame reaches, from `*at` on, or NULL. */
static struct polled_device *next_reached(const struct forwarding *forwarding,
                                          const struct schedule *schedule, size_t *at)
{
    while (*at < schedule->count) {
        struct polled_device *const polled = &schedule->devices[(*at)++];

        if (polled->device->scheme == forwarding->scheme &&
            forwarding->scheme->forwarder->reaches(forwarding->facts.address,
                                                   polled->device->address))
            return polled;
    }
    return NULL;
}

#define FOR_EACH_REACHED(polled, forwarding, schedule) \
    for (size_t at_ = 0; ((polled) = next_reached(forwarding, schedule, &at_));)

static sensorhal_bus *bus_of(const struct schedule *schedule)
{
    return schedule->devices[0].device->bus;
}

static bool only_reads(const struct forwarding *forwarding)
{
    return forwarding->facts.kind == SENSORHAL_FRAME_READ;
}

bool forwarding_is_urgent(const struct forwarding *forwarding)
{
    return forwarding->facts.kind == SENSORHAL_FRAME_STOP ||
           forwarding->frame.flags & SENSORHAL_FRAME_URGENT;
}

bool forwarding_is_stop(const struct forwarding *forwarding)
{
    return forwarding_is_urgent(forwarding) && !only_reads(forwarding);
}

/*
 * A stop keeps a permit that never ends, and its reads have no deadline either. A change for
 * several devices ends with any stop.
 */
static sensorhal_status give_permit(struct forwarding *forwarding, const struct schedule *schedule,
                                    sensorhal_error *error)
{
    const int64_t now = now_ns();
    const int64_t given_ns = forwarding->frame.arrived_ns;
    const int64_t arrived_ns = given_ns != 0 ? shorter(given_ns, now) : now;
    const int64_t began_ns =
        forwarding->frame.began_ns != 0 ? forwarding->frame.began_ns : arrived_ns;
    const atomic_uint *stops = NULL;
    const struct polled_device *polled;
    size_t count = 0;

    FOR_EACH_REACHED (polled, forwarding, schedule)
        stops = count++ == 0 ? &polled->device->physical->stops : &bus_of(schedule)->stops;
    if (forwarding_is_stop(forwarding)) {
        permit_init(&forwarding->permit, NULL, NEVER);
        return SENSORHAL_OK;
    }
    if (count > 1 && forwarding->facts.all_answer)
        return FAIL(error, SENSORHAL_E_AMBIGUOUS,
                    "%zu devices would answer at once; use the device's own address", count);
    permit_init(&forwarding->permit, only_reads(forwarding) ? NULL : stops,
                forwarding_is_urgent(forwarding)
                    ? NEVER
                    : arrived_ns + MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS));
    FOR_EACH_REACHED (polled, forwarding, schedule) {
        if (!only_reads(forwarding) &&
            began_ns <= atomic_load(&polled->device->physical->stopped_ns))
            return permit_overtaken(error);
    }
    return SENSORHAL_OK;
}

static sensorhal_status accept(struct forwarding *forwarding, const struct schedule *schedule,
                               sensorhal_error *error)
{
    const struct polled_device *polled;

    forwarding->scheme = frame_examine(&forwarding->frame, &forwarding->facts);
    if (!forwarding->scheme)
        return FAIL(error, SENSORHAL_E_INVALID, "the frame is not one whole request");
    if (forwarding->facts.objection)
        return FAIL(error, SENSORHAL_E_UNSUPPORTED, "%s", forwarding->facts.objection);
    if (!bus_carries(bus_of(schedule), forwarding->scheme))
        return FAIL(error, SENSORHAL_E_UNSUPPORTED, "the port does not carry this protocol");
    forwarding->scheme->format(forwarding->facts.address, forwarding->peer,
                               sizeof forwarding->peer);
    forwarding->reaches_polled = next_reached(forwarding, schedule, &(size_t){0}) != NULL;

    const sensorhal_status status = give_permit(forwarding, schedule, error);
    if (status != SENSORHAL_OK || !forwarding_is_stop(forwarding))
        return status;
    FOR_EACH_REACHED (polled, forwarding, schedule) {
        atomic_store(&polled->device->physical->forwarded_stop_ns, now_ns());
        physical_raise_barrier(polled->device->bus, polled->device->physical);
    }
    return SENSORHAL_OK;
}

sensorhal_status forwarding_accept(const struct schedule *schedule, const sensorhal_frame *frame,
                                   struct forwarding **made, sensorhal_error *error)
{
    *made = calloc(1, sizeof **made);
    if (!*made)
        return FAIL_MEMORY(error);
    (*made)->frame = *frame;
    return accept(*made, schedule, error);
}

void forwarding_refuse(const struct forwarding *forwarding, sensorhal_error *error)
{
    const sensorhal_status status = (sensorhal_status)error->status;
    uint8_t answer[SENSORHAL_FRAME_SIZE];
    const size_t size = sensorhal_frame_refuse(&forwarding->frame, status, answer);

    forwarding->done(status, error, answer, size, forwarding->user);
}

/* Needs the bus. Without this look, only the next poll would find that it is done. */
static bool is_busy(sensorhal_device *device)
{
    struct turn turn;

    if (busy_with(device) == 0 || now_ns() < device->physical->busy.look_ns)
        return busy_with(device) != 0;
    device_turn(device, &turn, PRIORITY_READ, NULL);
    turn.background = true;
    turn.first_tries = 1;
    device_attempt(device, &turn, device_verify, NULL);
    return busy_with(device) != 0;
}

/*
 * Returns when to look again if a change has to wait for a stop, a save or a restart, and else 0.
 * A download is not kept waiting: its sender watches the bootloader for itself.
 */
static int64_t admission_ns(const struct forwarding *forwarding, const struct schedule *schedule)
{
    const struct polled_device *polled;

    if (only_reads(forwarding) || forwarding_is_stop(forwarding))
        return 0;
    FOR_EACH_REACHED (polled, forwarding, schedule) {
        if (atomic_load(&polled->device->physical->stops_under_way) > 0)
            return now_ns() + RETRY_NS;
        if (forwarding->facts.slow_ns == 0 && is_busy(polled->device))
            return busy_next_look_ns(polled->device);
    }
    return 0;
}

/* Returns the rate of the first device that the frame reaches, or else the line's own. */
static uint32_t baud_for(const struct forwarding *forwarding, const struct schedule *schedule)
{
    const struct polled_device *const first = next_reached(forwarding, schedule, &(size_t){0});

    return first ? first->device->baud : bus_of(schedule)->base_baud;
}

/* Nothing that was known of the device holds any more: no value, limit, unit or channel. */
static void forget(struct polled_device *polled, struct turn *turn, sensorhal_action set_going)
{
    sensorhal_device *const device = polled->device;

    device_forget(device);
    device_discard_all(device);
    turn->set_going = set_going;
    busy_begin(device, turn);
    schedule_note_change(polled, now_ns());
}

static void note_effects(const struct forwarding *forwarding, const struct schedule *schedule,
                         struct turn *turn)
{
    const sensorhal_action set_going = turn->set_going;
    const bool owed = turn_answer_owed(turn);
    const bool refused = turn->error->device_code != 0;
    struct polled_device *polled;

    FOR_EACH_REACHED (polled, forwarding, schedule) {
        /* The answer may yet come, and fit a request to the device's other address. */
        turn->address = polled->device->address;
        if (owed)
            turn_note_owed(turn);
        if (permit_was_used(&forwarding->permit) && !refused)
            forget(polled, turn, set_going);
    }
}

static sensorhal_status send_at(struct forwarding *forwarding, struct turn *turn, uint32_t baud,
                                uint8_t *answer, size_t *size)
{
    const sensorhal_status status = turn_set_baud(turn, baud);

    if (status != SENSORHAL_OK)
        return status;
    return forwarding->scheme->forwarder->forward(turn, forwarding->frame.bytes,
                                                  forwarding->frame.size, answer, size);
}

static sensorhal_status exchange(struct forwarding *forwarding, const struct schedule *schedule,
                                 struct turn *turn, uint8_t *answer, size_t *size)
{
    sensorhal_bus *const bus = turn->bus;
    const uint32_t baud = baud_for(forwarding, schedule);
    const bool is_stop = forwarding_is_stop(forwarding);
    sensorhal_status status = turn_connect(turn);

    if (status != SENSORHAL_OK)
        return status;
    if (!only_reads(forwarding) && !is_stop &&
        conflicts_has(&bus->conflicts, forwarding->scheme->overhear, turn->address))
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "two devices answer at this address");
    status = send_at(forwarding, turn, baud, answer, size);
    if (!is_stop || turn->heard || bus->fast_baud == 0 || bus->port.descriptor < 0)
        return status;

    /* A device may just have changed its rate, as by a restart. */
    const sensorhal_status again = send_at(
        forwarding, turn, baud == bus->base_baud ? bus->fast_baud : bus->base_baud, answer, size);
    return turn->heard ? again : status;
}

static void send_and_tell(struct forwarding *forwarding, const struct schedule *schedule,
                          struct turn *turn)
{
    uint8_t answer[SENSORHAL_FRAME_SIZE];
    size_t size = 0;
    const sensorhal_status status = exchange(forwarding, schedule, turn, answer, &size);

    note_effects(forwarding, schedule, turn);
    turn_release(turn);
    if (status == SENSORHAL_OK)
        error_set(turn->error, status, "%s", sensorhal_status_name(status));
    /* As on the line itself, a silent device or a missing port gives no answer. */
    if (status == SENSORHAL_E_CANCELLED || status == SENSORHAL_E_MISMATCH ||
        (status == SENSORHAL_E_BUSY && size == 0))
        forwarding_refuse(forwarding, turn->error);
    else
        forwarding->done(status, turn->error, answer, size, forwarding->user);
}

static enum forwarding_step wait_until(struct forwarding *forwarding, int64_t retry_ns)
{
    forwarding->retry_ns = retry_ns;
    forwarding->wants_polls_ns = 0;
    return FORWARDING_WAITS;
}

/*
 * Gives when the line must be free again. If that leaves too little, the devices are polled early,
 * and if it still does, a slow answer is not waited for.
 */
static bool find_room(struct forwarding *forwarding, const struct schedule *schedule,
                      struct turn *turn, bool insists, enum forwarding_step *step)
{
    const int64_t now = now_ns();
    const int64_t wire_ns =
        SECONDS(forwarding->facts.wire_bytes * BITS_PER_BYTE) / baud_for(forwarding, schedule);
    const int64_t wanted_ns =
        wire_ns + shorter(turn_timeout_ns(turn), USUAL_PATIENCE_NS) + forwarding->facts.slow_ns;
    const int64_t slack_ns = schedule_slack_ns(schedule, now);

    turn->ends_ns = now + (insists ? longer(slack_ns, wire_ns + LEAST_PATIENCE_NS) : slack_ns);
    if (insists || slack_ns >= wanted_ns)
        return true;
    if (forwarding->wants_polls_ns == 0)
        forwarding->wants_polls_ns = now;
    if (schedule_hurry(schedule, forwarding->wants_polls_ns))
        *step = FORWARDING_NEEDS_POLL;
    else if (slack_ns < wire_ns + LEAST_PATIENCE_NS)
        *step = wait_until(forwarding, now + RETRY_NS);
    else
        return true;
    return false;
}

enum forwarding_step forwarding_try(struct forwarding *forwarding, const struct schedule *schedule,
                                    bool insists)
{
    enum forwarding_step step = FORWARDING_ENDED;
    struct turn turn;

    turn_init(&turn, bus_of(schedule),
              forwarding_is_urgent(forwarding) ? PRIORITY_STOP : PRIORITY_WRITE, NULL);
    turn_address(&turn, forwarding->facts.address, forwarding->peer);
    turn.background = true;
    turn.expects_silence = true;
    turn.permit = &forwarding->permit;
    if (turn_check_wanted(&turn) != SENSORHAL_OK) {
        forwarding_refuse(forwarding, turn.error);
        return FORWARDING_ENDED;
    }
    turn_take(&turn);

    const int64_t retry_ns = admission_ns(forwarding, schedule);
    if (retry_ns != 0) {
        step = wait_until(forwarding, retry_ns);
    } else if (find_room(forwarding, schedule, &turn, insists, &step)) {
        send_and_tell(forwarding, schedule, &turn);
        return FORWARDING_ENDED;
    }
    turn_release(&turn);
    return step;
}
