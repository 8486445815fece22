/* Modbus TCP requests, cut out of a stream and checked, without I/O. */
#include "tools/gateway/modbus/request.h"

#include "tools/common/count.h"
#include "tools/gateway/shared/system.h"

enum {
    PROTOCOL_AT = 2,
    COIL_ON = 0xFF00,
    MEI_DEVICE_IDENTIFICATION = 14,
    RETURN_QUERY_DATA = 0,
    FUNCTION_WRITE_FILE_RECORD = 21,
    RANGE_SIZE = 4, /* An address and a quantity. */
};

static uint16_t word_at(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

enum cut request_cut(const uint8_t *bytes, size_t size, struct request *request)
{
    if (size < REQUEST_UNIT_AT)
        return CUT_PARTIAL;

    const size_t whole = REQUEST_UNIT_AT + (size_t)word_at(bytes + REQUEST_LENGTH_AT);
    if (word_at(bytes + PROTOCOL_AT) != 0 || whole < REQUEST_BODY_AT ||
        whole > MODBUS_TCP_MAX_ADU_LENGTH)
        return CUT_GARBAGE;
    if (size < whole)
        return CUT_PARTIAL;
    *request = (struct request){
        .frame = bytes,
        .size = whole,
        .unit = bytes[REQUEST_UNIT_AT],
        .function = bytes[REQUEST_FUNCTION_AT],
    };
    return CUT_WHOLE;
}

static bool check_length(const struct request *request, size_t body_size, struct refusal *refusal)
{
    return request->size == REQUEST_BODY_AT + body_size ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                  "function %u needs %zu bytes here, and the request has %zu", request->function,
                  body_size, request->size - REQUEST_BODY_AT);
}

static bool take_range(struct request *request, size_t offset, unsigned most,
                       struct refusal *refusal)
{
    request->address = word_at(request->frame + REQUEST_BODY_AT + offset);
    request->count = word_at(request->frame + REQUEST_BODY_AT + offset + 2);
    return (request->count >= 1 && request->count <= most) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                  "function %u takes a quantity from 1 to %u, not %u", request->function, most,
                  request->count);
}

static bool check_read(struct request *request, struct refusal *refusal)
{
    const unsigned most =
        request_is_for_coils(request) ? MODBUS_MAX_READ_BITS : MODBUS_MAX_READ_REGISTERS;

    return check_length(request, RANGE_SIZE, refusal) && take_range(request, 0, most, refusal);
}

static bool check_single_write(struct request *request, struct refusal *refusal)
{
    if (!check_length(request, 4, refusal))
        return false;
    request->address = word_at(request->frame + REQUEST_BODY_AT);
    request->count = 1;
    request->data = request->frame + REQUEST_BODY_AT + 2;

    const uint16_t value = word_at(request->data);
    return !request_is_for_coils(request) || value == 0 || value == COIL_ON ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                  "a coil is written as 0x0000 or 0xFF00, not 0x%04X", value);
}

/* Checks a range, a byte count and the data, which begin at `offset` in the body and end it. */
static bool take_data(struct request *request, size_t offset, unsigned most,
                      struct refusal *refusal)
{
    const size_t head_size = offset + RANGE_SIZE + 1;

    if (request->size < REQUEST_BODY_AT + head_size)
        return check_length(request, head_size, refusal);
    if (!take_range(request, offset, most, refusal))
        return false;
    request->data = request->frame + REQUEST_BODY_AT + head_size;

    const unsigned needed =
        request_is_for_coils(request) ? (request->count + 7U) / 8 : request->count * 2U;
    if (request->data[-1] != needed)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                      "a quantity of %u needs a byte count of %u, not %u", request->count, needed,
                      request->data[-1]);
    return check_length(request, head_size + needed, refusal);
}

static bool check_multiple_write(struct request *request, struct refusal *refusal)
{
    return take_data(request, 0,
                     request_is_for_coils(request) ? MODBUS_MAX_WRITE_BITS
                                                   : MODBUS_MAX_WRITE_REGISTERS,
                     refusal);
}

static bool check_write_and_read(struct request *request, struct refusal *refusal)
{
    struct request read = *request;

    if (!take_data(request, RANGE_SIZE, MODBUS_MAX_WR_WRITE_REGISTERS, refusal) ||
        !take_range(&read, 0, MODBUS_MAX_WR_READ_REGISTERS, refusal))
        return false;
    request->read_address = read.address;
    request->read_count = read.count;
    return true;
}

static bool check_diagnostics(struct request *request, struct refusal *refusal)
{
    if (request->size < REQUEST_BODY_AT + 2)
        return check_length(request, 2, refusal);

    const uint16_t subfunction = word_at(request->frame + REQUEST_BODY_AT);
    return subfunction == RETURN_QUERY_DATA ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_UNSUPPORTED,
                  "function 8/%u is not supported; 8/0, the echo, is", subfunction);
}

static bool check_identify(struct request *request, struct refusal *refusal)
{
    const uint8_t *const body = request->frame + REQUEST_BODY_AT;

    if (request->size > REQUEST_BODY_AT && body[0] != MEI_DEVICE_IDENTIFICATION)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_UNSUPPORTED,
                      "function 43/%u is not supported; 43/14 is", body[0]);
    if (!check_length(request, 3, refusal))
        return false;
    request->data = body + 1;
    return true;
}

static const struct {
    uint8_t function;
    bool (*check)(struct request *request, struct refusal *refusal);
} checks[] = {
    {MODBUS_FC_READ_HOLDING_REGISTERS, check_read},
    {MODBUS_FC_READ_INPUT_REGISTERS, check_read},
    {MODBUS_FC_READ_COILS, check_read},
    {MODBUS_FC_READ_DISCRETE_INPUTS, check_read},
    {MODBUS_FC_WRITE_SINGLE_COIL, check_single_write},
    {MODBUS_FC_WRITE_SINGLE_REGISTER, check_single_write},
    {MODBUS_FC_WRITE_MULTIPLE_COILS, check_multiple_write},
    {MODBUS_FC_WRITE_MULTIPLE_REGISTERS, check_multiple_write},
    {MODBUS_FC_WRITE_AND_READ_REGISTERS, check_write_and_read},
    {FUNCTION_DIAGNOSTICS, check_diagnostics},
    {FUNCTION_IDENTIFY, check_identify},
};

bool request_check(struct request *request, struct refusal *refusal)
{
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        if (checks[i].function == request->function)
            return checks[i].check(request, refusal);
    }
    return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_UNSUPPORTED,
                  "function %u is not supported; use 1 to 6, 8, 15, 16, 23 or 43",
                  request->function);
}

bool request_is_write(const struct request *request)
{
    return request->function == MODBUS_FC_WRITE_SINGLE_COIL ||
           request->function == MODBUS_FC_WRITE_SINGLE_REGISTER ||
           request->function == MODBUS_FC_WRITE_MULTIPLE_COILS ||
           request->function == MODBUS_FC_WRITE_MULTIPLE_REGISTERS ||
           request->function == FUNCTION_WRITE_FILE_RECORD ||
           request->function == MODBUS_FC_MASK_WRITE_REGISTER ||
           request->function == MODBUS_FC_WRITE_AND_READ_REGISTERS;
}

bool request_is_for_coils(const struct request *request)
{
    return request->function == MODBUS_FC_READ_COILS ||
           request->function == MODBUS_FC_READ_DISCRETE_INPUTS ||
           request->function == MODBUS_FC_WRITE_SINGLE_COIL ||
           request->function == MODBUS_FC_WRITE_MULTIPLE_COILS;
}

struct request request_read_half(const struct request *request)
{
    return (struct request){
        .unit = request->unit,
        .function = MODBUS_FC_READ_HOLDING_REGISTERS,
        .address = request->read_address,
        .count = request->read_count,
    };
}

uint16_t request_register(const struct request *request, size_t index)
{
    return word_at(request->data + 2 * index);
}

/* Function 5's 0xFF00 has its lowest bit where function 15 has the first coil. */
bool request_coil(const struct request *request, size_t index)
{
    return (request->data[index / 8] >> index % 8 & 1) != 0;
}
