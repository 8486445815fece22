/* Finding out which device is at an address, and whether it is the one that is expected. */
#include "lib/device/identify.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"
#include "lib/device/device.h"
#include "lib/device/lazy.h"
#include "lib/device/listening.h"
#include "lib/device/restart.h"
#include "lib/device/set_up.h"

#include <stdlib.h>
#include <string.h>

uint32_t device_other_baud(const sensorhal_device *device)
{
    if (device->baud != device->home_baud)
        return device->home_baud;
    /* Whatever it hears at a rate that has been given up would keep it there. */
    return device->bus->fast_state == FAST_GIVEN_UP ? 0 : device->bus->fast_baud;
}

/* The device may have restarted, or a program that was killed may have left it at the fast rate. */
static sensorhal_status greet(sensorhal_device *device, struct turn *turn,
                              struct greeting *greeting)
{
    const uint32_t other = device_other_baud(device);
    sensorhal_status status = device->scheme->greet(turn, greeting);

    if (status != SENSORHAL_E_NO_ANSWER || turn->heard || other == 0)
        return status;

    const sensorhal_error silence = *turn->error;
    status = turn_set_baud(turn, other);
    if (status == SENSORHAL_E_UNSUPPORTED) {
        *turn->error = silence;
        return SENSORHAL_E_NO_ANSWER;
    }
    if (status == SENSORHAL_OK)
        status = device->scheme->greet(turn, greeting);
    if (turn->heard)
        device->baud = other;
    return status;
}

static const struct driver *choose_driver(const sensorhal_device *device, struct greeting *greeting)
{
    sensorhal_identity *const identity = &greeting->identity;

    device->scheme->format(device->address, identity->address, sizeof identity->address);
    text_copy(greeting->expected, sizeof greeting->expected, device->pinned_model);
    for (size_t i = 0; drivers[i]; i++) {
        if (drivers[i]->scheme == device->scheme && drivers[i]->identify(greeting)) {
            if (identity->driver[0] == '\0')
                text_copy(identity->driver, sizeof identity->driver, drivers[i]->name);
            return drivers[i];
        }
    }
    return NULL;
}

static sensorhal_status check_expected(sensorhal_device *device, struct turn *turn,
                                       const sensorhal_identity *found)
{
    const char *const model = device->takes_any_model || *device->pinned_model != '\0'
                                  ? device->pinned_model
                                  : device->identity.model;
    const char *const serial = device->pinned_serial;
    const bool other_model = *model != '\0' && !text_same(model, found->model);
    const bool other_serial = *serial != '\0' && !text_same(serial, found->serial);

    pthread_mutex_lock(&device->lock);
    device->mismatch = other_model || other_serial;
    pthread_mutex_unlock(&device->lock);
    if (other_model)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH,
                         "another model is at this address: %s (serial %s) in place of %s",
                         found->model, found->serial, model);
    if (other_serial)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH,
                         "another device is at this address: %s with serial %s in place of %s",
                         found->model, found->serial, serial);
    return SENSORHAL_OK;
}

/* What the same device said a moment ago still holds, so its points do not blink while it is read.
 */
static void keep_samples(const struct layout *old, struct layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        struct point *const point = &layout->points[i];
        const struct point *const before = layout_same_point(old, point);

        if (before)
            point_take_sample(point, before);
    }
}

static bool is_as_before(const sensorhal_device *device, const struct driver *driver,
                         const struct greeting *greeting)
{
    return driver == device->driver && device->opening != 0 &&
           memcmp(&greeting->identity, &device->greeting.identity, sizeof greeting->identity) == 0;
}

/* A lazy device that has just what was presumed is no news to those who have described it. */
static bool was_presumed_rightly(const struct layout *old, const struct layout *layout)
{
    if (!old->presumed || old->count != layout->count ||
        memcmp(old->channels, layout->channels, sizeof old->channels) != 0)
        return false;
    for (const struct point *point = layout->points; point < layout->points + layout->count;
         point++) {
        const struct point *const before = layout_same_point(old, point);

        if (!before || before->flags != point->flags ||
            before->limits.minimum != point->limits.minimum ||
            before->limits.maximum != point->limits.maximum)
            return false;
    }
    return true;
}

/* Swaps what was opened with what the device had, which the caller then frees. */
static void install(sensorhal_device *device, const struct driver *driver, struct opening *opening,
                    struct layout *bare)
{
    const bool same = is_as_before(device, driver, opening->greeting);
    const struct layout old_layout = device->layout;
    const struct layout old_bare = device->bare;
    void *const old_state = device->state;
    const bool is_new = !device->identified;

    device->state = opening->state;
    device->greeting = *opening->greeting;
    device->restarted |= is_new;
    device->identified = true;
    device->opening = device->bus->openings;
    device->opened_channels = device->channels;
    device->takes_any_model = false;

    rules_apply(&device->rules, opening->layout);
    if (same)
        keep_samples(&old_layout, opening->layout);
    device->driver = driver;
    device->identity = opening->greeting->identity;
    device->layout = *opening->layout;
    device->bare = *bare;
    device->health.identifications += is_new || !was_presumed_rightly(&old_layout, &device->layout);

    *opening->layout = old_layout;
    *bare = old_bare;
    opening->state = old_state;
}

static sensorhal_status open_driver(sensorhal_device *device, struct turn *turn,
                                    const struct driver *driver, const struct greeting *greeting)
{
    const bool same =
        is_as_before(device, driver, greeting) && device->opened_channels == device->channels;
    const bool lazily = driver->presume && device_stays_lazy(device);
    struct layout layout = {0};
    struct layout bare = {0};
    struct opening opening = {
        .greeting = greeting,
        .previous = same && !device->layout.presumed ? device->state : NULL,
        .state = calloc(1, driver->state_size + 1),
        .layout = &layout,
        .before = &device->layout,
        .completes = same && device->layout.presumed,
        .label_sets = &device->label_sets,
        .channels = device->channels,
    };
    sensorhal_status status = !opening.state ? FAIL_MEMORY(turn->error)
                              : lazily       ? driver->presume(turn, &opening)
                                             : driver->open(turn, &opening);

    if (status == SENSORHAL_OK) {
        layout_copy(&bare, &layout);
        pthread_mutex_lock(&device->lock);
        if (driver->attach)
            rules_add_user_points(&device->rules, &layout);
        pthread_mutex_unlock(&device->lock);
        status = layout.out_of_memory || bare.out_of_memory
                     ? FAIL_MEMORY(turn->error)
                     : device_set_up(device, turn, driver, opening.state, &layout);
    }
    if (status == SENSORHAL_OK) {
        restart_review(device, driver,
                       is_as_before(device, driver, greeting) ? device->state : NULL,
                       opening.state);
        pthread_mutex_lock(&device->lock);
        install(device, driver, &opening, &bare);
        pthread_mutex_unlock(&device->lock);
    }
    layout_free(&layout);
    layout_free(&bare);
    free(opening.state);
    return status;
}

/* Gives a device that has had no driver all that its model can have. */
static bool knows_outputs(sensorhal_device *device, const struct driver *driver,
                          const struct greeting *greeting)
{
    if (!device->driver)
        device_assume_model(device, driver, greeting->identity.model, NULL);
    return device->driver == driver;
}

static sensorhal_status identify(sensorhal_device *device, struct turn *turn)
{
    struct greeting greeting = {0};
    sensorhal_status status = greet(device, turn, &greeting);

    /* A reload may have given the unit to another device. */
    if (*device->pinned_origin != '\0' && *greeting.origin != '\0' &&
        strcmp(device->pinned_origin, greeting.origin) != 0)
        status =
            TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the gateway now has %s there, in place of %s",
                      greeting.origin, device->pinned_origin);
    /* A gateway has seen for itself that another device is there. */
    if (status == SENSORHAL_E_MISMATCH && device->scheme->relays) {
        pthread_mutex_lock(&device->lock);
        device->mismatch = true;
        pthread_mutex_unlock(&device->lock);
    }
    if (status != SENSORHAL_OK)
        return status;

    const struct driver *const driver = choose_driver(device, &greeting);
    if (!driver)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "no driver knows this device");
    begin_listening(device, turn, &greeting.identity);
    status = check_expected(device, turn, &greeting.identity);
    if (status != SENSORHAL_OK)
        return status;
    /* A stop does not wait for the opening: the driver knows all the outputs that there can be. */
    if (turn->priority == PRIORITY_STOP && !device->scheme->relays &&
        knows_outputs(device, driver, &greeting))
        return SENSORHAL_OK;
    /* Two devices garble each other's long answers, but can still be switched off. */
    status = device_is_shared(device) ? device_not_alone(device, turn)
                                      : open_driver(device, turn, driver, &greeting);
    if (device_is_shared(device))
        knows_outputs(device, driver, &greeting);
    return status;
}

sensorhal_status device_make_ready(sensorhal_device *device, struct turn *turn)
{
    sensorhal_status status = turn_connect(turn);

    if (status == SENSORHAL_E_LOCKED && device->advice_if_locked)
        error_append(turn->error, "; %s", device->advice_if_locked);
    if (status == SENSORHAL_OK)
        status = turn_set_baud(turn, device->baud);
    /* The adapter has been changed for one without the fast rate. */
    if (status == SENSORHAL_E_UNSUPPORTED && device->baud != device->home_baud) {
        device->baud = device->home_baud;
        status = turn_set_baud(turn, device->baud);
    }
    if (status != SENSORHAL_OK || device->opening != device->bus->openings)
        device->identified = false;
    if (status != SENSORHAL_OK)
        return status;
    if (!device->identified)
        return identify(device, turn);
    if (turn->priority == PRIORITY_STOP)
        return SENSORHAL_OK;
    if (device->layout.presumed && !device_stays_lazy(device))
        return open_driver(device, turn, device->driver, &device->greeting);
    return device->is_set_up
               ? SENSORHAL_OK
               : device_set_up(device, turn, device->driver, device->state, &device->layout);
}
