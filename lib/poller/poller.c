/* The poller as users see it: a set of lines, each with its thread. */
#include "lib/clock.h"
#include "lib/poller/line.h"

#include <stdlib.h>

struct sensorhal_poller {
    pthread_mutex_t lock; /* For setting up, starting and stopping. */
    bool started;
    struct line *lines; /* Fixed once it has started. */
    struct outlet outlet;
};

sensorhal_status sensorhal_poller_open(sensorhal_poller **poller, sensorhal_error *error)
{
    *poller = calloc(1, sizeof **poller);
    if (!*poller)
        return FAIL_MEMORY(error);
    pthread_mutex_init(&(*poller)->lock, NULL);
    outlet_init(&(*poller)->outlet);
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
    outlet_destroy(&poller->outlet);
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
    line = line_create(device->bus, &poller->outlet);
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
    poller->outlet.callback = callback;
    poller->outlet.user = user;
    return end_setting_up(poller, SENSORHAL_OK);
}

sensorhal_status sensorhal_poller_set_queue(sensorhal_poller *poller, size_t capacity,
                                            int *descriptor, sensorhal_error *error)
{
    sensorhal_status status = begin_setting_up(poller, error);

    if (status != SENSORHAL_OK)
        return status;
    status = outlet_add_queue(&poller->outlet, capacity, error);
    *descriptor = poller->outlet.descriptor;
    return end_setting_up(poller, status);
}

bool sensorhal_poller_take(sensorhal_poller *poller, sensorhal_device **device,
                           sensorhal_sample *sample)
{
    return outlet_take(&poller->outlet, device, sample);
}

uint64_t sensorhal_poller_dropped(sensorhal_poller *poller)
{
    return outlet_dropped(&poller->outlet);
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

uint32_t sensorhal_poller_stall_ms(sensorhal_poller *poller)
{
    int64_t longest_ns = 0;

    for (struct line *line = poller->lines; line; line = line->next)
        longest_ns = longer(longest_ns, line_stall_ns(line));
    return whole_ms(longest_ns);
}

/* `status` is that of making the order's change. */
static sensorhal_status place(const sensorhal_poller *poller, const struct order *order,
                              sensorhal_status status, sensorhal_error *error)
{
    sensorhal_device *const device = order->change.device;
    struct line *const line = line_of(poller, device);

    if (!line || !line_has(line, device))
        return DEVICE_FAIL(device, error, SENSORHAL_E_INVALID, "it is not one of this poller's");
    /* A device that has never answered has no points, which is not the caller's mistake. */
    if (status == SENSORHAL_E_NOT_FOUND &&
        sensorhal_device_list_points(device, NULL, NULL, 0) == 0) {
        const struct order any_write = {.change = {.device = device, .count = 1}};
        const sensorhal_status link = order_check_link(&any_write, error);

        return link != SENSORHAL_OK ? link : status;
    }
    if (status == SENSORHAL_OK)
        status = order_check_link(order, error);
    return status == SENSORHAL_OK ? line_place(line, order, error) : status;
}

sensorhal_status sensorhal_poller_write(sensorhal_poller *poller, sensorhal_device *device,
                                        const sensorhal_point *points, const double *values,
                                        size_t count, sensorhal_done_fn done, void *user,
                                        sensorhal_error *error)
{
    struct order order = {.done = done, .user = user};
    const sensorhal_status status =
        change_from_write(&order.change, device, points, values, count, error);

    return place(poller, &order, status, error);
}

sensorhal_status sensorhal_poller_act(sensorhal_poller *poller, sensorhal_device *device,
                                      int channel, sensorhal_action action, sensorhal_done_fn done,
                                      void *user, sensorhal_error *error)
{
    struct order order = {.done = done, .user = user};
    const sensorhal_status status =
        change_from_action(&order.change, device, channel, action, error);

    return place(poller, &order, status, error);
}

bool sensorhal_poller_withdraw(sensorhal_poller *poller, const void *user)
{
    struct line *line = poller->lines;

    while (line && !line_withdraw(line, user))
        line = line->next;
    return line != NULL;
}
