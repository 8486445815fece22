/* What a Modbus write asks of a device, and whether it may. */
#include "tools/gateway/modbus/write.h"

#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/shared/system.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { RAW_VALUES_SHOWN = 8 };

/* ---- From addresses to points ---- */

static void add_setpoint(struct order *order, int channel, unsigned slot, double value)
{
    order->points[order->count] = SENSORHAL_SETPOINT(channel, (int)slot);
    order->values[order->count++] = value;
}

static bool add_enable(struct order *order, int channel, unsigned value, struct refusal *refusal)
{
    add_setpoint(order, channel, SENSORHAL_SLOT_ENABLE, value);
    return block_has_enable_slot(channel) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "channel %d has no enable", channel);
}

static bool decode_coils(const struct request *request, struct order *order,
                         struct refusal *refusal)
{
    bool sound = blocks_check_coils(request, refusal);

    for (unsigned i = 0; sound && i < request->count; i++)
        sound = add_enable(order, request->address + (int)i, request_coil(request, i), refusal);
    return sound;
}

static bool decode_registers(const struct request *request, word_order words, struct order *order,
                             struct refusal *refusal)
{
    const unsigned offset = request->address % SENSORHAL_MAP_BLOCK_SIZE;
    const bool in_block = request->address < SENSORHAL_MAP_STATUS;

    order->channel = request->address / SENSORHAL_MAP_BLOCK_SIZE;
    if (in_block && request->count == 1 && offset == SENSORHAL_BLOCK_ENABLE)
        return add_enable(order, order->channel, request_register(request, 0), refusal);
    if (in_block && request->count == 1 && offset == SENSORHAL_BLOCK_ACTION) {
        order->action = request_register(request, 0);
        return true;
    }
    if (!in_block || offset < SENSORHAL_BLOCK_SETPOINTS ||
        offset + request->count > SENSORHAL_BLOCK_SETPOINT_QUALITIES)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                      "a write goes to a channel's setpoints at offsets 50 to 81, or to offset 98 "
                      "or 99 alone");
    if (offset % 2 != 0 || request->count % 2 != 0)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_INVALID,
                      "that is half a float; write both registers from an even address, counted "
                      "from 0, with function 16");
    for (unsigned i = 0; i < request->count; i += 2)
        add_setpoint(
            order, order->channel, (offset + i - SENSORHAL_BLOCK_SETPOINTS) / 2,
            words_get_float(request_register(request, i), request_register(request, i + 1), words));
    return true;
}

static bool decode(const struct plant *plant, const struct request *request, struct order *order,
                   struct refusal *refusal)
{
    const struct station *const station = plant_station(plant, request->unit);

    if (request_is_for_gateway(request))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                      "unit %u is the gateway itself, where nothing can be written", request->unit);
    if (!station)
        return refuse_unit(refusal, request->unit);
    order->device = station->device;
    return request_is_for_coils(request) ? decode_coils(request, order, refusal)
                                         : decode_registers(request, plant->order, order, refusal);
}

/* ---- In words, for the log ---- */

__attribute__((format(printf, 2, 3))) static void tell(struct order *order, const char *format, ...)
{
    const size_t used = strlen(order->what);
    char text[GATEWAY_WHAT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    copy_text(order->what + used, sizeof order->what - used, text);
}

static void tell_raw(struct order *order, const struct request *request)
{
    const bool coils = request_is_for_coils(request);

    tell(order, "unit %u %s %u =", request->unit, coils ? "coil" : "register", request->address);
    for (size_t i = 0; i < request->count && i < RAW_VALUES_SHOWN; i++) {
        if (coils)
            tell(order, " %d", request_coil(request, i));
        else
            tell(order, " 0x%04X", request_register(request, i));
    }
    if (request->count > RAW_VALUES_SHOWN)
        tell(order, " ...");
}

static void tell_action(struct order *order)
{
    const char *const action = sensorhal_action_name((sensorhal_action)order->action);
    char channel[SENSORHAL_NAME_SIZE];

    tell(order, "%s", sensorhal_device_name(order->device));
    if (sensorhal_device_channel_name(order->device, order->channel, channel))
        tell(order, ".%s", channel);
    else
        tell(order, " channel %d", order->channel);
    if (action)
        tell(order, " %s", action);
    else
        tell(order, " action %u", order->action);
}

static void tell_setpoints(struct order *order)
{
    char number[SENSORHAL_NUMBER_SIZE];
    sensorhal_point_info info;

    for (size_t i = 0; i < order->count; i++) {
        const sensorhal_point point = order->points[i];

        tell(order, "%s%s", i > 0 ? ", " : "", sensorhal_device_name(order->device));
        if (sensorhal_device_point_info(order->device, point, &info))
            tell(order, ".%s", info.name);
        else
            tell(order, " channel %d setpoint %d", SENSORHAL_CHANNEL_OF(point),
                 SENSORHAL_SLOT_OF(point));
        tell(order, " = %s", sensorhal_number_format(order->values[i], 0, number));
    }
}

/* ---- What is allowed ---- */

static bool has_writable_action(const struct order *order)
{
    for (unsigned action = 1; sensorhal_action_name((sensorhal_action)action); action++) {
        if (sensorhal_device_action_writable(order->device, order->channel,
                                             (sensorhal_action)action))
            return true;
    }
    return false;
}

static bool check_action(const struct order *order, struct refusal *refusal)
{
    const sensorhal_action action = (sensorhal_action)order->action;
    const char *const name = sensorhal_action_name(action);

    if (!name)
        return refuse(refusal,
                      has_writable_action(order) ? MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE
                                                 : MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS,
                      SENSORHAL_E_NOT_FOUND, "there is no action %u", order->action);
    if (!sensorhal_device_has_action(order->device, order->channel, action))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                      "channel %d does not have the action %s", order->channel, name);
    return sensorhal_device_action_writable(order->device, order->channel, action) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                  "%s is not listed under \"writable\" in the gateway's rig file", name);
}

static bool check_value(sensorhal_point point, double value, struct refusal *refusal)
{
    if (!isfinite(value))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_RANGE,
                      "a setpoint takes only finite numbers");
    /* 25.0 with its words swapped is 2.4e-41, which the device would take for 0. */
    if (fpclassify((float)value) == FP_SUBNORMAL)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_RANGE,
                      "that looks like an integer, or a float with its words swapped; check the "
                      "client's data type and word order");
    if (SENSORHAL_SLOT_OF(point) == SENSORHAL_SLOT_ENABLE &&
        block_has_enable_slot(SENSORHAL_CHANNEL_OF(point)) && value != 0 && value != 1)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_RANGE,
                      "an enable is written as 0 or 1");
    return true;
}

static bool check_setpoints(const struct order *order, struct refusal *refusal)
{
    sensorhal_point_info info;

    for (size_t i = 0; i < order->count; i++) {
        const sensorhal_point point = order->points[i];

        if (!sensorhal_device_point_info(order->device, point, &info))
            return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                          "channel %d has no setpoint in slot %d", SENSORHAL_CHANNEL_OF(point),
                          SENSORHAL_SLOT_OF(point));
        if (!(info.flags & SENSORHAL_POINT_WRITABLE))
            return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                          "%s is not listed under \"writable\" in the gateway's rig file",
                          info.name);
    }
    for (size_t i = 0; i < order->count; i++) {
        if (!check_value(order->points[i], order->values[i], refusal))
            return false;
    }
    return true;
}

bool order_make(const struct plant *plant, const char *client, struct request *request,
                struct order *order, struct refusal *refusal)
{
    *order = (struct order){0};

    const bool well_formed = request_check(request, refusal);
    const bool decoded = well_formed && decode(plant, request, order, refusal);
    if (!well_formed)
        tell(order, "unit %u function %u", request->unit, request->function);
    else if (!decoded)
        tell_raw(order, request);
    else if (order->count == 0)
        tell_action(order);
    else
        tell_setpoints(order);

    if (sensorhal_rig_access(plant->rig, client) != SENSORHAL_ACCESS_WRITE)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_READ_ONLY,
                      "%s is not listed under \"allow_write\" in the gateway's rig file", client);
    if (!decoded)
        return false;
    /* Of a device that has never answered and has no `model`, nothing is known to be wrong. */
    if (sensorhal_device_list_points(order->device, NULL, NULL, 0) == 0)
        return (order->action == SENSORHAL_STOP &&
                sensorhal_device_action_writable(order->device, order->channel, SENSORHAL_STOP)) ||
               refuse_offline(refusal, plant_station(plant, request->unit));
    return order->count == 0 ? check_action(order, refusal) : check_setpoints(order, refusal);
}

void order_get_meaning(const struct order *order, char meaning[ORDER_MEANING_SIZE])
{
    /* A stop is wanted for whatever is at that address, however it is now called. */
    const bool is_stop = order->action == SENSORHAL_STOP;
    sensorhal_identity identity;
    sensorhal_point_info info;

    sensorhal_device_get_identity(order->device, &identity);
    snprintf(meaning, ORDER_MEANING_SIZE, "%.1000s %s %s %s",
             sensorhal_bus_port(sensorhal_device_bus(order->device)), identity.address,
             is_stop ? "" : identity.model, is_stop ? "stop" : order->what);
    for (size_t i = 0; i < order->count; i++) {
        const size_t used = strlen(meaning);

        if (sensorhal_device_point_info(order->device, order->points[i], &info))
            snprintf(meaning + used, ORDER_MEANING_SIZE - used, " [%s]", info.unit);
    }
}

bool order_asks_for_stop(const struct request *request)
{
    struct request checked = *request;
    struct refusal ignored;

    return request_check(&checked, &ignored) && !request_is_for_coils(&checked) &&
           checked.address == SENSORHAL_BLOCK_ACTION && checked.count == 1 &&
           request_register(&checked, 0) == SENSORHAL_STOP;
}
