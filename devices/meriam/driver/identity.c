/* What a module and its sensors tell of themselves, for programs and in words. */
#include "devices/meriam/driver/identity.h"

#include "devices/meriam/driver/units.h"
#include "devices/meriam/procedures/session.h"
#include "lib/base/text.h"

#include <string.h>

sensorhal_status sensorhal_msp_read_summary(sensorhal_device *device,
                                            sensorhal_msp_summary *summary, sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_READ, error);

    /* Verifying the module is reading its summary. */
    const sensorhal_status status = meriam_session_begin(&session, NULL, 0);
    if (status != SENSORHAL_OK)
        return status;
    *summary = session.state->summary;
    return session_end(&session.base, SENSORHAL_OK);
}

static sensorhal_status name_unit(struct turn *turn, enum msp_unit_mode mode,
                                  const struct meriam_channel *channel, uint8_t index, char *name)
{
    struct msp_unit unit;
    const sensorhal_status status = meriam_unit(turn, mode, channel, index, &unit);

    text_copy(name, SENSORHAL_UNIT_SIZE, status == SENSORHAL_OK ? unit.name : "");
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

static sensorhal_status read_sensor(struct turn *turn, const struct meriam_channel *channel,
                                    sensorhal_msp_sensor *sensor)
{
    struct msp_sensor told;
    sensorhal_status status = msp_read_sensor(turn, channel->bit, &told);

    if (status != SENSORHAL_OK)
        return status;
    *sensor = (sensorhal_msp_sensor){
        .lower_limit = told.lower_limit,
        .upper_limit = told.upper_limit,
        .accuracy_type = told.accuracy_type,
        .sensor_type = told.type,
    };
    memcpy(sensor->accuracy_data, told.accuracy_data, sizeof sensor->accuracy_data);
    status = name_unit(turn, MSP_UNIT_LOOK_UP, channel, told.sold_unit, sensor->unit);
    if (status != SENSORHAL_OK)
        return status;
    return name_unit(turn, MSP_UNIT_LOOK_UP, channel, told.native_unit, sensor->native_unit);
}

sensorhal_status sensorhal_msp_read_sensor(sensorhal_device *device, int channel,
                                           sensorhal_msp_sensor *sensor, sensorhal_error *error)
{
    struct meriam_session session;

    session_init(&session.base, device, PRIORITY_READ, error);
    if (channel == BOARD_CHANNEL)
        return TURN_FAIL(&session.base.turn, SENSORHAL_E_NOT_FOUND,
                         "only the sensors of channels 1 and 2 are described");

    const sensorhal_status status = meriam_session_begin(&session, &channel, 1);
    if (status != SENSORHAL_OK)
        return status;
    return session_end(&session.base, read_sensor(&session.base.turn, session.channel, sensor));
}

struct listener {
    sensorhal_detail_fn detail;
    void *user;
    const char *channel; /* Goes before each key, unless NULL. */
};

PRINTF_LIKE(3, 4)
static void tell(const struct listener *listener, const char *name, const char *format, ...)
{
    char key[2 * SENSORHAL_NAME_SIZE];
    char text[128];
    va_list arguments;

    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    text_format(key, sizeof key, "%s%s%s", listener->channel ? listener->channel : "",
                listener->channel ? "." : "", name);
    if (*text != '\0')
        listener->detail(key, text, listener->user);
}

static void tell_summary(const struct listener *listener, const struct meriam_state *state)
{
    static const char *const classes[] = {"measurement", "communication", "repository"};
    static const char *const codes[] = {"boot code", "code in RAM", "firmware"};
    const sensorhal_msp_summary *const is = &state->summary;

    tell(listener, "stack_serial", "%s", is->stack_serial);
    tell(listener, "class", "%u (%s)", is->module_class,
         is->module_class < COUNT_OF(classes) ? classes[is->module_class] : "unknown");
    tell(listener, "type", "%u (%s)", is->module_type, state->model->name);
    tell(listener, "running", "%u (%s)", is->running,
         is->running < COUNT_OF(codes) ? codes[is->running] : "unknown");
    tell(listener, "memory_map", "%u", is->memory_map_revision);
    tell(listener, "network_address", "0x%02x", is->network_address);
    tell(listener, "bridge_address", "0x%02x", is->bridge_address);
    tell(listener, "module_address", "0x%02x", is->module_address);
}

static sensorhal_status tell_sensor(struct turn *turn, const struct listener *listener,
                                    const struct meriam_channel *channel)
{
    sensorhal_msp_sensor sensor;
    char low[SENSORHAL_NUMBER_SIZE];
    char high[SENSORHAL_NUMBER_SIZE];
    char data[3 * sizeof sensor.accuracy_data] = "";
    const sensorhal_status status = read_sensor(turn, channel, &sensor);

    if (status != SENSORHAL_OK)
        return turn_refused(turn, status) ? SENSORHAL_OK : status;
    for (size_t i = 0; i < sizeof sensor.accuracy_data; i++)
        text_append(data, sizeof data, i == 0 ? "%02X" : " %02X", sensor.accuracy_data[i]);
    tell(listener, "sensor_type", "%d", (int)sensor.sensor_type);
    tell(listener, "range", "%s to %s %s", sensorhal_number_format(sensor.lower_limit, 0, low),
         sensorhal_number_format(sensor.upper_limit, 0, high),
         *sensor.unit ? sensor.unit : "in an unknown unit");
    tell(listener, "native_unit", "%s", sensor.native_unit);
    tell(listener, "accuracy_type", "%d", (int)sensor.accuracy_type);
    tell(listener, "accuracy_data", "%s", data);
    return SENSORHAL_OK;
}

sensorhal_status meriam_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                                void *user)
{
    const struct meriam_state *const state = opaque;
    struct listener listener = {detail, user, NULL};
    sensorhal_status status = SENSORHAL_OK;

    tell_summary(&listener, state);
    for (int number = 0; number < MERIAM_CHANNELS && status == SENSORHAL_OK; number++) {
        const struct meriam_channel *const channel = &state->model->channels[number];
        char unit[SENSORHAL_UNIT_SIZE];

        if (!state->sensors[number].present)
            continue;
        listener.channel = channel->name;
        status = name_unit(turn, MSP_UNIT_GET, channel, 0, unit);
        tell(&listener, "instrument_unit", "%s", unit);
        if (status == SENSORHAL_OK && number != BOARD_CHANNEL)
            status = tell_sensor(turn, &listener, channel);
    }
    return status;
}
