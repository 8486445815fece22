/* What a write to a device's own unit asks for. */
#include "tools/gateway/modbus/block_write.h"

#include "tools/gateway/modbus/blocks.h"

static void add_setpoint(struct write_items *items, struct served_device *entry, int channel,
                         unsigned slot, double value)
{
    items->list[items->count++] =
        (struct write_item){entry, channel, SENSORHAL_SETPOINT(channel, (int)slot), value};
}

static bool add_enable(struct write_items *items, struct served_device *entry, int channel,
                       unsigned value, struct refusal *refusal)
{
    add_setpoint(items, entry, channel, SENSORHAL_SLOT_ENABLE, value);
    return block_has_enable_slot(channel) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "channel %d has no enable", channel);
}

static bool decode_coils(struct served_device *entry, const struct request *request,
                         struct write_items *items, struct refusal *refusal)
{
    bool sound = blocks_check_coils(request, refusal);

    for (unsigned i = 0; sound && i < request->count; i++)
        sound =
            add_enable(items, entry, request->address + (int)i, request_coil(request, i), refusal);
    return sound;
}

bool block_write_decode(struct served_device *entry, const struct request *request,
                        word_order order, struct write_items *items, struct refusal *refusal)
{
    const int channel = request->address / SENSORHAL_MAP_BLOCK_SIZE;
    const unsigned offset = request->address % SENSORHAL_MAP_BLOCK_SIZE;
    const bool in_block = request->address < SENSORHAL_MAP_STATUS;

    if (request_is_for_coils(request))
        return decode_coils(entry, request, items, refusal);
    if (in_block && request->count == 1 && offset == SENSORHAL_BLOCK_ENABLE)
        return add_enable(items, entry, channel, request_register(request, 0), refusal);
    if (in_block && request->count == 1 && offset == SENSORHAL_BLOCK_ACTION) {
        items->list[items->count++] =
            (struct write_item){entry, channel, -1, request_register(request, 0)};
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
            items, entry, channel, (offset + i - SENSORHAL_BLOCK_SETPOINTS) / 2,
            words_get_float(request_register(request, i), request_register(request, i + 1), order));
    return true;
}
