/* Modbus TCP requests, cut out of a stream and checked, without I/O. */
#include "tools/gateway/modbus/request.h"

#include "tools/common/count.h"
#include "tools/gateway/shared/system.h"

enum {
    PROTOCOL_AT = 2,
    COIL_ON = 0xFF00,
    MEI_DEVICE_IDENTIFICATION = 14,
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

static bool take_range(struct request *request, unsigned most, struct refusal *refusal)
{
    request->address = word_at(request->frame + REQUEST_BODY_AT);
    request->count = word_at(request->frame + REQUEST_BODY_AT + 2);
    return (request->count >= 1 && request->count <= most) ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                  "function %u takes a quantity from 1 to %u, not %u", request->function, most,
                  request->count);
}

static bool check_read(struct request *request, struct refusal *refusal)
{
    const unsigned most =
        request_is_for_coils(request) ? MODBUS_MAX_READ_BITS : MODBUS_MAX_READ_REGISTERS;

    return check_length(request, 4, refusal) && take_range(request, most, refusal);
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

static bool check_multiple_write(struct request *request, struct refusal *refusal)
{
    enum { HEAD_SIZE = 5 };
    const bool coils = request_is_for_coils(request);

    if (request->size < REQUEST_BODY_AT + HEAD_SIZE)
        return check_length(request, HEAD_SIZE, refusal);
    if (!take_range(request, coils ? MODBUS_MAX_WRITE_BITS : MODBUS_MAX_WRITE_REGISTERS, refusal))
        return false;
    request->data = request->frame + REQUEST_BODY_AT + HEAD_SIZE;

    const unsigned needed = coils ? (request->count + 7U) / 8 : request->count * 2U;
    if (request->data[-1] != needed)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                      "a quantity of %u needs a byte count of %u, not %u", request->count, needed,
                      request->data[-1]);
    return check_length(request, HEAD_SIZE + needed, refusal);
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
    {MODBUS_FC_WRITE_SINGLE_COIL, check_single_write},
    {MODBUS_FC_WRITE_SINGLE_REGISTER, check_single_write},
    {MODBUS_FC_WRITE_MULTIPLE_COILS, check_multiple_write},
    {MODBUS_FC_WRITE_MULTIPLE_REGISTERS, check_multiple_write},
    {FUNCTION_IDENTIFY, check_identify},
};

bool request_check(struct request *request, struct refusal *refusal)
{
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        if (checks[i].function == request->function)
            return checks[i].check(request, refusal);
    }
    return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_UNSUPPORTED,
                  "function %u is not supported; use 1, 3, 4, 5, 6, 15, 16 or 43",
                  request->function);
}

bool request_is_write(const struct request *request)
{
    return request->function == MODBUS_FC_WRITE_SINGLE_COIL ||
           request->function == MODBUS_FC_WRITE_SINGLE_REGISTER ||
           request->function == MODBUS_FC_WRITE_MULTIPLE_COILS ||
           request->function == MODBUS_FC_WRITE_MULTIPLE_REGISTERS;
}

bool request_is_for_coils(const struct request *request)
{
    return request->function == MODBUS_FC_READ_COILS ||
           request->function == MODBUS_FC_WRITE_SINGLE_COIL ||
           request->function == MODBUS_FC_WRITE_MULTIPLE_COILS;
}

bool request_is_for_gateway(const struct request *request)
{
    return request->unit == 0 || request->unit == MODBUS_TCP_SLAVE;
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
