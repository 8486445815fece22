/* What may be holding an enable or a mode that does not stay as it was written. */
#include "devices/meerstetter/driver/holder.h"

#include "devices/meerstetter/driver/family.h"
#include "lib/base/text.h"

enum { PINS_MAX = 16 };

/* A stop may be waiting behind this, so it takes two requests, and a failure only leaves it out. */
static size_t read_functions(struct turn *turn, const struct mecom_entry *entry, uint64_t *bits)
{
    struct mecom_parameter pins[PINS_MAX];
    sensorhal_error *const error = turn->error;
    sensorhal_error ignored = {0};
    struct mecom_meta meta = {0};

    for (size_t i = 0; i < PINS_MAX; i++)
        pins[i] = (struct mecom_parameter){entry->id, (uint8_t)(i + 1), MECOM_INT32};
    turn->error = &ignored;

    const bool known = interface_read_meta(turn, pins[0], &meta) == SENSORHAL_OK &&
                       meta.instances > 0 && meta.instances <= PINS_MAX &&
                       interface_read_several(turn, pins, meta.instances, bits) == SENSORHAL_OK;
    turn->error = error;
    return known ? meta.instances : 0;
}

/* Returns NULL unless the functions' names can be relied on. */
static const struct mecom_entry *find_pin_function(struct turn *turn,
                                                   const struct mecom_state *state)
{
    sensorhal_error *const error = turn->error;
    sensorhal_error ignored = {0};
    struct edition edition = state->edition;

    turn->error = &ignored;

    const sensorhal_status status = edition_settle(turn, state->family, &edition);
    const struct mecom_entry *const entry = catalog_by_name(&edition, "gpio_function");
    turn->error = error;
    return status == SENSORHAL_OK && entry && entry_labels(entry, &edition) ? entry : NULL;
}

bool mecom_name_pins(struct turn *turn, const struct mecom_state *state)
{
    const struct mecom_entry *const entry = find_pin_function(turn, state);
    uint64_t bits[PINS_MAX];
    const size_t count = entry ? read_functions(turn, entry, bits) : 0;
    bool any = false;

    for (size_t i = 0; i < count; i++) {
        const double function = mecom_to_number(MECOM_INT32, bits[i]);

        if (!entry_marks(entry->starting, function))
            continue;
        error_append(turn->error, "%s pin %zu has the function %s", any ? "," : ";", i + 1,
                     label_of(entry->labels, function));
        any = true;
    }
    return any;
}

void mecom_name_parameter_holder(struct turn *turn, const struct mecom_state *state,
                                 const struct mecom_entry *entry)
{
    const bool is_output = entry->flags & SENSORHAL_MECOM_OUTPUT;

    if (is_output && mecom_name_pins(turn, state))
        error_append(turn->error, ", and may be holding it");
    else
        error_append(
            turn->error,
            "; %sa profile, or another program on one of the device's ports may be holding it",
            is_output ? "a pin, an error, " : "");
}

void mecom_name_holder(struct turn *turn, void *opaque, sensorhal_point point)
{
    const struct mecom_state *const state = opaque;

    mecom_name_parameter_holder(turn, state,
                                catalog_by_id(&state->edition, state->slots[point].parameter.id));
}
