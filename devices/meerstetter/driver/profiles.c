/* Ending the profiles that a device runs. */
#include "devices/meerstetter/driver/profiles.h"

#include "devices/meerstetter/driver/numbering.h"

static sensorhal_status read_profile(struct turn *turn, const struct mecom_entry *entry,
                                     uint8_t instance, bool *runs)
{
    int32_t state = 0;
    const sensorhal_status status = interface_read_integer(turn, entry->id, instance, &state);

    *runs = status == SENSORHAL_OK && state == label_find(entry->labels, "running");
    return mecom_lacks(turn, status) ? SENSORHAL_OK : status;
}

static sensorhal_status end_profile(struct turn *turn, const struct mecom_family *family,
                                    uint8_t instance)
{
    const struct mecom_entry *const entry = catalog_any(family->tables, "table_status");
    int64_t since_ns = 0;
    bool runs = false;
    sensorhal_status status = read_profile(turn, entry, instance, &runs);

    if (!runs)
        return status;
    status =
        interface_write(turn, mecom_named(family, "table_stop", instance), 1, EFFECT_REPEATABLE);
    if (status != SENSORHAL_OK)
        return status;
    do
        status = read_profile(turn, entry, instance, &runs);
    while (runs && turn_outwait_busy(turn, &since_ns));
    return runs ? TURN_FAIL(turn, SENSORHAL_E_UNCONFIRMED, "a profile is still running") : status;
}

sensorhal_status mecom_end_profiles(struct turn *turn, const struct mecom_family *family,
                                    sensorhal_error *failure)
{
    if (!catalog_any(family->tables, "table_stop"))
        return SENSORHAL_OK;
    for (size_t i = 0; i < family->channel_count; i++) {
        const struct mecom_channel *const channel = &family->channels[i];
        const sensorhal_status status = channel->number == BOARD_CHANNEL
                                            ? SENSORHAL_OK
                                            : end_profile(turn, family, channel->instance);

        if (status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_MISMATCH)
            return status;
        if (status != SENSORHAL_OK && failure->status == SENSORHAL_OK) {
            error_append(turn->error, " (ending the profile of %s)", channel->name);
            *failure = *turn->error;
        }
    }
    return SENSORHAL_OK;
}
