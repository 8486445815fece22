/* What a Meerstetter device tells of its state, in words. */
#include "devices/meerstetter/driver/fault.h"

#include "devices/meerstetter/driver/family.h"

#include "lib/base/text.h"
#include "protocols/mecom/big_data.h"

/* The one number that the protocol documents explain. The rest are in each family's manual. */
enum { ERROR_EMERGENCY_STOP = 11 };

/* What the device lacks is left out. */
static sensorhal_status optional(const struct turn *turn, sensorhal_status status)
{
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

sensorhal_status mecom_fault(struct turn *turn, void *opaque, char *text, size_t size)
{
    const struct mecom_state *const state = opaque;
    int32_t number = 0;
    int32_t instance = 0;
    int32_t parameter = 0;
    char words[256] = "";
    sensorhal_status status = interface_read_integer(turn, ID_ERROR_NUMBER, 1, &number);

    *text = '\0';
    if (status != SENSORHAL_OK || number == 0)
        return mecom_lacks(turn, status) ? SENSORHAL_OK : status;
    status = optional(turn, interface_read_integer(turn, ID_ERROR_INSTANCE, 1, &instance));
    if (status == SENSORHAL_OK)
        status = optional(turn, interface_read_integer(turn, ID_ERROR_PARAMETER, 1, &parameter));
    if (status == SENSORHAL_OK)
        status = optional(turn, mecom_read_short_text(
                                    turn, (struct mecom_parameter){ID_ERROR_TEXT, 1, MECOM_LATIN1},
                                    words, sizeof words));
    if (words[0] == '\0')
        text_copy(words, sizeof words,
                  number == ERROR_EMERGENCY_STOP && state->family->channel_count > 1 &&
                          state->family->has_emergency_stop && !state->family->is_partial
                      ? "emergency stop"
                      : "see the device's manual");
    text_format(text, size, "error %d: %s", (int)number, words);
    if (instance != 0 || parameter != 0)
        text_append(text, size, " (instance %d, parameter %d)", (int)instance, (int)parameter);
    return status;
}

sensorhal_status mecom_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                               void *user)
{
    const struct mecom_state *const state = opaque;
    int32_t disabled = 0;
    const sensorhal_status status =
        state->autosaves ? interface_read_integer(turn, ID_AUTOSAVE_DISABLED, 1, &disabled)
                         : SENSORHAL_OK;
    char caveat[SENSORHAL_CAVEAT_SIZE];

    detail("identification", state->words, user);
    if (state->edition.name)
        detail("edition", state->edition.name, user);
    edition_caveat(state->family, &state->edition, caveat, sizeof caveat);
    if (caveat[0] != '\0')
        detail("tables", caveat, user);
    if (state->spare.first != 0) {
        text_format(caveat, sizeof caveat,
                    "from tec%u on, which the firmware answers for, but which are not in use",
                    state->spare.first);
        detail("hidden channels", caveat, user);
    }
    if (status == SENSORHAL_OK)
        detail("flash",
               !state->autosaves ? "written only by \"save\""
               : disabled        ? "not written, since parameter 108 is 1"
                                 : "written by the device after each change",
               user);
    return optional(turn, status);
}
