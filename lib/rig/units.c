/* Who has which Modbus unit. */
#include "lib/rig/units.h"

#include <sensorhal/map.h>
#include <sensorhal/table.h>

static sensorhal_status place_gateway(sensorhal_rig *rig, const struct section *at_0,
                                      const struct section *at_255, sensorhal_error *error)
{
    sensorhal_error warning;

    rig->gateway_unit = at_255 ? SENSORHAL_MAP_OTHER_GATEWAY_UNIT : SENSORHAL_MAP_GATEWAY_UNIT;
    if (!at_255)
        return SENSORHAL_OK;
    if (at_0)
        return MISTAKE(&rig->document, section_entry(at_255, "unit")->line, error,
                       "[%s %s] has unit 0, and the gateway's own registers need one of the units "
                       "0 and 255; give up one of the two",
                       section_kind_name(at_0->kind), at_0->name);
    error_set(&warning, SENSORHAL_E_RIG,
              "255 leaves the gateway's own registers at unit 0 alone, and the modbus:// port of "
              "sensorhal 0.1.0 looks for them only at 255; upgrade such clients");
    return warnings_add(&rig->warnings, &rig->document, section_entry(at_255, "unit"), &warning,
                        error);
}

sensorhal_status rig_share_out_units(sensorhal_rig *rig, sensorhal_error *error)
{
    const struct section *owners[UINT8_MAX + 1] = {0};

    for (size_t i = 0; i < rig->document.count; i++) {
        const struct section *const section = &rig->document.sections[i];
        const struct entry *const unit = section_entry(section, "unit");

        if (!unit)
            continue;

        const struct section *const owner = owners[unit->number];
        if (owner)
            return MISTAKE(&rig->document, unit->line, error,
                           "[%s %s] already has unit %s; each %s needs its own",
                           section_kind_name(owner->kind), owner->name, unit->value,
                           section_kind_name(section->kind));
        owners[unit->number] = section;
    }
    return place_gateway(rig, owners[SENSORHAL_MAP_OTHER_GATEWAY_UNIT],
                         owners[SENSORHAL_MAP_GATEWAY_UNIT], error);
}

int sensorhal_rig_gateway_unit(const sensorhal_rig *rig)
{
    return rig->gateway_unit;
}
