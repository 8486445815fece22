/* Whether a device can take a change now. */
#include "lib/device/admission.h"

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/attempt.h"
#include "lib/device/busy.h"
#include "lib/device/device.h"
#include "lib/device/listening.h"

#define STOP_CHECK_NS MILLISECONDS(10)

/* A line that is always noisy must still carry writes. */
#define LISTEN_EVERY_NS SECONDS(1)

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
                                           device_step_fn *step, void *context, int64_t *retry_ns)
{
    sensorhal_bus *const bus = device->bus;
    struct listening *const listening = &device->listening;
    const unsigned stops = atomic_load(&bus->stops);

    if (!step || !device->scheme->overhear || bus->strays == listening->strays ||
        now_ns() < listening->quiet_ns + LISTEN_EVERY_NS || turn->only_switches_off)
        return SENSORHAL_OK;
    if (bus->before_request)
        bus->before_request(turn, listening_ns(turn), bus->before_request_context);

    sensorhal_status status = device_attempt(device, turn, step, context);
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
    return device_attempt(device, turn, step, context);
}

sensorhal_status device_admit_change(sensorhal_device *device, struct turn *turn,
                                     device_step_fn *step, void *context, int64_t *retry_ns)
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
    status = device_attempt(device, turn, step, context);
    turn->first_tries = USUAL_TRIES;

    const bool is_final = status == SENSORHAL_E_CANCELLED || device->shared ||
                          (status != SENSORHAL_OK && !device->mismatch && !was_busy);
    if (!is_final && check_free(device, turn, true, retry_ns) != SENSORHAL_OK)
        return SENSORHAL_E_BUSY;
    return status == SENSORHAL_OK ? listen_after_noise(device, turn, step, context, retry_ns)
                                  : status;
}
