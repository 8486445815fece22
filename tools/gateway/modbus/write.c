/* One change of one device, and whether a Modbus client may ask for it. */
#include "tools/gateway/modbus/write.h"

#include "tools/common/text.h"
#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/shared/system.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* ---- In words, for the log ---- */

void write_tell(char *what, const char *format, ...)
{
    const size_t used = strlen(what);
    char text[GATEWAY_WHAT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    copy_text(what + used, GATEWAY_WHAT_SIZE - used, text);
}

static void tell_action(struct write *write)
{
    const char *const action = sensorhal_action_name((sensorhal_action)write->action);
    char channel[SENSORHAL_NAME_SIZE];

    write_tell(write->what, "%s", sensorhal_device_name(write->device));
    if (sensorhal_device_channel_name(write->device, write->channel, channel))
        write_tell(write->what, ".%s", channel);
    else
        write_tell(write->what, " channel %d", write->channel);
    if (action)
        write_tell(write->what, " %s", action);
    else
        write_tell(write->what, " action %u", write->action);
}

static void tell_setpoints(struct write *write)
{
    char number[SENSORHAL_NUMBER_SIZE];
    sensorhal_point_info info;

    for (size_t i = 0; i < write->count; i++) {
        const sensorhal_point point = write->points[i];

        write_tell(write->what, "%s%s", i > 0 ? ", " : "", sensorhal_device_name(write->device));
        if (sensorhal_device_point_info(write->device, point, &info))
            write_tell(write->what, ".%s", info.name);
        else
            write_tell(write->what, " channel %d setpoint %d", SENSORHAL_CHANNEL_OF(point),
                       SENSORHAL_SLOT_OF(point));
        write_tell(write->what, " = %s", sensorhal_number_format(write->values[i], 0, number));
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
    if (block_is_enable(point) && value != 0 && value != 1)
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
        if (info.flags & SENSORHAL_POINT_READ_ONLY)
            return refuse(
                refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                "%s can only be read, since its meaning on this device is not established",
                info.name);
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

bool write_check(const struct write *write, struct refusal *refusal)
{
    sensorhal_device *const device = write->device;

    /* Of a device that has never answered and has no `model`, nothing is known to be wrong. */
    if (sensorhal_device_list_points(device, NULL, NULL, 0) == 0)
        return ((write_is_idle(write) || write->action == SENSORHAL_STOP) &&
                has_writable_action(write)) ||
               refuse_offline(refusal, write->entry);
    return write->count == 0 ? check_action(write, refusal) : check_setpoints(write, refusal);
}

bool write_is_idle(const struct write *write)
{
    return write->count == 0 && write->action == 0;
}

/* ---- From items to writes ---- */

bool write_item_is_stop(const struct write_item *item)
{
    return item->point < 0 && item->channel == 0 && item->value == SENSORHAL_STOP;
}

size_t write_take(struct write *write, const struct write_items *items, size_t first)
{
    const struct write_item *item = &items->list[first];

    *write = (struct write){
        .entry = item->entry, .device = item->entry->device, .channel = item->channel};
    if (item->point < 0) {
        write->action = (unsigned)item->value;
        tell_action(write);
        return first + 1;
    }
    for (; item < items->list + items->count && item->entry == write->entry && item->point >= 0 &&
           write->count < SENSORHAL_SLOTS;
         item++) {
        write->points[write->count] = item->point;
        write->values[write->count++] = item->value;
    }
    tell_setpoints(write);
    return first + write->count;
}
