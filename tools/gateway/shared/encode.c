/* The JSON that HTTP and MQTT have in common. */
#include "tools/gateway/shared/encode.h"

#include <math.h>

json_t *encode_text(const char *text)
{
    return to_json_text(*text ? text : NULL);
}

json_t *encode_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}

json_t *encode_join(json_t *object, json_t *more)
{
    const bool joined = json_object_update(object, more) == 0;

    json_decref(more);
    if (!joined)
        json_decref(object);
    return joined ? object : NULL;
}

json_t *encode_sample(const struct seen_device *device, const struct seen_point *point)
{
    const sensorhal_sample *const sample = &point->sample;

    /* clang-format off */
    return json_pack("{s:s, s:s, s:o, s:s, s:s, s:o}",
                     "device", device->name,
                     "point", point->info.name,
                     "value", to_json_number(seen_point_has_value(point) ? sample->value : NAN),
                     "unit", point->info.unit,
                     "quality", sensorhal_quality_name((sensorhal_quality)sample->quality),
                     "time", to_json_time(sample->time_ns));
    /* clang-format on */
}

json_t *encode_device(const struct seen_device *device)
{
    const sensorhal_identity *const identity = &device->identity;

    /* clang-format off */
    return json_pack("{s:s, s:s, s:o, s:s, s:o, s:o, s:o, s:o, s:o, s:o}",
                     "device", device->name,
                     "state", sensorhal_link_name((sensorhal_link)device->health.link),
                     "reason", encode_text(device->health.reason),
                     "bus", device->bus,
                     "address", encode_text(identity->address),
                     "unit_id", device->unit >= 0 ? json_integer(device->unit) : json_null(),
                     "driver", encode_text(identity->driver),
                     "model", encode_text(identity->model),
                     "serial", encode_text(identity->serial),
                     "firmware", encode_text(identity->firmware));
    /* clang-format on */
}
