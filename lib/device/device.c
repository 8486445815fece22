/* Making and closing a device, and the plain facts about it. */
#include "lib/device/device.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/model/labels.h"

#include <stdlib.h>
#include <string.h>

void device_blame(const sensorhal_device *device, sensorhal_error *error)
{
    error_prefix(error, "%s: %s: ", device->bus->port_text, device->title);
}

bool bus_carries(const sensorhal_bus *bus, const struct scheme *scheme)
{
    const char *const only = bus->port.transport->only_scheme;

    return only ? strcmp(only, scheme->name) == 0 : !scheme->relays && !scheme->on_can;
}

static void advise_addresses(const sensorhal_bus *bus, sensorhal_error *error)
{
    const struct scheme *last = NULL;

    for (size_t i = 0; drivers[i]; i++) {
        if (drivers[i]->scheme != last && bus_carries(bus, drivers[i]->scheme)) {
            error_append(error, last ? " or %s" : "; write one like %s",
                         drivers[i]->scheme->example);
            last = drivers[i]->scheme;
        }
    }
}

static sensorhal_status take_address(sensorhal_device *device, const char *text,
                                     sensorhal_error *error)
{
    const char *rest = NULL;

    for (size_t i = 0; drivers[i] && !(rest && *rest == ':'); i++) {
        device->scheme = drivers[i]->scheme;
        rest = text_after(text, device->scheme->name);
    }
    if (!rest || *rest != ':' || !bus_carries(device->bus, device->scheme)) {
        error_set(error, SENSORHAL_E_INVALID, "\"%.64s\" is not an address on %s", text,
                  device->bus->port_text);
        advise_addresses(device->bus, error);
        if (rest && device->scheme->on_can)
            error_append(error, "; a CAN port begins with can: or slcan:");
        return SENSORHAL_E_INVALID;
    }
    if (device->scheme->parse(rest + 1, &device->address, error) != SENSORHAL_OK) {
        error_prefix(error, "\"%.64s\" is not an address: ", text);
        return SENSORHAL_E_INVALID;
    }
    device->scheme->format(device->address, device->identity.address,
                           sizeof device->identity.address);
    return SENSORHAL_OK;
}

static sensorhal_status unknown_model(const sensorhal_device *device, const char *model,
                                      sensorhal_error *error)
{
    const char *separator = "; the usual ones are ";

    error_set(error, SENSORHAL_E_NOT_FOUND, "no device at %s can be a \"%.64s\"",
              device->identity.address, model);
    for (size_t i = 0; drivers[i]; i++) {
        for (const char *const *name = drivers[i]->models; *name; name++) {
            if (device->scheme->relays ? !drivers[i]->scheme->on_can
                                       : drivers[i]->scheme == device->scheme) {
                error_append(error, "%s%s", separator, *name);
                separator = ", ";
            }
        }
    }
    return SENSORHAL_E_NOT_FOUND;
}

sensorhal_status device_assume_model(sensorhal_device *device, const struct driver *driver,
                                     const char *model, sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_E_NOT_FOUND;

    free(device->state);
    device->state = calloc(1, driver->state_size + 1);
    if (!device->state)
        return FAIL_MEMORY(error);
    pthread_mutex_lock(&device->lock);
    if (driver->describe(model, &device->identity, device->state, &device->layout)) {
        device->driver = driver;
        if (device->identity.driver[0] == '\0')
            text_copy(device->identity.driver, sizeof device->identity.driver, driver->name);
        rules_add_user_points(&device->rules, &device->layout);
        rules_apply(&device->rules, &device->layout);
        status = device->layout.out_of_memory ? FAIL_MEMORY(error) : SENSORHAL_OK;
    }
    pthread_mutex_unlock(&device->lock);
    return status;
}

static sensorhal_status take_model(sensorhal_device *device, const char *model,
                                   sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_E_NOT_FOUND;

    for (size_t i = 0; drivers[i] && status == SENSORHAL_E_NOT_FOUND; i++) {
        if (drivers[i]->scheme == device->scheme)
            status = device_assume_model(device, drivers[i], model, error);
    }
    return status == SENSORHAL_E_NOT_FOUND ? unknown_model(device, model, error) : status;
}

static void take_names(sensorhal_device *device, const struct device_setup *setup)
{
    const char *const address = device->identity.address;

    text_copy(device->name, sizeof device->name, setup->name ? setup->name : address);
    text_copy(device->title, sizeof device->title, device->name);
    if (setup->name)
        text_append(device->title, sizeof device->title, " (%s)", address);
    text_copy(device->pinned_model, sizeof device->pinned_model, device->identity.model);
    text_copy(device->pinned_serial, sizeof device->pinned_serial,
              setup->serial ? setup->serial : "");
    text_copy(device->identity.serial, sizeof device->identity.serial, device->pinned_serial);
}

sensorhal_status device_create(sensorhal_bus *bus, const struct device_setup *setup,
                               sensorhal_device **device, sensorhal_error *error)
{
    sensorhal_device *const made = calloc(1, sizeof *made);

    *device = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    pthread_mutex_init(&made->lock, NULL);
    made->bus = bus;
    made->home_baud = made->baud = bus->base_baud;
    made->poll_ms = setup->poll_ms;
    made->modbus_unit = setup->modbus_unit;
    made->has_modbus_unit = setup->has_modbus_unit;

    sensorhal_status status = take_address(made, setup->address, error);
    if (status == SENSORHAL_OK) {
        made->physical = physical_acquire(bus, made->scheme, made->address);
        status = made->physical ? SENSORHAL_OK : FAIL_MEMORY(error);
    }
    if (status == SENSORHAL_OK && setup->model)
        status = take_model(made, setup->model, error);
    if (status != SENSORHAL_OK) {
        sensorhal_device_close(made);
        return status;
    }
    take_names(made, setup);
    *device = made;
    return SENSORHAL_OK;
}

bool device_cancels_fast_baud(sensorhal_device *device)
{
    if (device->bus->fast_baud == 0 || device->scheme->change_speed)
        return false;
    device->bus->fast_baud = 0;
    return true;
}

bool device_clashes(const sensorhal_device *a, const sensorhal_device *b)
{
    const bool anyone = a->scheme->zero_is_anyone && (a->address == 0 || b->address == 0);

    return a->bus == b->bus && a->scheme == b->scheme && (anyone || a->address == b->address);
}

void sensorhal_device_close(sensorhal_device *device)
{
    if (!device)
        return;

    const bool inherited = bus_is_inherited(device->bus);
    if (!inherited)
        physical_release(device->bus, device->physical);
    if (device->owns_bus)
        sensorhal_bus_close(device->bus);
    if (inherited)
        return;
    layout_free(&device->layout);
    layout_free(&device->bare);
    rules_free(&device->rules);
    labels_free(device->label_sets);
    pthread_mutex_destroy(&device->lock);
    free(device->advice_if_locked);
    free(device->state);
    free(device);
}

const char *sensorhal_device_name(const sensorhal_device *device)
{
    return device->name;
}

sensorhal_bus *sensorhal_device_bus(const sensorhal_device *device)
{
    return device->bus;
}

int sensorhal_device_modbus_unit(const sensorhal_device *device)
{
    return device->modbus_unit;
}

bool sensorhal_device_has_modbus_unit(const sensorhal_device *device)
{
    return device->has_modbus_unit;
}

bool sensorhal_device_stop_holds(const sensorhal_device *device)
{
    return device->stop_holds;
}

void sensorhal_device_get_identity(sensorhal_device *device, sensorhal_identity *identity)
{
    pthread_mutex_lock(&device->lock);
    *identity = device->identity;
    pthread_mutex_unlock(&device->lock);
}

void sensorhal_device_set_poll_ms(sensorhal_device *device, uint32_t period_ms)
{
    pthread_mutex_lock(&device->lock);
    device->poll_ms = period_ms;
    pthread_mutex_unlock(&device->lock);
}

uint32_t sensorhal_device_poll_ms(sensorhal_device *device)
{
    pthread_mutex_lock(&device->lock);

    const uint32_t period_ms = device->poll_ms;
    pthread_mutex_unlock(&device->lock);
    return period_ms;
}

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

int64_t device_restart_ns(sensorhal_device *device)
{
    pthread_mutex_lock(&device->lock);

    const int64_t restart_ns = device->driver->restart_ns;
    pthread_mutex_unlock(&device->lock);
    return restart_ns;
}
