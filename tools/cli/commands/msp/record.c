/* The record of a field recalibration. */
#include "tools/cli/commands/msp/record.h"

#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/json.h"

#include <math.h>

static json_t *observation_json(const struct observation *seen)
{
    if (isnan(seen->applied))
        return json_null();
    return json_pack("{s:o, s:o, s:o, s:s}", "applied", to_json_number(seen->applied), "reading",
                     to_json_number(seen->reading.value), "error",
                     to_json_number(seen->reading.value - (float)seen->applied), "quality",
                     sensorhal_quality_name((sensorhal_quality)seen->reading.quality));
}

static int print_json(const struct instrument *instrument, const struct record *record)
{
    json_t *const points = json_array();
    sensorhal_identity identity;

    sensorhal_device_get_identity(instrument->device, &identity);
    for (size_t i = 0; i < record->count; i++) {
        const struct record_point *const point = &record->points[i];

        json_array_append_new(points, json_pack("{s:i, s:o, s:o, s:o}", "number", (int)i + 1,
                                                "apply", to_json_number(point->asked), "before",
                                                observation_json(&point->before), "after",
                                                observation_json(&point->after)));
    }
    return instrument_print(
        instrument, 0,
        json_pack("{s:s, s:s, s:o, s:s, s:b, s:b, s:o}", "model", identity.model, "serial",
                  identity.serial, "time", to_json_time(record->time_ns), "unit", record->unit,
                  "enabled_before", record->was_enabled, "enabled", true, "points", points));
}

static void add_row(struct table *table, size_t number, const char *when,
                    const struct observation *seen)
{
    const sensorhal_msp_measurement *const reading = &seen->reading;
    const int decimals = reading->precision_decimals;

    if (isnan(seen->applied))
        table_row(table, (const char *[]){NUMBER_TEXT((double)number), when, "-", "-", "-",
                                          "not checked"});
    else
        table_row(table, (const char *[]){
                             NUMBER_TEXT((double)number),
                             when,
                             NUMBER_TEXT(seen->applied),
                             DIGITS_TEXT(reading->value, decimals),
                             DIGITS_TEXT(reading->value - seen->applied, decimals),
                             reading->status == SENSORHAL_MSP_GOOD
                                 ? ""
                                 : sensorhal_msp_code_text(reading->status),
                         });
}

int record_print(const struct instrument *instrument, const struct record *record)
{
    struct table table = {.layout = "rlrrrl"};
    char time[UTC_TEXT_SIZE];

    if (instrument->call->json)
        return print_json(instrument, record);
    print_line("Field recalibration of %s on %s", instrument->names[0], instrument->title);
    print_line("Stored at %s, and switched on (it was %s).", utc_text(record->time_ns, time),
               record->was_enabled ? "on" : "off");
    print_line("Values are in %s.", record->unit);
    table_row(&table, (const char *[]){"POINT", "WHEN", "APPLIED", "READING", "ERROR", ""});
    for (size_t i = 0; i < record->count; i++)
        add_row(&table, i + 1, "before", &record->points[i].before);
    for (size_t i = 0; i < record->count; i++)
        add_row(&table, i + 1, "after", &record->points[i].after);
    return table_print(&table, stdout);
}
