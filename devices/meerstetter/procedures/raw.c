/* Commands as a user spells them, for one device or for all. */
#include "devices/meerstetter/procedures/raw.h"

#include "devices/meerstetter/parameters/session.h"
#include "lib/base/text.h"
#include "protocols/mecom/forward.h"

#include <string.h>

_Static_assert(SENSORHAL_MECOM_ANSWER_SIZE > 2 * MECOM_PAYLOAD_MAX, "any answer fits as UTF-8");

struct raw {
    const char *payload;
    char answer[SENSORHAL_MECOM_ANSWER_SIZE];
};

sensorhal_status raw_check(const char *text, size_t most, sensorhal_error *error)
{
    const size_t length = strlen(text);

    if (length == 0 || length > most)
        return FAIL(error, SENSORHAL_E_INVALID, "a frame has room for 1 to %zu characters, not %zu",
                    most, length);
    /* A device takes either mark for the start of a new frame. */
    for (size_t i = 0; i < length; i++) {
        if (text[i] < ' ' || text[i] > '~' || text[i] == '#' || text[i] == '!')
            return FAIL(error, SENSORHAL_E_INVALID,
                        "character %zu cannot be in a frame, which takes printable ASCII but for # "
                        "and !",
                        i + 1);
    }
    return SENSORHAL_OK;
}

static bool only_reads(const char *payload)
{
    return mecom_only_reads(payload, strlen(payload));
}

static sensorhal_status send_raw(struct mecom_session *session, void *context)
{
    struct raw *const raw = context;
    struct mecom_call call = {raw->payload, strlen(raw->payload), MECOM_PAYLOAD_MAX,
                              .effect = only_reads(raw->payload) ? EFFECT_NONE : EFFECT_ONCE};
    const sensorhal_status status = mecom_call(&session->base.turn, &call);

    if (status == SENSORHAL_OK)
        text_from_device(raw->answer, sizeof raw->answer, (const uint8_t *)call.answer, call.size);
    if (call.effect != EFFECT_NONE)
        device_forget(session->base.device);
    return status;
}

sensorhal_status sensorhal_mecom_raw(sensorhal_device *device, const char *payload, char *answer,
                                     size_t size, sensorhal_error *error)
{
    struct raw raw = {.payload = payload};
    struct mecom_session session;

    mecom_session_init(&session, device, only_reads(payload) ? PRIORITY_READ : PRIORITY_WRITE,
                       error);
    session.needs_commands = "MeCom commands";

    sensorhal_status status = raw_check(payload, MECOM_PAYLOAD_MAX, error);
    if (status == SENSORHAL_OK)
        status = mecom_session_step(&session, send_raw, &raw);
    if (size > 0)
        text_copy(answer, size, raw.answer);
    if (size > 0 && strlen(raw.answer) >= size)
        return SESSION_FAIL(&session.base, SENSORHAL_E_RANGE,
                            "it has answered with more than %zu bytes", size - 1);
    return status;
}

sensorhal_status sensorhal_mecom_broadcast(sensorhal_bus *bus, const char *payload,
                                           sensorhal_error *error)
{
    struct turn turn;

    turn_init(&turn, bus, PRIORITY_WRITE, error);

    sensorhal_status status = raw_check(payload, MECOM_PAYLOAD_MAX, error);
    if (status == SENSORHAL_OK)
        status = mecom_take_bus(&turn, MECOM_ADDRESS_SILENT, "mecom:255");
    if (status != SENSORHAL_OK)
        return status;
    status = mecom_command(&turn, payload, EFFECT_ONCE);
    turn_release_broadcast(&turn);
    return status;
}
