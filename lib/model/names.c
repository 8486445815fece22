/* The words for the model's enumerations. */
#include "config.h"
#include "lib/base/text.h"

#define NAME_OF(names, index, otherwise) \
    ((size_t)(index) < COUNT_OF(names) ? (names)[index] : (otherwise))

static const char *const action_names[] = {
    [SENSORHAL_STOP] = "stop",
    [SENSORHAL_RESET] = "reset",
    [SENSORHAL_SAVE] = "save",
    [SENSORHAL_ZERO] = "zero",
    [SENSORHAL_RESET_PEAKS] = "reset-peaks",
};

const char *sensorhal_version(void)
{
    return PACKAGE_VERSION;
}

const char *sensorhal_status_name(sensorhal_status status)
{
    static const char *const names[] = {
        [SENSORHAL_OK] = "done",
        [SENSORHAL_E_INVALID] = "invalid",
        [SENSORHAL_E_RIG] = "wrong rig file",
        [SENSORHAL_E_NOT_FOUND] = "not found",
        [SENSORHAL_E_AMBIGUOUS] = "several devices",
        [SENSORHAL_E_READ_ONLY] = "read-only",
        [SENSORHAL_E_RANGE] = "out of range",
        [SENSORHAL_E_REFUSED] = "refused",
        [SENSORHAL_E_UNSUPPORTED] = "unsupported",
        [SENSORHAL_E_BUSY] = "busy",
        [SENSORHAL_E_NO_ANSWER] = "no answer",
        [SENSORHAL_E_UNCONFIRMED] = "outcome unknown",
        [SENSORHAL_E_PROTOCOL] = "malformed answer",
        [SENSORHAL_E_PORT] = "port unusable",
        [SENSORHAL_E_LOCKED] = "port in use",
        [SENSORHAL_E_MISMATCH] = "another device",
        [SENSORHAL_E_TIMEOUT] = "timed out",
        [SENSORHAL_E_CANCELLED] = "cancelled",
        [SENSORHAL_E_QUALITY] = "bad quality",
        [SENSORHAL_E_SYSTEM] = "system error",
    };

    return NAME_OF(names, status, "unknown");
}

const char *sensorhal_quality_name(sensorhal_quality quality)
{
    static const char *const names[] = {"absent", "good", "uncertain", "bad", "offline"};

    return NAME_OF(names, quality, "unknown");
}

const char *sensorhal_link_name(sensorhal_link link)
{
    static const char *const names[] = {"waiting", "online", "offline", "mismatch"};

    return NAME_OF(names, link, "unknown");
}

const char *sensorhal_action_name(sensorhal_action action)
{
    return NAME_OF(action_names, action, NULL);
}

sensorhal_status sensorhal_action_find(const char *name, sensorhal_action *action,
                                       sensorhal_error *error)
{
    for (size_t i = SENSORHAL_STOP; i < COUNT_OF(action_names); i++) {
        if (text_same(name, action_names[i])) {
            *action = (sensorhal_action)i;
            return SENSORHAL_OK;
        }
    }
    error_set(error, SENSORHAL_E_NOT_FOUND, "no action \"%s\"; the actions are", name);
    for (size_t i = SENSORHAL_STOP; i < COUNT_OF(action_names); i++)
        error_append(error, "%s %s", i == SENSORHAL_STOP ? "" : ",", action_names[i]);
    return SENSORHAL_E_NOT_FOUND;
}
