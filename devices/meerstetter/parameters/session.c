/* One call with an open device. No other procedure looks inside a device or a bus. */
#include "devices/meerstetter/parameters/session.h"

#include "devices/meerstetter/canopen/scheme.h"
#include "devices/meerstetter/driver/numbering.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/device/device.h"
#include "lib/device/samples.h"
#include "lib/device/speed.h"
#include "lib/device/write.h"

#include <string.h>

#define DOWNLOAD_TIMEOUT_NS SECONDS(1)

void mecom_session_init(struct mecom_session *session, sensorhal_device *device,
                        enum priority priority, sensorhal_error *error)
{
    *session = (struct mecom_session){0};
    session_init(&session->base, device, priority, error);
}

void mecom_session_init_after(struct mecom_session *session, const struct mecom_session *before)
{
    mecom_session_init(session, before->base.device, PRIORITY_WRITE, NULL);
    session->base.turn.must_finish = true;
    session->family = before->family;
    session->base.identity = before->base.identity;
}

static sensorhal_status begin(struct mecom_session *session, bool with_proof)
{
    const struct scheme *const scheme = device_scheme(session->base.device);

    if (scheme->on_can && session->needs_commands)
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED,
                            "CANopen has no objects for %s; use the device's serial port",
                            session->needs_commands);
    if (scheme != &mecom_scheme && scheme != &canopen_scheme)
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED, "%s",
                            scheme->relays ? "a gateway does not pass MeCom commands on; stop it, "
                                             "and use the device's own port"
                                           : "this is not a MeCom device");

    const sensorhal_status status =
        with_proof ? session_begin(&session->base) : session_resume(&session->base);
    if (status != SENSORHAL_OK)
        return status;
    if (interface_facts(&session->base.turn).unestablished)
        return session_end(&session->base,
                           SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED, UNESTABLISHED));

    const struct mecom_state *const state = device_state(session->base.device);
    session->family = state->family;
    session->edition = state->edition;
    session->autosaves = state->autosaves;
    return SENSORHAL_OK;
}

sensorhal_status mecom_session_step(struct mecom_session *session, step_fn *step, void *context)
{
    const sensorhal_status status = begin(session, true);

    if (status != SENSORHAL_OK)
        return status;
    return session_end(&session->base, step ? step(session, context) : SENSORHAL_OK);
}

sensorhal_status mecom_session_unproven_step(struct mecom_session *session, step_fn *step,
                                             void *context)
{
    const sensorhal_status status = begin(session, false);

    return status == SENSORHAL_OK ? session_end(&session->base, step(session, context)) : status;
}

sensorhal_status mecom_session_download_step(struct mecom_session *session, step_fn *step,
                                             void *context)
{
    sensorhal_status status = begin(session, false);

    if (status != SENSORHAL_OK)
        return status;
    session->base.turn.least_timeout_ns = DOWNLOAD_TIMEOUT_NS;
    status = step(session, context);
    session->base.turn.least_timeout_ns = 0;
    return session_end(&session->base, status);
}

uint32_t mecom_session_baud(const struct mecom_session *session)
{
    return session->base.device->baud;
}

uint32_t mecom_session_fast_baud(const struct mecom_session *session)
{
    const sensorhal_bus *const bus = session->base.turn.bus;

    return bus->fast_state == FAST_GIVEN_UP ? 0 : bus->fast_baud;
}

int64_t mecom_session_call_back(struct mecom_session *session, uint32_t baud)
{
    sensorhal_device *const device = session->base.device;
    struct turn *const turn = &session->base.turn;

    if (turn_take(turn) != SENSORHAL_OK)
        return 0;
    device_call_back(device, turn, device->baud, baud);

    const int64_t falls_back_ns = device->falls_back_ns;
    turn_release(turn);
    return falls_back_ns;
}

static const struct mecom_slot *slot_of(const struct mecom_session *session, sensorhal_point point,
                                        uint16_t id, uint8_t instance)
{
    const struct mecom_state *const state = device_state(session->base.device);
    const struct mecom_slot *const slot = &state->slots[point];

    return slot->kind != SLOT_ABSENT && slot->parameter.id == id &&
                   slot->parameter.instance == instance
               ? slot
               : NULL;
}

/* Only the user's limits count, since a parameter may do more than a point. Needs the lock. */
static sensorhal_status check_rule(struct mecom_session *session, const char *name,
                                   const struct mecom_slot *slot, double value)
{
    const struct rule *const rule = rules_find(&session->base.device->rules, RULE_LIMITS, name);
    char texts[3][SENSORHAL_NUMBER_SIZE];

    if (!rule || (mecom_slot_value(slot, value, &value) && range_holds(rule->limits, value)))
        return SENSORHAL_OK;
    return FAIL(session->base.turn.error, SENSORHAL_E_RANGE,
                "%s is outside the limits that are set for %s, %s to %s%s%s",
                sensorhal_number_format(value, 0, texts[0]), name,
                sensorhal_number_format(rule->limits.minimum, 0, texts[1]),
                sensorhal_number_format(rule->limits.maximum, 0, texts[2]),
                rule->unit[0] != '\0' ? " " : "", rule->unit);
}

/* A hidden channel has no points, but its limits hold: a write can bring it into use. */
static sensorhal_status check_channel(struct mecom_session *session,
                                      const struct mecom_channel *channel, uint16_t id,
                                      double value)
{
    const struct mecom_entry *const entry = catalog_by_id(&session->edition, id);

    for (const struct mecom_row *row = channel->rows;
         entry && row < channel->rows + channel->row_count; row++) {
        const struct term *const term = &terms[row->term];
        char name[POINT_NAME_SIZE];

        if (strcmp(row->parameter, entry->name) != 0)
            continue;
        text_format(name, sizeof name, "%s.%s", channel->name, term->name);
        return check_rule(session, name,
                          &(struct mecom_slot){.entry = entry, .names = term->labels}, value);
    }
    return SENSORHAL_OK;
}

sensorhal_status mecom_session_check_points(struct mecom_session *session, uint16_t id,
                                            uint8_t instance, double value)
{
    sensorhal_device *const device = session->base.device;
    const struct mecom_family *const family = session->family;
    sensorhal_status status = SENSORHAL_OK;

    pthread_mutex_lock(&device->lock);
    for (size_t i = 0; i < family->channel_count && status == SENSORHAL_OK; i++) {
        if (family->channels[i].instance == instance)
            status = check_channel(session, &family->channels[i], id, value);
    }
    for (int slot = 0; slot < SENSORHAL_SLOTS && status == SENSORHAL_OK; slot++) {
        const sensorhal_point number = SENSORHAL_SETPOINT(SENSORHAL_USER_CHANNEL, slot);
        const struct mecom_slot *const found = slot_of(session, number, id, instance);
        const struct point *const point = layout_point(&device->layout, number);

        if (found && point)
            status = check_rule(session, point->name, found, value);
    }
    pthread_mutex_unlock(&device->lock);
    return status;
}

void mecom_session_refresh_points(struct mecom_session *session, struct mecom_parameter parameter,
                                  sensorhal_status outcome)
{
    sensorhal_point points[SENSORHAL_POINTS];
    size_t count = 0;

    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        if (slot_of(session, point, parameter.id, parameter.instance) &&
            layout_point(&session->base.device->layout, point))
            points[count++] = point;
    }
    if (count > 0)
        device_read_back(session->base.device, &session->base.turn, points, count, outcome);
}

sensorhal_status mecom_take_bus(struct turn *turn, uint32_t address, const char *peer)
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
