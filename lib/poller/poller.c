/* The poller as users see it: a set of lines, each with its thread. */
#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/act.h"
#include "lib/device/device.h"
#include "lib/device/write.h"
#include "lib/poller/line.h"

#include <stdlib.h>
#include <unistd.h>

struct sensorhal_poller {
    pthread_mutex_t lock; /* For setting up, starting and stopping. */
    bool started;
    _Atomic pid_t starter; /* The process that has the threads, or 0. */
    struct line *lines;    /* Fixed once it has started. */
    struct delivery delivery;
    bool replaced;
    struct departures departures;
};

sensorhal_status sensorhal_poller_open(sensorhal_poller **poller, sensorhal_error *error)
{
    *poller = calloc(1, sizeof **poller);
    if (!*poller)
        return FAIL_MEMORY(error);
    pthread_mutex_init(&(*poller)->lock, NULL);
    delivery_init(&(*poller)->delivery);
    return SENSORHAL_OK;
}

/* A child after fork() has none of the threads, and the changes that wait are its parent's. */
static bool is_inherited(const sensorhal_poller *poller)
{
    return poller->starter != 0 && poller->starter != getpid();
}

static void close_descriptors(const sensorhal_poller *poller)
{
    for (const struct line *line = poller->lines; line; line = line->next)
        close(line->woken.descriptor);
    if (poller->delivery.descriptor >= 0)
        close(poller->delivery.descriptor);
}

void sensorhal_poller_close(sensorhal_poller *poller)
{
    if (!poller)
        return;
    if (is_inherited(poller)) {
        close_descriptors(poller);
        return;
    }
    sensorhal_poller_stop(poller);
    while (poller->lines) {
        struct line *const line = poller->lines;

        poller->lines = line->next;
        line_free(line);
    }
    delivery_destroy(&poller->delivery);
    pthread_mutex_destroy(&poller->lock);
    free(poller);
}

/* Takes the lock if it succeeds. */
static sensorhal_status begin_setting_up(sensorhal_poller *poller, sensorhal_error *error)
{
    pthread_mutex_lock(&poller->lock);
    if (!poller->started)
        return SENSORHAL_OK;
    pthread_mutex_unlock(&poller->lock);
    return FAIL(error, SENSORHAL_E_INVALID, "the poller has been started already");
}

static sensorhal_status end_setting_up(sensorhal_poller *poller, sensorhal_status status)
{
    pthread_mutex_unlock(&poller->lock);
    return status;
}

static struct line *line_of(const sensorhal_poller *poller, const sensorhal_bus *bus)
{
    struct line *line = poller->lines;

    while (line && line->bus != bus)
        line = line->next;
    return line;
}

static sensorhal_status add_device(sensorhal_poller *poller, sensorhal_device *device,
                                   sensorhal_error *error)
{
    struct line *line = line_of(poller, device->bus);

    if (line)
        return line_has(line, device) ? SENSORHAL_OK : line_add(line, device, error);
    line = line_create(device->bus, &poller->delivery);
    if (!line)
        return FAIL_MEMORY(error);

    const sensorhal_status status = line_add(line, device, error);
    if (status != SENSORHAL_OK) {
        line_free(line);
        return status;
    }
    line->next = poller->lines;
    poller->lines = line;
    return SENSORHAL_OK;
}

sensorhal_status sensorhal_poller_add(sensorhal_poller *poller, sensorhal_device *device,
                                      sensorhal_error *error)
{
    const sensorhal_status status = begin_setting_up(poller, error);

    return status != SENSORHAL_OK ? status
                                  : end_setting_up(poller, add_device(poller, device, error));
}

sensorhal_status sensorhal_poller_set_callback(sensorhal_poller *poller,
                                               sensorhal_samples_fn callback, void *user,
                                               sensorhal_error *error)
{
    const sensorhal_status status = begin_setting_up(poller, error);

    if (status != SENSORHAL_OK)
        return status;
    poller->delivery.callback = callback;
    poller->delivery.user = user;
    return end_setting_up(poller, SENSORHAL_OK);
}

sensorhal_status sensorhal_poller_set_queue(sensorhal_poller *poller, size_t capacity,
                                            int *descriptor, sensorhal_error *error)
{
    sensorhal_status status = begin_setting_up(poller, error);

    if (status != SENSORHAL_OK)
        return status;
    status = delivery_add_queue(&poller->delivery, capacity, error);
    *descriptor = poller->delivery.descriptor;
    return end_setting_up(poller, status);
}

bool sensorhal_poller_take(sensorhal_poller *poller, sensorhal_device **device,
                           sensorhal_sample *sample)
{
    return delivery_take(&poller->delivery, device, sample);
}

uint64_t sensorhal_poller_dropped(sensorhal_poller *poller)
{
    return delivery_dropped(&poller->delivery);
}

static void stop_lines(const sensorhal_poller *poller)
{
    for (struct line *line = poller->lines; line; line = line->next)
        line_ask_to_stop(line);
    for (struct line *line = poller->lines; line; line = line->next)
        line_await_stop(line);
}

static sensorhal_status start_lines(sensorhal_poller *poller, uint32_t flags,
                                    sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    poller->started = true;
    poller->starter = getpid();
    for (struct line *line = poller->lines; line && status == SENSORHAL_OK; line = line->next)
        status = line_start(line, flags & SENSORHAL_POLLER_WATCHDOG, error);
    if (status != SENSORHAL_OK)
        stop_lines(poller);
    return status;
}

sensorhal_status sensorhal_poller_start(sensorhal_poller *poller, uint32_t flags,
                                        sensorhal_error *error)
{
    const sensorhal_status status = begin_setting_up(poller, error);

    return status != SENSORHAL_OK ? status
                                  : end_setting_up(poller, start_lines(poller, flags, error));
}

void sensorhal_poller_stop(sensorhal_poller *poller)
{
    if (is_inherited(poller))
        return;
    pthread_mutex_lock(&poller->lock);
    stop_lines(poller);
    pthread_mutex_unlock(&poller->lock);
}

static sensorhal_status check_take_over(const sensorhal_poller *poller, const sensorhal_poller *old,
                                        sensorhal_error *error)
{
    if (old->replaced)
        return FAIL(error, SENSORHAL_E_INVALID, "the old poller has been replaced already");
    for (const struct line *line = poller->lines; line; line = line->next) {
        sensorhal_bus_counters counters;

        sensorhal_bus_get_counters(line->bus, &counters);
        if (counters.connected || counters.transactions > 0 || line_of(old, line->bus))
            return FAIL(error, SENSORHAL_E_INVALID,
                        "%s: a poller can take over only with buses that have not been used",
                        line->bus->port_text);
    }
    return SENSORHAL_OK;
}

static void replace(sensorhal_poller *old, const sensorhal_poller *poller)
{
    old->started = old->replaced = true;
    hand_over_begin(old->lines, poller->lines, &old->departures);
    for (struct line *line = old->lines; line; line = line->next) {
        if (line->has_thread)
            line_ask_to_stop(line);
        else
            hand_over_finish(line);
    }
}

sensorhal_status sensorhal_poller_take_over(sensorhal_poller *poller, sensorhal_poller *old,
                                            uint32_t flags, sensorhal_error *error)
{
    if (poller == old)
        return FAIL(error, SENSORHAL_E_INVALID, "a poller cannot take over from itself");

    sensorhal_status status = begin_setting_up(poller, error);
    if (status != SENSORHAL_OK)
        return status;
    pthread_mutex_lock(&old->lock);
    status = check_take_over(poller, old, error);
    if (status == SENSORHAL_OK) {
        replace(old, poller);
        status = start_lines(poller, flags, error);
        /* The old lines still reach for those new ones that have no thread to wait for them. */
        if (status != SENSORHAL_OK)
            stop_lines(old);
    }
    pthread_mutex_unlock(&old->lock);
    return end_setting_up(poller, status);
}

uint32_t sensorhal_poller_stall_ms(sensorhal_poller *poller)
{
    int64_t longest_ns = 0;

    for (struct line *line = poller->lines; line; line = line->next)
        longest_ns = longer(longest_ns, line_stall_ns(line));
    return whole_ms(longest_ns);
}

static sensorhal_status accept_request(struct change *change, const sensorhal_change *request,
                                       sensorhal_error *error)
{
    sensorhal_device *const device = request->device;
    const sensorhal_status status =
        request->action != 0
            ? change_from_action(change, request->channel, (sensorhal_action)request->action, error)
            : change_from_write(change, request->points, request->values, request->count, error);

    /* A device that has never answered has no points, which is not the caller's mistake. */
    if (status == SENSORHAL_E_NOT_FOUND &&
        sensorhal_device_list_points(device, NULL, NULL, 0) == 0) {
        const sensorhal_status link = change_check_link(&(struct change){.device = device}, error);

        return link != SENSORHAL_OK ? link : status;
    }
    return status;
}

sensorhal_status sensorhal_poller_submit(sensorhal_poller *poller, const sensorhal_change *request,
                                         sensorhal_done_fn done, void *user, sensorhal_error *error)
{
    sensorhal_device *const device = request->device;
    struct line *const line = line_of(poller, device->bus);
    const int64_t now = now_ns();
    const int64_t deadline_ns =
        (request->arrived_ns != 0 ? shorter(request->arrived_ns, now) : now) +
        MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS);
    struct change change;

    if (!line || !line_has(line, device))
        return DEVICE_FAIL(device, error, SENSORHAL_E_INVALID, "it is not one of this poller's");
    change_init(&change, device, deadline_ns);
    change.check_only = request->flags & SENSORHAL_CHANGE_CHECK_ONLY;
    if (change.check_only && request->action == SENSORHAL_STOP)
        return DEVICE_FAIL(device, error, SENSORHAL_E_INVALID,
                           "a stop is always sent, so there is nothing to check");

    sensorhal_status status = accept_request(&change, request, error);
    if (status != SENSORHAL_OK)
        return status;

    /* A stop is never too late, so its caller waits for it from now. */
    const struct caller caller = {
        done, user,
        .deadline_ns = change_is_stop(&change) ? now + MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS)
                                               : deadline_ns};
    status = change_check_link(&change, error);
    /* A caller keeps its own changes behind its own stops, but knows nothing of these. */
    if (!change_is_stop(&change) && request->arrived_ns != 0 &&
        request->arrived_ns <= atomic_load(&device->physical->forwarded_stop_ns))
        status = permit_overtaken(error);
    if (status == SENSORHAL_OK)
        status = line_place(line, &change, caller, error);
    if (status != SENSORHAL_OK)
        change_end(&change);
    return status;
}

sensorhal_status sensorhal_poller_write(sensorhal_poller *poller, sensorhal_device *device,
                                        const sensorhal_point *points, const double *values,
                                        size_t count, sensorhal_done_fn done, void *user,
                                        sensorhal_error *error)
{
    const sensorhal_change request = {
        .device = device, .points = points, .values = values, .count = count};

    return sensorhal_poller_submit(poller, &request, done, user, error);
}

sensorhal_status sensorhal_poller_act(sensorhal_poller *poller, sensorhal_device *device,
                                      int channel, sensorhal_action action, sensorhal_done_fn done,
                                      void *user, sensorhal_error *error)
{
    const sensorhal_change request = {
        .device = device, .channel = channel, .action = (int32_t)action};

    if (action == 0)
        return DEVICE_FAIL(device, error, SENSORHAL_E_NOT_FOUND, "there is no action 0");
    return sensorhal_poller_submit(poller, &request, done, user, error);
}

sensorhal_status sensorhal_poller_forward(sensorhal_poller *poller, sensorhal_bus *bus,
                                          const sensorhal_frame *frame, sensorhal_answer_fn done,
                                          void *user, sensorhal_error *error)
{
    struct line *const line = line_of(poller, bus);
    struct forwarding *forwarding;

    if (!line)
        return FAIL(error, SENSORHAL_E_INVALID, "%s is not one of this poller's", bus->port_text);

    sensorhal_status status = forwarding_accept(&line->schedule, frame, &forwarding, error);
    if (status == SENSORHAL_OK) {
        forwarding->done = done;
        forwarding->user = user;
        status = line_place_frame(line, forwarding, error);
    }
    if (status != SENSORHAL_OK)
        free(forwarding);
    return status;
}

bool sensorhal_poller_withdraw(sensorhal_poller *poller, const void *user)
{
    struct line *line = poller->lines;

    while (line && !line_withdraw(line, user))
        line = line->next;
    return line != NULL;
}
