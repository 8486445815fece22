/* How a point's sample is shown, to a person and as JSON. */
#include "tools/cli/commands/shared/reading.h"

#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/table.h"

bool sample_has_value(const sensorhal_sample *sample)
{
    return sample->quality == SENSORHAL_GOOD || sample->quality == SENSORHAL_UNCERTAIN;
}

const char *reading_text(const struct chosen_point *point, char text[SENSORHAL_NUMBER_SIZE])
{
    const sensorhal_sample *const sample = &point->sample;

    if (!sample_has_value(sample))
        return "-";

    const char *const label = sensorhal_device_label(point->device, sample->point, sample->value);
    return label ? label : sensorhal_number_format(sample->value, sample->resolution, text);
}

int reading_report_absent(const struct chosen_point *point)
{
    return report_failure(EXIT_FAILED,
                          "%s is absent: the device lacks it, or its gateway does not have it "
                          "under \"points\" in the rig file",
                          point->name);
}

json_t *reading_json(const struct chosen_point *point)
{
    const sensorhal_sample *const sample = &point->sample;
    json_t *const value = sample_has_value(sample) ? to_json_number(sample->value) : json_null();

    return json_pack("{s:o, s:s, s:o, s:s, s:s, s:o}", "device",
                     to_json_text(sensorhal_device_name(point->device)), "point", point->info.name,
                     "value", value, "unit", point->info.unit, "quality",
                     sensorhal_quality_name((sensorhal_quality)sample->quality), "time",
                     to_json_time(sample->time_ns));
}

int readings_print(const struct chosen_point *points, size_t count, bool json)
{
    struct table table = {.layout = "lrul"};
    int status = EXIT_DONE;

    for (size_t i = 0; i < count && status == EXIT_DONE; i++) {
        const struct chosen_point *const point = &points[i];
        const sensorhal_quality quality = (sensorhal_quality)point->sample.quality;
        char text[SENSORHAL_NUMBER_SIZE];

        if (json)
            status = jsonl_print(reading_json(point));
        else
            table_row(&table, (const char *[]){
                                  point->name,
                                  reading_text(point, text),
                                  point->info.unit,
                                  quality == SENSORHAL_GOOD ? "" : sensorhal_quality_name(quality),
                              });
    }
    return json ? status : table_print(&table, stdout);
}
