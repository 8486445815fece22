/* Passing a device from one handle to the handle that replaces it. */
#include "lib/device/hand_over.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/device/busy.h"
#include "lib/device/device.h"
#include "lib/device/samples.h"

#include <stdlib.h>
#include <string.h>

static bool fits_pin(const char *pin, const char *found)
{
    return *pin == '\0' || text_same(pin, found);
}

/* A stranger that was refused only for not being the first one met is welcome after a reload. */
static bool refuses_same_stranger(const sensorhal_device *device, const sensorhal_device *successor)
{
    return device->mismatch && (*device->pinned_model != '\0' || *device->pinned_serial != '\0') &&
           text_same(device->pinned_model, successor->pinned_model) &&
           text_same(device->pinned_serial, successor->pinned_serial);
}

static bool has_been_opened(const sensorhal_device *device)
{
    return device->bare.count > 0;
}

/* Returns whether what the handle has last opened is what the successor would settle on. */
static bool suits(const sensorhal_device *device, const sensorhal_device *successor)
{
    return has_been_opened(device) && !device->bare.omits_points &&
           (!device->mismatch || refuses_same_stranger(device, successor)) &&
           fits_pin(successor->pinned_model, device->identity.model) &&
           fits_pin(successor->pinned_serial, device->identity.serial);
}

/* A user point may have kept its name and its slot, and yet be another parameter now. */
static bool has_same_source(const sensorhal_device *device, const sensorhal_device *successor,
                            const char *name)
{
    const struct rule *const old = rules_find(&device->rules, RULE_USER_POINT, name);
    const struct rule *const rule = rules_find(&successor->rules, RULE_USER_POINT, name);

    return old && rule ? strcmp(old->source, rule->source) == 0 : old == rule;
}

/* A new poll period neither ends a value before it could be read again, nor brings one back. */
static int64_t keep_until_ns(int64_t old_end_ns, int64_t read_ns, int64_t lifetime_ns)
{
    const int64_t now = now_ns();

    if (old_end_ns <= now)
        return old_end_ns;
    return longer(read_ns + lifetime_ns, shorter(old_end_ns, now + lifetime_ns));
}

/* Samples are kept in the device's own units, so they are right in whatever unit is now shown. */
static void pass_point(const sensorhal_device *device, const sensorhal_device *successor,
                       struct point *point)
{
    const struct point *const old = layout_same_point(&device->layout, point);

    if (!old || !has_same_source(device, successor, point->name))
        return;
    point_take_attachment(point, old);
    point->presence = old->presence;
    if (old->read_ns == 0 || old->flags & ~point->flags & SENSORHAL_POINT_POLLED)
        return;
    point_take_sample(point, old);
    point->kept_until_ns =
        keep_until_ns(point_offline_at(device, old), old->read_ns + old->latest.age_ns,
                      device_lifetime_ns(successor, SENSORHAL_IS_SETPOINT(point->number)));
}

static void pass_description(const sensorhal_device *device, sensorhal_device *successor)
{
    successor->driver = device->driver;
    successor->identity = device->identity;
    layout_copy(&successor->bare, &device->bare);
    layout_copy(&successor->layout, &device->bare);
    rules_add_user_points(&successor->rules, &successor->layout);
    rules_apply(&successor->rules, &successor->layout);
}

static void pass_samples(const sensorhal_device *device, sensorhal_device *successor)
{
    for (size_t i = 0; i < successor->layout.count; i++)
        pass_point(device, successor, &successor->layout.points[i]);
    successor->heard_ns = device->heard_ns;
    successor->kept_until_ns = keep_until_ns(device_offline_at(device), device->heard_ns,
                                             device_lifetime_ns(successor, false));
}

/* The successor may have had a stop of its own by now. */
static void pass_time(const _Atomic int64_t *from, _Atomic int64_t *to)
{
    int64_t none = 0;

    atomic_compare_exchange_strong(to, &none, atomic_load(from));
}

/* Needs both locks. Returns whether the successor goes on with the device as it was opened. */
static bool pass_view(const sensorhal_device *device, sensorhal_device *successor)
{
    const bool suitable = suits(device, successor);

    /* A successor that has shown an earlier view stays in step, to get a state that fits it. */
    if (suitable || has_been_opened(successor))
        pass_description(device, successor);
    successor->heard_ns = successor->kept_until_ns = 0;
    if (suitable)
        pass_samples(device, successor);
    successor->shared = device->shared;
    successor->mismatch = refuses_same_stranger(device, successor);
    successor->health = device->health;
    if (!has_been_opened(successor))
        successor->health.identifications = 0;

    /* Where the new pins may judge otherwise, nothing is known until the device has been asked. */
    successor->tried = device->tried && (suitable || successor->mismatch ||
                                         device_link(device, now_ns()) == SENSORHAL_LINK_OFFLINE);
    if (!successor->tried)
        successor->health.reason[0] = '\0';
    pass_time(&device->physical->stopped_ns, &successor->physical->stopped_ns);
    pass_time(&device->physical->forwarded_stop_ns, &successor->physical->forwarded_stop_ns);
    atomic_store(&successor->physical->is_busy, atomic_load(&device->physical->is_busy));
    return suitable && !successor->layout.out_of_memory && !successor->bare.out_of_memory;
}

static void lock_both(sensorhal_device *device, sensorhal_device *successor)
{
    pthread_mutex_lock(&device->lock);
    pthread_mutex_lock(&successor->lock);
}

static void unlock_both(sensorhal_device *device, sensorhal_device *successor)
{
    pthread_mutex_unlock(&successor->lock);
    pthread_mutex_unlock(&device->lock);
}

void device_pass_view(sensorhal_device *device, sensorhal_device *successor)
{
    lock_both(device, successor);
    pass_view(device, successor);
    unlock_both(device, successor);
}

/* The old handle is left like one whose device has never answered. */
static void pass_opening(sensorhal_device *device, sensorhal_device *successor)
{
    free(successor->state);
    successor->state = device->state;
    successor->label_sets = device->label_sets;
    successor->greeting = device->greeting;
    successor->opening = device->opening;
    successor->opened_channels = device->opened_channels;
    successor->restarted = device->restarted;
    atomic_store(&successor->lazy, atomic_load(&device->lazy));

    device->state = NULL;
    device->label_sets = NULL;
    device->driver = NULL;
    device->identified = false;
    layout_free(&device->layout);
    layout_free(&device->bare);
}

static void pass_contact(const sensorhal_device *device, sensorhal_device *successor)
{
    const struct busy *const busy = &device->physical->busy;

    successor->misses = device->misses;
    successor->answered_ns = device->answered_ns;
    successor->slowest_ns = device->slowest_ns;
    successor->called_back_ns = device->called_back_ns;
    successor->falls_back_ns = device->falls_back_ns;
    successor->listening = device->listening;
    successor->physical->busy = *busy;
    successor->physical->busy.handle = busy->handle == device ? successor : NULL;
    if (device->baud == successor->bus->fast_baud)
        successor->baud = device->baud;
}

static bool lacks_samples(const struct layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        const struct point *const point = &layout->points[i];

        if (point->flags & SENSORHAL_POINT_POLLED && point->kept_until_ns <= now_ns())
            return true;
    }
    return false;
}

static bool is_set_up_alike(const sensorhal_device *device, const sensorhal_device *successor)
{
    for (size_t i = 0; i < successor->layout.count; i++) {
        if (successor->layout.points[i].unattached)
            return false;
    }
    return device->is_set_up && successor->has_watchdog == device->has_watchdog &&
           successor->watchdog_ms == device->watchdog_ms;
}

bool device_hand_over(sensorhal_device *device, sensorhal_device *successor)
{
    const bool is_idle = busy_with(device) == 0;

    pass_contact(device, successor);
    lock_both(device, successor);
    successor->identified =
        pass_view(device, successor) && device->identified && successor->baud == device->baud &&
        successor->channels == device->opened_channels && successor->bus->port.descriptor >= 0;

    /* No write is accepted for it now, so none that was meant for the old model can follow. */
    successor->takes_any_model = !successor->identified && is_idle &&
                                 device_link(successor, now_ns()) != SENSORHAL_LINK_ONLINE;
    if (has_been_opened(successor))
        pass_opening(device, successor);
    successor->is_set_up = is_set_up_alike(device, successor);

    const bool is_up_to_date = successor->identified && successor->is_set_up &&
                               successor->poll_ms == device->poll_ms &&
                               !lacks_samples(&successor->layout);
    unlock_both(device, successor);
    return is_up_to_date;
}
