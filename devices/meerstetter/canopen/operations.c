/*
 * What differs when a Meerstetter device is on CAN. Above all there is no "ES", and no other write
 * that would harm no node. So a stop goes only to one that has said what it is.
 */
#include "devices/meerstetter/canopen/operations.h"

#include "devices/meerstetter/canopen/objects.h"
#include "devices/meerstetter/driver/numbering.h"
#include "lib/base/text.h"
#include "protocols/canopen/client.h"
#include "protocols/canopen/codes.h"

/* CAN repeats a message until it has arrived, so each is sent once, and the next soon after. */
#define UNHEARD_PATIENCE_NS MILLISECONDS(20)

/* Each value takes a request, and so do up to three guards. */
int64_t canopen_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns)
{
    (void)address;
    (void)points;
    return byte_ns * (int64_t)((count + GUARDS_MAX - 1) * CANOPEN_EXCHANGE_BYTES);
}

/* Returns false once the node may be another. */
static bool send_unheard(struct turn *turn, const struct mecom_family *family, const char *name,
                         uint8_t instance, uint32_t value)
{
    if (!catalog_any(family->tables, name))
        return true;

    const sensorhal_status status =
        interface_write(turn, mecom_named(family, name, instance), value, EFFECT_ONCE);
    return status != SENSORHAL_E_MISMATCH && status != SENSORHAL_E_PORT;
}

static void send_all_unheard(struct turn *turn, const struct mecom_family *family)
{
    const struct mecom_channel *const end = family->channels + family->channel_count;
    bool is_same = true;

    for (const struct mecom_channel *channel = family->channels; is_same && channel < end;
         channel++) {
        if (channel->number == LASER_CHANNEL)
            is_same = send_unheard(turn, family, "laser_enable", channel->instance, ENABLE_OFF);
        else if (channel->number != BOARD_CHANNEL)
            is_same = send_unheard(turn, family, "table_stop", channel->instance, 1) &&
                      send_unheard(turn, family, "tec_enable", channel->instance, ENABLE_OFF);
    }
}

/* Any node that had taken its place would have sent a boot-up. */
static sensorhal_status stop_in_doubt(struct turn *turn, const struct mecom_family *family)
{
    const struct canopen_node *const node = canopen_known(turn);
    const int64_t patience_ns = turn->first_patience_ns;
    const enum trust trust = turn->trust;

    if (node && dictionary_of(node) == family->dictionary) {
        turn->first_patience_ns = UNHEARD_PATIENCE_NS;
        turn->trust = trust == TRUST_SHARED ? trust : TRUST_UNVERIFIED;
        send_all_unheard(turn, family);
        turn->first_patience_ns = patience_ns;
        turn->trust = trust;
    }
    if (permit_was_used(turn->permit))
        return TURN_FAIL(turn, SENSORHAL_E_UNCONFIRMED,
                         "the stop was sent, but the device does not show it");
    return FAIL(turn->error, SENSORHAL_E_UNSUPPORTED,
                "on CAN a stop goes only to a device whose family is known, since one family's "
                "enable is another's mode");
}

/* Even to a device that has answered, nothing is sent before it is known to be alone. */
sensorhal_status canopen_act(struct turn *turn, void *state, int channel, sensorhal_action action)
{
    if (action != SENSORHAL_STOP)
        return mecom_act(turn, state, channel, action);
    return turn->trust == TRUST_VERIFIED
               ? SENSORHAL_OK
               : stop_in_doubt(turn, ((const struct mecom_state *)state)->family);
}

/* Returns whether a failure may have kept a write back, and is no sign of another device. */
static bool is_mere_doubt(const struct turn *turn, sensorhal_status status)
{
    return status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_UNCONFIRMED ||
           status == SENSORHAL_E_BUSY || status == SENSORHAL_E_PROTOCOL ||
           (status == SENSORHAL_E_REFUSED && turn_refused(turn, status));
}

/* Each write follows a read, and no "ES" has gone before them. */
sensorhal_status canopen_finish_stop(struct turn *turn, void *state)
{
    const sensorhal_status status = mecom_finish_stop(turn, state);

    if (is_mere_doubt(turn, status)) {
        const sensorhal_error doubt = *turn->error;

        turn->heard = false;
        stop_in_doubt(turn, ((const struct mecom_state *)state)->family);
        *turn->error = doubt;
    }
    return status;
}

/* The node keeps a history of them, with the newest first. */
static sensorhal_status read_emergency(struct turn *turn, struct emergency *emergency, bool *any)
{
    uint32_t count = 0;
    uint32_t entry = 0;
    sensorhal_status status =
        canopen_upload(turn, (struct canopen_object){INDEX_ERROR_HISTORY, 0}, 1, &count);

    if (status == SENSORHAL_OK && count > 0)
        status = canopen_upload(turn, (struct canopen_object){INDEX_ERROR_HISTORY, 1}, sizeof entry,
                                &entry);
    *emergency = (struct emergency){.code = (uint16_t)entry};
    *any = status == SENSORHAL_OK && emergency->code != EMERGENCY_NONE;
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

static void tell_of_objects(const struct turn *turn, const struct mecom_state *state,
                            sensorhal_detail_fn detail, void *user)
{
    const unsigned seen_since = state->family->dictionary->seen_since;
    char text[SENSORHAL_CAVEAT_SIZE];

    text_format(text, sizeof text,
                "taken to be those of firmware %u.%02u, the oldest that we have a source for",
                seen_since / 100, seen_since % 100);
    if (interface_facts(turn).unestablished)
        detail("objects", UNESTABLISHED, user);
    else if (state->edition.version < seen_since)
        detail("objects", text, user);
}

sensorhal_status canopen_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                                 void *user)
{
    const struct mecom_state *const state = opaque;
    const struct emergencies *const heard = &canopen_known(turn)->emergencies;
    struct emergency emergency = heard->latest;
    bool any = heard->any;
    char text[160];
    sensorhal_status status = mecom_details(turn, opaque, detail, user);

    tell_of_objects(turn, state, detail, user);
    if (status == SENSORHAL_OK && !any)
        status = read_emergency(turn, &emergency, &any);
    if (status == SENSORHAL_OK && any) {
        emergency_describe(&emergency, &state->family->dictionary->product, text, sizeof text);
        detail("last emergency", text, user);
    }
    return status;
}
