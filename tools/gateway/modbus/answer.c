/* Answers to single requests, sent through libmodbus once they are known to be sound. */
#include "tools/gateway/modbus/answer.h"

#include "tools/gateway/modbus/addresses.h"
#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/modbus/describe.h"
#include "tools/gateway/modbus/device_id.h"
#include "tools/gateway/modbus/overview.h"
#include "tools/gateway/modbus/table_read.h"

#include <stdio.h>
#include <string.h>

/* libmodbus answers from a map. This one holds just what the request is about. */
static bool reply(const struct client *client, const struct request *request, uint16_t *registers,
                  uint8_t *coils)
{
    modbus_mapping_t window = {
        .start_bits = request->address,
        .start_input_bits = request->address,
        .start_registers = request->address,
        .start_input_registers = request->address,
        .nb_bits = request->count,
        .nb_input_bits = request->count,
        .nb_registers = request->count,
        .nb_input_registers = request->count,
    };
    modbus_t *const modbus = client->context->replies;

    window.tab_bits = window.tab_input_bits = coils;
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
    const struct served_device *const entry = served_rig_unit(served, request->unit);
    const struct served_table *const table = served->tables[request->unit];

    if (!addresses_check_read(served, request, refusal))
        return false;
    if (request->function == FUNCTION_DIAGNOSTICS)
        return true;
    if (request->function == FUNCTION_IDENTIFY)
        return device_id_render(entry, request, reading->frame.bytes, &reading->frame.size,
                                refusal);
    if (entry && request_is_for_coils(request))
        return blocks_read_coils(entry, request, reading->coils, refusal);
    if (entry && reads_revision_alone(request))
        client->premise = (struct premise){true, request->unit, entry->first_revision};
    if (entry)
        return read_device(served, entry, request, reading->registers, refusal);
    if (table)
        table_read(client->context, table, request, reading->registers);
    else
        overview_render(client, request->address, request->count, reading->registers);
    return true;
}

static bool send_frame(const struct client *client, const uint8_t *frame, size_t size)
{
    return send(client->socket, frame, size, MSG_NOSIGNAL) == (ssize_t)size;
}

static bool refuse_read(struct client *client, const struct request *request,
                        const struct refusal *refusal)
{
    struct modbus_context *const context = client->context;
    const char *const host = client->shown.peer.host;
    char what[48];

    if (request->count > 0)
        snprintf(what, sizeof what, "read %u from %s %u", request->count,
                 request_is_for_coils(request) ? "coil" : "register", request->address);
    else
        snprintf(what, sizeof what, "function %u", request->function);
    if (mistakes_is_news(&context->mistakes, host, request, refusal))
        log_event(context->log, "%s: unit %u %s: refused, exception %02X: %s", host, request->unit,
                  what, refusal->exception, refusal->error.message);
    return reply_exception(client, request, what, refusal);
}

bool answer_read(struct client *client, struct request *request)
{
    union reading reading = {.frame.size = 0};
    struct refusal refusal;

    if (!request_check(request, &refusal) || !read_unit(client, request, &reading, &refusal))
        return refuse_read(client, request, &refusal);
    if (request->function == FUNCTION_DIAGNOSTICS)
        return send_frame(client, request->frame, request->size);
    if (request->function == FUNCTION_IDENTIFY)
        return send_frame(client, reading.frame.bytes, reading.frame.size);
    return reply(client, request, reading.registers, reading.coils);
}

/* libmodbus would lay what was written over what is read, in place of the device's own word. */
static bool answer_read_half(struct client *client, const struct queued_write *write)
{
    const struct request read = request_read_half(&write->request);
    uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
    size_t size = REQUEST_BODY_AT;
    union reading reading = {.frame.size = 0};
    struct refusal refusal;

    if (!read_unit(client, &read, &reading, &refusal)) {
        refusal_add(&refusal, "; the request's write was done, and only its read has failed");
        return reply_exception(client, &write->request, write->plan.what, &refusal);
    }
    memcpy(frame, write->request.frame, size);
    frame[size++] = (uint8_t)(2 * read.count);
    for (size_t i = 0; i < read.count; i++) {
        frame[size++] = (uint8_t)(reading.registers[i] >> 8);
        frame[size++] = (uint8_t)reading.registers[i];
    }
    frame[REQUEST_LENGTH_AT + 1] = (uint8_t)(size - REQUEST_UNIT_AT);
    return send_frame(client, frame, size);
}

bool answer_write(struct client *client, const struct queued_write *write)
{
    const struct queued_write *const failed = queued_write_failure(write);
    union reading discarded;

    if (failed)
        return reply_exception(client, &write->request, failed->plan.what, &failed->refusal);
    if (write->request.function == MODBUS_FC_WRITE_AND_READ_REGISTERS)
        return answer_read_half(client, write);
    return reply(client, &write->request, discarded.registers, discarded.coils);
}
