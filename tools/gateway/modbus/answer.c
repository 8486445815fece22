/* Answers to single requests, sent through libmodbus once they are known to be sound. */
#include "tools/gateway/modbus/answer.h"

#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/modbus/describe.h"
#include "tools/gateway/modbus/device_id.h"
#include "tools/gateway/modbus/overview.h"

#include <stdio.h>
#include <string.h>

/* libmodbus answers from a map. This one holds just what the request is about. */
static bool reply(const struct client *client, const struct request *request, uint16_t *registers,
                  uint8_t *coils)
{
    modbus_mapping_t window = {
        .start_bits = request->address,
        .start_registers = request->address,
        .start_input_registers = request->address,
        .nb_bits = request->count,
        .nb_registers = request->count,
        .nb_input_registers = request->count,
    };
    modbus_t *const modbus = client->context->replies;

    window.tab_bits = coils;
    window.tab_registers = window.tab_input_registers = registers;
    modbus_set_socket(modbus, client->socket);
    return modbus_reply(modbus, request->frame, (int)request->size, &window) > 0;
}

static bool reply_exception(struct client *client, const struct request *request, const char *what,
                            const struct refusal *refusal)
{
    struct modbus_context *const context = client->context;
    uint8_t header[REQUEST_BODY_AT];

    client->refusal = *refusal;
    client->shown.exceptions++;
    context->counters.exceptions++;
    context->counters.exceptions_by_code[refusal->exception]++;
    history_add(&context->histories[GATEWAY_EXCEPTIONS], client->shown.peer.host, request, what,
                refusal);

    /* libmodbus adds 0x80 to the function, which would take the mark off one that has it. */
    memcpy(header, request->frame, sizeof header);
    header[REQUEST_FUNCTION_AT] &= 0x7F;
    modbus_set_socket(context->replies, client->socket);
    return modbus_reply_exception(context->replies, header, refusal->exception) > 0;
}

static bool check_end(const struct request *request, unsigned end, struct refusal *refusal)
{
    return (unsigned)request->address + request->count <= end ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                  "the last register of unit %u is %u; addresses count from 0, without a leading 4",
                  request->unit, end - 1);
}

static bool read_device(const struct served_rig *served, const struct served_device *entry,
                        const struct request *request, uint16_t *registers, struct refusal *refusal)
{
    unsigned address = request->address;
    unsigned left = request->count;

    while (left > 0 && address < SENSORHAL_MAP_STATUS) {
        const unsigned first = address % SENSORHAL_MAP_BLOCK_SIZE;
        const unsigned rest = SENSORHAL_MAP_BLOCK_SIZE - first;
        const unsigned count = left < rest ? left : rest;
        uint16_t block[SENSORHAL_MAP_BLOCK_SIZE];

        if (block_render(entry->device, (int)(address / SENSORHAL_MAP_BLOCK_SIZE), first,
                         first + count, served->order, block) != SENSORHAL_LINK_ONLINE &&
            served->offline == SENSORHAL_MAP_OFFLINE_EXCEPTION)
            return refuse_offline(refusal, entry);
        memcpy(registers, block + first, count * sizeof *block);
        registers += count;
        address += count;
        left -= count;
    }
    describe_device(entry, served->order, address, left, registers);
    return true;
}

union reading {
    uint16_t registers[MODBUS_MAX_READ_REGISTERS];
    uint8_t coils[SENSORHAL_CHANNELS];
    struct {
        uint8_t bytes[MODBUS_TCP_MAX_ADU_LENGTH];
        size_t size;
    } frame;
};

static bool reads_revision_alone(const struct request *request)
{
    return request->address == SENSORHAL_MAP_STATUS + SENSORHAL_STATUS_REVISION &&
           request->count == 2;
}

static bool read_unit(struct client *client, const struct request *request, union reading *reading,
                      struct refusal *refusal)
{
    const struct served_rig *const served = client->context->served;
    struct served_device *entry = served_rig_unit(served, request->unit);

    if (!entry && !request_is_for_gateway(request))
        return refuse_unit(refusal, request->unit);

    if (request->function == FUNCTION_IDENTIFY)
        return device_id_render(entry, request, reading->frame.bytes, &reading->frame.size,
                                refusal);
    if (entry && request_is_for_coils(request))
        return blocks_read_coils(entry, request, reading->coils, refusal);
    if (entry && reads_revision_alone(request))
        client->premise = (struct premise){request->unit, entry->first_revision};
    if (entry)
        return check_end(request, SENSORHAL_MAP_END, refusal) &&
               read_device(served, entry, request, reading->registers, refusal);
    if (request_is_for_coils(request))
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                      "unit %u is the gateway itself, which has no coils", request->unit);
    if (!check_end(request, SENSORHAL_GATEWAY_END, refusal))
        return false;
    overview_render(client, request->address, request->count, reading->registers);
    return true;
}

bool answer_read(struct client *client, struct request *request)
{
    union reading reading = {.frame.size = 0};
    struct refusal refusal;
    char what[48];

    if (request_check(request, &refusal) && read_unit(client, request, &reading, &refusal)) {
        if (request->function != FUNCTION_IDENTIFY)
            return reply(client, request, reading.registers, reading.coils);
        return send(client->socket, reading.frame.bytes, reading.frame.size, MSG_NOSIGNAL) ==
               (ssize_t)reading.frame.size;
    }
    if (request->count > 0)
        snprintf(what, sizeof what, "read %u from %s %u", request->count,
                 request_is_for_coils(request) ? "coil" : "register", request->address);
    else
        snprintf(what, sizeof what, "function %u", request->function);
    return reply_exception(client, request, what, &refusal);
}

bool answer_write(struct client *client, const struct queued_write *write)
{
    union reading discarded;

    if (write->refusal.exception != 0)
        return reply_exception(client, &write->request, write->decoded.what, &write->refusal);
    return reply(client, &write->request, discarded.registers, discarded.coils);
}
