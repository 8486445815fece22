/* What a Modbus write asks of a device, and whether it may. */
#include "tools/gateway/modbus/write.h"

#include "tools/common/text.h"
#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/shared/system.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { RAW_VALUES_SHOWN = 8 };

/* ---- From addresses to points ---- */

static void add_setpoint(struct write *write, int channel, unsigned slot, double value)
{
    write->points[write->count] = SENSORHAL_SETPOINT(channel, (int)slot);
    write->values[write->count++] = value;
}

static bool add_enable(struct write *write, int channel, unsigned value, struct refusal *refusal)
{
    add_setpoint(write, channel, SENSORHAL_SLOT_ENABLE, value);
    return block_has_enable_slot(channel) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "channel %d has no enable", channel);
}

static bool decode_coils(const struct request *request, struct write *write,
                         struct refusal *refusal)
{
    bool sound = blocks_check_coils(request, refusal);

    for (unsigned i = 0; sound && i < request->count; i++)
        sound = add_enable(write, request->address + (int)i, request_coil(request, i), refusal);
    return sound;
}

static bool decode_registers(const struct request *request, word_order words, struct write *write,
                             struct refusal *refusal)
{
    const unsigned offset = request->address % SENSORHAL_MAP_BLOCK_SIZE;
    const bool in_block = request->address < SENSORHAL_MAP_STATUS;

    write->channel = request->address / SENSORHAL_MAP_BLOCK_SIZE;
    if (in_block && request->count == 1 && offset == SENSORHAL_BLOCK_ENABLE)
        return add_enable(write, write->channel, request_register(request, 0), refusal);
    if (in_block && request->count == 1 && offset == SENSORHAL_BLOCK_ACTION) {
        write->action = request_register(request, 0);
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
            write, write->channel, (offset + i - SENSORHAL_BLOCK_SETPOINTS) / 2,
            words_get_float(request_register(request, i), request_register(request, i + 1), words));
    return true;
}

static bool decode(const struct served_rig *served, const struct request *request,
                   struct write *write, struct refusal *refusal)
{
    const struct served_device *const entry = served_rig_unit(served, request->unit);

    if (request_is_for_gateway(request))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                      "unit %u is the gateway itself, where nothing can be written", request->unit);
    if (!entry)
        return refuse_unit(refusal, request->unit);
    write->device = entry->device;
    return request_is_for_coils(request) ? decode_coils(request, write, refusal)
                                         : decode_registers(request, served->order, write, refusal);
}

/* ---- In words, for the log ---- */

__attribute__((format(printf, 2, 3))) static void tell(struct write *write, const char *format, ...)
{
    const size_t used = strlen(write->what);
    char text[GATEWAY_WHAT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    copy_text(write->what + used, sizeof write->what - used, text);
}

static void tell_raw(struct write *write, const struct request *request)
{
    const bool coils = request_is_for_coils(request);

    tell(write, "unit %u %s %u =", request->unit, coils ? "coil" : "register", request->address);
    for (size_t i = 0; i < request->count && i < RAW_VALUES_SHOWN; i++) {
        if (coils)
            tell(write, " %d", request_coil(request, i));
        else
            tell(write, " 0x%04X", request_register(request, i));
    }
    if (request->count > RAW_VALUES_SHOWN)
        tell(write, " ...");
}

static void tell_action(struct write *write)
{
    const char *const action = sensorhal_action_name((sensorhal_action)write->action);
    char channel[SENSORHAL_NAME_SIZE];

    tell(write, "%s", sensorhal_device_name(write->device));
    if (sensorhal_device_channel_name(write->device, write->channel, channel))
        tell(write, ".%s", channel);
    else
        tell(write, " channel %d", write->channel);
    if (action)
        tell(write, " %s", action);
    else
        tell(write, " action %u", write->action);
}

static void tell_setpoints(struct write *write)
{
    char number[SENSORHAL_NUMBER_SIZE];
    sensorhal_point_info info;

    for (size_t i = 0; i < write->count; i++) {
        const sensorhal_point point = write->points[i];

        tell(write, "%s%s", i > 0 ? ", " : "", sensorhal_device_name(write->device));
        if (sensorhal_device_point_info(write->device, point, &info))
            tell(write, ".%s", info.name);
        else
            tell(write, " channel %d setpoint %d", SENSORHAL_CHANNEL_OF(point),
                 SENSORHAL_SLOT_OF(point));
        tell(write, " = %s", sensorhal_number_format(write->values[i], 0, number));
    }
}

/* ---- What is allowed ---- */

static bool has_writable_action(const struct write *write)
{
    for (unsigned action = 1; sensorhal_action_name((sensorhal_action)action); action++) {
        if (sensorhal_device_action_writable(write->device, write->channel,
                                             (sensorhal_action)action))
            return true;
    }
    return false;
}

static bool check_action(const struct write *write, struct refusal *refusal)
{
    const sensorhal_action action = (sensorhal_action)write->action;
    const char *const name = sensorhal_action_name(action);

    if (write_is_idle(write))
        return has_writable_action(write) ||
               refuse(
                   refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                   "no action of channel %d is listed under \"writable\" in the gateway's rig file",
                   write->channel);
    if (!name)
        return refuse(refusal,
                      has_writable_action(write) ? MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE
                                                 : MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS,
                      SENSORHAL_E_NOT_FOUND, "there is no action %u", write->action);
    if (!sensorhal_device_has_action(write->device, write->channel, action))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                      "channel %d does not have the action %s", write->channel, name);
    return sensorhal_device_action_writable(write->device, write->channel, action) ||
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

static bool check_setpoints(const struct write *write, struct refusal *refusal)
{
    sensorhal_point_info info;

    for (size_t i = 0; i < write->count; i++) {
        const sensorhal_point point = write->points[i];

        if (!sensorhal_device_point_info(write->device, point, &info))
            return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                          "channel %d has no setpoint in slot %d", SENSORHAL_CHANNEL_OF(point),
                          SENSORHAL_SLOT_OF(point));
        if (!(info.flags & SENSORHAL_POINT_WRITABLE))
            return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                          "%s is not listed under \"writable\" in the gateway's rig file",
                          info.name);
    }
    for (size_t i = 0; i < write->count; i++) {
        if (!check_value(write->points[i], write->values[i], refusal))
            return false;
    }
    return true;
}

bool write_make(const struct served_rig *served, const char *client, struct request *request,
                struct write *write, struct refusal *refusal)
{
    *write = (struct write){0};

    const bool well_formed = request_check(request, refusal);
    const bool decoded = well_formed && decode(served, request, write, refusal);
    if (!well_formed)
        tell(write, "unit %u function %u", request->unit, request->function);
    else if (!decoded)
        tell_raw(write, request);
    else if (write->count == 0)
        tell_action(write);
    else
        tell_setpoints(write);

    if (sensorhal_rig_access(served->rig, client) != SENSORHAL_ACCESS_WRITE)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_READ_ONLY,
                      "%s is not listed under \"allow_write\" in the gateway's rig file", client);
    if (!decoded)
        return false;
    /* Of a device that has never answered and has no `model`, nothing is known to be wrong. */
    if (sensorhal_device_list_points(write->device, NULL, NULL, 0) == 0)
        return (write_is_idle(write) && has_writable_action(write)) ||
               (write->action == SENSORHAL_STOP &&
                sensorhal_device_action_writable(write->device, write->channel, SENSORHAL_STOP)) ||
               refuse_offline(refusal, served_rig_unit(served, request->unit));
    return write->count == 0 ? check_action(write, refusal) : check_setpoints(write, refusal);
}

bool write_is_idle(const struct write *write)
{
    return write->count == 0 && write->action == 0;
}

void write_get_meaning(const struct write *write, char meaning[WRITE_MEANING_SIZE])
{
    sensorhal_identity identity;
    sensorhal_point_info info;

    sensorhal_device_get_identity(write->device, &identity);
    snprintf(meaning, WRITE_MEANING_SIZE, "%.1000s %s %s %s",
             sensorhal_bus_port(sensorhal_device_bus(write->device)), identity.address,
             identity.model, write->what);
    for (size_t i = 0; i < write->count; i++) {
        const size_t used = strlen(meaning);

        if (sensorhal_device_point_info(write->device, write->points[i], &info))
            snprintf(meaning + used, WRITE_MEANING_SIZE - used, " [%s]", info.unit);
    }
}

bool write_asks_for_stop(const struct request *request)
{
    struct request checked = *request;
    struct refusal ignored;

    return request_check(&checked, &ignored) && !request_is_for_coils(&checked) &&
           checked.address == SENSORHAL_BLOCK_ACTION && checked.count == 1 &&
           request_register(&checked, 0) == SENSORHAL_STOP;
}
