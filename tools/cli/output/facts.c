/* All that a device tells of itself, as the object that "info --json" prints. */
#include "tools/cli/output/facts.h"

#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"

enum { LABEL_MAX = 255 };

/* What a device merely lacks or refuses is left out. Any other failure spoils the whole. */
static bool is_fatal(sensorhal_status status)
{
    return exit_status_of(status) >= EXIT_NO_ANSWER || status == SENSORHAL_E_BUSY ||
           status == SENSORHAL_E_SYSTEM;
}

static void add_detail(const char *key, const char *text, void *details)
{
    json_object_set_new(details, key, to_json_text(text));
}

json_t *facts_of_labels(sensorhal_device *device, sensorhal_point point)
{
    json_t *const labels = json_object();

    for (int value = 0; value <= LABEL_MAX; value++) {
        const char *const label = sensorhal_device_label(device, point, value);

        if (label)
            json_object_set_new(labels, label, json_integer(value));
    }
    return labels;
}

static json_t *list_channels(sensorhal_device *device)
{
    json_t *const channels = json_array();

    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        char name[SENSORHAL_NAME_SIZE];

        if (!sensorhal_device_channel_name(device, channel, name))
            continue;

        json_t *const actions = json_array();
        for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++) {
            if (sensorhal_device_has_action(device, channel, action))
                json_array_append_new(actions, json_string(sensorhal_action_name(action)));
        }
        json_array_append_new(channels, json_pack("{s:s, s:i, s:o}", "channel", name, "number",
                                                  channel, "actions", actions));
    }
    return channels;
}

/* A point with a caveat also gets a detail. */
static bool list_points(sensorhal_device *device, json_t *list, json_t *details,
                        sensorhal_error *error)
{
    sensorhal_point points[SENSORHAL_POINTS];
    const size_t count = sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS);

    for (size_t i = 0; i < count; i++) {
        const bool setpoint = SENSORHAL_IS_SETPOINT(points[i]);
        char caveat[SENSORHAL_CAVEAT_SIZE];
        sensorhal_point_info info;

        if (!sensorhal_device_point_info(device, points[i], &info))
            continue;
        if (is_fatal(sensorhal_device_read_caveat(device, points[i], caveat, error)))
            return false;
        if (caveat[0] != '\0')
            add_detail(info.name, caveat, details);
        if (setpoint) {
            double minimum;
            double maximum;
            const sensorhal_status status =
                sensorhal_device_read_limits(device, points[i], &minimum, &maximum, error);

            if (is_fatal(status))
                return false;
            info.minimum = status == SENSORHAL_OK ? minimum : info.minimum;
            info.maximum = status == SENSORHAL_OK ? maximum : info.maximum;
        }
        json_array_append_new(list, json_pack("{s:s, s:s, s:s, s:o, s:o, s:o}", "point", info.name,
                                              "kind", setpoint ? "setpoint" : "measurement", "unit",
                                              info.unit, "min", to_json_number(info.minimum), "max",
                                              to_json_number(info.maximum), "values",
                                              facts_of_labels(device, points[i])));
    }
    return true;
}

static json_t *identify(sensorhal_device *device)
{
    const sensorhal_bus *const bus = sensorhal_device_bus(device);
    const uint32_t baud = sensorhal_bus_baud(bus);
    sensorhal_identity is;

    sensorhal_device_get_identity(device, &is);
    return json_pack("{s:o, s:o, s:o, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s}", "device",
                     to_json_text(sensorhal_device_name(device)), "port",
                     to_json_text(sensorhal_bus_port(bus)), "baud",
                     baud ? json_integer(baud) : json_null(), "address", is.address, "driver",
                     is.driver, "model", is.model, "serial", is.serial, "firmware", is.firmware,
                     "hardware", is.hardware, "vendor", is.vendor, "description", is.description);
}

int facts_read(sensorhal_device *device, json_t **facts)
{
    json_t *const details = json_object();
    json_t *const points = json_array();
    sensorhal_error error;
    char fault[512];
    int status = EXIT_DONE;

    const sensorhal_status asked = sensorhal_device_read_fault(device, fault, sizeof fault, &error);
    if (is_fatal(asked) ||
        is_fatal(sensorhal_device_read_details(device, add_detail, details, &error)) ||
        !list_points(device, points, details, &error))
        status = report_error(&error);

    json_t *const rest = json_pack("{s:o, s:o, s:o, s:o}", "error",
                                   to_json_text(asked == SENSORHAL_OK ? fault : NULL), "details",
                                   details, "channels", list_channels(device), "points", points);
    *facts = status == EXIT_DONE ? identify(device) : NULL;
    if (status == EXIT_DONE && json_object_update(*facts, rest) != 0) {
        json_decref(*facts);
        status = report_out_of_memory();
    }
    json_decref(rest);
    return status;
}
