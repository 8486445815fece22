/* The poller as users see it: a set of lines, each with its thread. */
#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/act.h"
#include "lib/device/device.h"
#include "lib/device/write.h"
#include "lib/poller/line.h"

#include <stdlib.h>
#include <string.h>

#define HAND_OVER_CHECK_NS MILLISECONDS(1)

struct sensorhal_poller {
    pthread_mutex_t lock; /* For setting up, starting and stopping. */
    bool started;
    struct line *lines; /* Fixed once it has started. */
    struct delivery delivery;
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

void sensorhal_poller_close(sensorhal_poller *poller)
{
    if (!poller)
        return;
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

static struct line *line_of(const sensorhal_poller *poller, const sensorhal_device *device)
{
    struct line *line = poller->lines;

    while (line && line->bus != device->bus)
        line = line->next;
    return line;
}

static sensorhal_status add_device(sensorhal_poller *poller, sensorhal_device *device,
                                   sensorhal_error *error)
{
    struct line *line = line_of(poller, device);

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

sensorhal_status sensorhal_poller_start(sensorhal_poller *poller, uint32_t flags,
                                        sensorhal_error *error)
{
    sensorhal_status status = begin_setting_up(poller, error);

    if (status != SENSORHAL_OK)
        return status;
    poller->started = true;
    for (struct line *line = poller->lines; line && status == SENSORHAL_OK; line = line->next)
        status = line_start(line, flags & SENSORHAL_POLLER_WATCHDOG, error);
    if (status != SENSORHAL_OK)
        stop_lines(poller);
    return end_setting_up(poller, status);
}

void sensorhal_poller_stop(sensorhal_poller *poller)
{
    pthread_mutex_lock(&poller->lock);
    stop_lines(poller);
    pthread_mutex_unlock(&poller->lock);
}

static struct line *line_on_same_port(const sensorhal_poller *poller, const struct line *other)
{
    struct line *line = poller->lines;

    while (line && strcmp(line->bus->port_text, other->bus->port_text) != 0)
        line = line->next;
    return line;
}

/* Lets go of the ports of the lines that have stopped. Returns whether all have. */
static bool release_stopped(const sensorhal_poller *old)
{
    bool all = true;

    for (struct line *line = old->lines; line; line = line->next) {
        if (!line_has_stopped(line)) {
            all = false;
        } else if (!line->released) {
            line_await_stop(line);
            sensorhal_bus_disconnect(line->bus);
            line->released = true;
        }
    }
    return all;
}

/* A port with a new name may be any of the old ones, so it waits for them all. */
static sensorhal_status start_released(const sensorhal_poller *poller, const sensorhal_poller *old,
                                       bool all_released, uint32_t flags, sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    for (struct line *line = poller->lines; line && status == SENSORHAL_OK; line = line->next) {
        struct line *const before = line_on_same_port(old, line);

        if (line->has_thread || !(before ? before->released : all_released))
            continue;
        if (before && line_on_same_port(poller, before) == line)
            line_hand_over(before, line);
        status = line_start(line, flags & SENSORHAL_POLLER_WATCHDOG, error);
    }
    return status;
}

/* Each line goes on as soon as it can, so that a slow one does not starve another's watchdogs. */
sensorhal_status sensorhal_poller_take_over(sensorhal_poller *poller, sensorhal_poller *old,
                                            uint32_t flags, sensorhal_error *error)
{
    if (poller == old)
        return FAIL(error, SENSORHAL_E_INVALID, "a poller cannot take over from itself");

    sensorhal_status status = begin_setting_up(poller, error);
    if (status != SENSORHAL_OK)
        return status;
    poller->started = true;
    pthread_mutex_lock(&old->lock);
    for (struct line *line = old->lines; line; line = line->next) {
        struct line *const next = line_on_same_port(poller, line);

        if (next && line_on_same_port(old, next) == line)
            line_choose_successors(line, next);
        line->replaced = true;
        line_ask_to_stop(line);
    }
    for (bool all_released = false; !all_released;) {
        all_released = release_stopped(old);
        if (status == SENSORHAL_OK)
            status = start_released(poller, old, all_released, flags, error);
        if (!all_released)
            deadline_wait(&(struct deadline){.at_ns = now_ns() + HAND_OVER_CHECK_NS}, -1, 0);
    }
    pthread_mutex_unlock(&old->lock);
    if (status != SENSORHAL_OK)
        stop_lines(poller);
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
    struct line *const line = line_of(poller, device);
    const int64_t now = now_ns();
    const int64_t deadline_ns =
        (request->arrived_ns != 0 ? shorter(request->arrived_ns, now) : now) +
        MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS);
    struct change change;

    if (!line || !line_has(line, device))
        return DEVICE_FAIL(device, error, SENSORHAL_E_INVALID, "it is not one of this poller's");
    change_init(&change, device, deadline_ns);

    sensorhal_status status = accept_request(&change, request, error);
    if (status != SENSORHAL_OK)
        return status;

    /* A stop is never too late, so its caller waits for it from now. */
    const struct caller caller = {
        done, user,
        .deadline_ns = change_is_stop(&change) ? now + MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS)
                                               : deadline_ns};
    status = change_check_link(&change, error);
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

bool sensorhal_poller_withdraw(sensorhal_poller *poller, const void *user)
{
    struct line *line = poller->lines;

    while (line && !line_withdraw(line, user))
        line = line->next;
    return line != NULL;
}
