/* One call with an open device. No other file in this folder looks inside a device or a bus. */
#include "devices/meerstetter/parameters/session.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"

#include <string.h>

#define DOWNLOAD_TIMEOUT_NS SECONDS(1)

void errand_init(struct errand *errand, sensorhal_device *device, enum priority priority,
                 sensorhal_error *error)
{
    *errand = (struct errand){.device = device};
    device_turn(device, &errand->turn, priority, error);
}

void errand_init_after(struct errand *errand, const struct errand *before)
{
    errand_init(errand, before->device, PRIORITY_WRITE, NULL);
    errand->family = before->family;
    errand->identity = before->identity;
}

static sensorhal_status recognise(struct errand *errand)
{
    const struct mecom_state *const state = device_state(errand->device);
    sensorhal_identity identity;

    sensorhal_device_get_identity(errand->device, &identity);
    if (errand->family && strcmp(identity.serial, errand->identity.serial) != 0)
        return ERRAND_FAIL(errand, SENSORHAL_E_MISMATCH, "serial %s has taken the place of %s",
                           identity.serial, errand->identity.serial);
    errand->family = state->family;
    errand->edition = state->edition;
    errand->identity = identity;
    errand->autosaves = state->autosaves;
    return SENSORHAL_OK;
}

static sensorhal_status begin(struct errand *errand, bool with_proof)
{
    const struct scheme *const scheme = device_scheme(errand->device);

    if (scheme != &mecom_scheme)
        return ERRAND_FAIL(errand, SENSORHAL_E_UNSUPPORTED, "%s",
                           scheme->relays ? "a gateway does not pass MeCom commands on; stop it, "
                                            "and use the device's own port"
                                          : "this is not a MeCom device");

    sensorhal_status status = with_proof ? device_begin(errand->device, &errand->turn)
                                         : device_resume(errand->device, &errand->turn);
    if (status != SENSORHAL_OK)
        return status;
    status = recognise(errand);
    return status == SENSORHAL_OK ? status : device_end(errand->device, &errand->turn, status);
}

sensorhal_status errand_step(struct errand *errand, step_fn *step, void *context)
{
    const sensorhal_status status = begin(errand, true);

    if (status != SENSORHAL_OK)
        return status;
    return device_end(errand->device, &errand->turn, step ? step(errand, context) : SENSORHAL_OK);
}

sensorhal_status errand_download_step(struct errand *errand, step_fn *step, void *context)
{
    sensorhal_status status = begin(errand, false);

    if (status != SENSORHAL_OK)
        return status;
    errand->turn.least_timeout_ns = DOWNLOAD_TIMEOUT_NS;
    status = step(errand, context);
    errand->turn.least_timeout_ns = 0;
    return device_end(errand->device, &errand->turn, status);
}

void errand_progress(const struct errand *errand, const char *step, double done)
{
    if (errand->progress)
        errand->progress(step, done, errand->user);
}

uint32_t errand_baud(const struct errand *errand)
{
    return errand->device->baud;
}

uint32_t errand_fast_baud(const struct errand *errand)
{
    return errand->turn.bus->fast_baud;
}

void errand_assume_baud(struct errand *errand, uint32_t baud)
{
    if (turn_take(&errand->turn) != SENSORHAL_OK)
        return;
    errand->device->baud = baud;
    device_forget(errand->device);
    turn_release(&errand->turn);
}

static const struct mecom_slot *slot_of(const struct errand *errand, sensorhal_point point,
                                        uint16_t id, uint8_t instance)
{
    const struct mecom_state *const state = device_state(errand->device);
    const struct mecom_slot *const slot = &state->slots[point];

    return slot->kind != SLOT_ABSENT && slot->parameter.id == id &&
                   slot->parameter.instance == instance
               ? slot
               : NULL;
}

/* A point's limits count only where the user has set some: a parameter may do more than a point. */
static sensorhal_status check_point(struct errand *errand, sensorhal_point number,
                                    const struct mecom_slot *slot, double value)
{
    const struct point *const point = layout_point(&errand->device->layout, number);
    char texts[3][SENSORHAL_NUMBER_SIZE];

    if (!point || !rules_find(&errand->device->rules, RULE_LIMITS, point->name) ||
        (mecom_slot_value(slot, value, &value) && range_holds(point->limits, value)))
        return SENSORHAL_OK;
    return FAIL(errand->turn.error, SENSORHAL_E_RANGE,
                "%s is outside the limits that are set for %s, %s to %s%s%s",
                sensorhal_number_format(value, 0, texts[0]), point->name,
                sensorhal_number_format(point->limits.minimum, 0, texts[1]),
                sensorhal_number_format(point->limits.maximum, 0, texts[2]),
                point->unit[0] != '\0' ? " " : "", point->unit);
}

sensorhal_status errand_check_points(struct errand *errand, uint16_t id, uint8_t instance,
                                     double value)
{
    sensorhal_status status = SENSORHAL_OK;

    pthread_mutex_lock(&errand->device->lock);
    for (sensorhal_point point = 0; point < SENSORHAL_POINTS && status == SENSORHAL_OK; point++) {
        const struct mecom_slot *const slot = slot_of(errand, point, id, instance);

        if (slot)
            status = check_point(errand, point, slot, value);
    }
    pthread_mutex_unlock(&errand->device->lock);
    return status;
}

void errand_refresh_points(struct errand *errand, struct mecom_parameter parameter,
                           sensorhal_status outcome)
{
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        if (slot_of(errand, point, parameter.id, parameter.instance))
            points[count++] = point;
    }
    if (count > 0)
        device_read_back(errand->device, &errand->turn, points, count, outcome);
}

sensorhal_status errand_bus(struct turn *turn, uint32_t address, const char *peer)
{
    turn_address(turn, address, peer);
    if (!bus_carries(turn->bus, &mecom_scheme))
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "this port does not carry MeCom");

    sensorhal_status status = turn_take(turn);
    if (status != SENSORHAL_OK)
        return status;
    status = turn_connect(turn);
    if (status == SENSORHAL_OK)
        status = turn_set_baud(turn, turn->bus->base_baud);
    if (status != SENSORHAL_OK)
        turn_release(turn);
    return status;
}
