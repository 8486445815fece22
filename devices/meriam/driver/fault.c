/* A module keeps no error number, so its present error is whatever spoils its readings. */
#include "devices/meriam/driver/fault.h"

#include "devices/meriam/driver/measure.h"
#include "devices/meriam/driver/meriam.h"
#include "devices/meriam/driver/units.h"
#include "lib/base/text.h"

static sensorhal_status explain(struct turn *turn, const struct meriam_model *model, int number,
                                int32_t code, char *text, size_t size)
{
    const char *words = code == MSP_GOOD ? NULL : sensorhal_msp_code_text(code);

    if (meriam_quality(code) != SENSORHAL_BAD) {
        struct meriam_conversion conversion;
        const sensorhal_status status = meriam_read_conversion(turn, model, number, &conversion);

        if (status != SENSORHAL_OK)
            return status;
        if (!conversion.known)
            words = "the instrument is set to a unit that cannot be converted";
        else if (conversion.assumed && !words)
            words = "the module does not name its unit, so °C is assumed";
    }
    if (words)
        text_append(text, size, "%s%s: %s", *text ? "; " : "", model->channels[number].name, words);
    return SENSORHAL_OK;
}

sensorhal_status meriam_fault(struct turn *turn, void *opaque, char *text, size_t size)
{
    struct meriam_state *const state = opaque;
    struct harvest harvest = {0};

    if (state->summary.running == SENSORHAL_MSP_RUNNING_BOOT) {
        text_copy(text, size, "it is running its boot code, and not its firmware; try a reset");
        return SENSORHAL_OK;
    }
    for (int number = 0; number < MERIAM_CHANNELS; number++)
        harvest.wanted[number] = state->sensors[number].present;

    sensorhal_status status = meriam_measure(turn, state, SENSORHAL_MSP_PLAIN, &harvest);
    for (int number = 0; number < MERIAM_CHANNELS && status == SENSORHAL_OK; number++) {
        if (harvest.wanted[number])
            status = explain(turn, state->model, number, harvest.measurements[number].status, text,
                             size);
    }
    return status;
}
