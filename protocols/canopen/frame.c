/* CANopen's messages, without I/O. */
#include "protocols/canopen/frame.h"

#include <string.h>

/* The first byte of an SDO message: a specifier in three bits, and then these. */
enum { SPECIFIER_SHIFT = 5, UNUSED_SHIFT = 2, EXPEDITED = 2, SIZE_TOLD = 1 };
enum { ASK_DOWNLOAD = 1, UPLOAD = 2, CONFIRM_DOWNLOAD = 3, ABORT = 4 };
enum { VALUE_AT = 4, VALUE_SIZE = 4 };

enum canopen_function canopen_function_of(const struct can_message *message)
{
    return (enum canopen_function)(message->id & ~CANOPEN_NODE_MAX);
}

uint8_t canopen_node_of(const struct can_message *message)
{
    return message->id & CANOPEN_NODE_MAX;
}

bool canopen_same_object(struct canopen_object a, struct canopen_object b)
{
    return a.index == b.index && a.subindex == b.subindex;
}

bool canopen_is_boot_up(const struct can_message *message)
{
    return canopen_function_of(message) == CANOPEN_HEARTBEAT && message->size == 1 &&
           message->data[0] == CANOPEN_BOOT_UP;
}

static struct can_message encode(unsigned id, unsigned head, struct canopen_object object,
                                 uint32_t value)
{
    struct can_message message = {
        (uint16_t)id,
        CAN_DATA_MAX,
        {(uint8_t)head, (uint8_t)object.index, (uint8_t)(object.index >> 8), object.subindex},
    };

    for (unsigned i = 0; i < VALUE_SIZE; i++)
        message.data[VALUE_AT + i] = (uint8_t)(value >> 8 * i);
    return message;
}

struct can_message sdo_encode_request(uint8_t node, const struct sdo *request)
{
    if (request->kind == SDO_UPLOAD)
        return encode(CANOPEN_SDO_REQUEST + node, UPLOAD << SPECIFIER_SHIFT, request->object, 0);
    return encode(CANOPEN_SDO_REQUEST + node,
                  ASK_DOWNLOAD << SPECIFIER_SHIFT | EXPEDITED | SIZE_TOLD, request->object,
                  request->value);
}

struct can_message sdo_encode_abort(uint8_t node, struct canopen_object object, uint32_t code)
{
    return encode(CANOPEN_SDO_ANSWER + node, ABORT << SPECIFIER_SHIFT, object, code);
}

static enum sdo_kind kind_of(unsigned specifier, bool is_request)
{
    if (specifier == UPLOAD)
        return SDO_UPLOAD;
    if (specifier == (is_request ? ASK_DOWNLOAD : CONFIRM_DOWNLOAD))
        return SDO_DOWNLOAD;
    return specifier == ABORT ? SDO_ABORT : SDO_OTHER;
}

bool sdo_decode(const struct can_message *message, struct sdo *sdo)
{
    const bool is_request = canopen_function_of(message) == CANOPEN_SDO_REQUEST;
    const uint8_t *const data = message->data;

    if ((!is_request && canopen_function_of(message) != CANOPEN_SDO_ANSWER) ||
        message->size != CAN_DATA_MAX || canopen_node_of(message) == 0)
        return false;
    *sdo = (struct sdo){.kind = kind_of(data[0] >> SPECIFIER_SHIFT, is_request)};
    if (sdo->kind == SDO_OTHER)
        return true;
    sdo->object = (struct canopen_object){(uint16_t)(data[1] | data[2] << 8), data[3]};
    if (sdo->kind == (is_request ? SDO_DOWNLOAD : SDO_UPLOAD)) {
        sdo->goes_on = !(data[0] & EXPEDITED);
        if (!sdo->goes_on && data[0] & SIZE_TOLD)
            sdo->size = (uint8_t)(VALUE_SIZE - (data[0] >> UNUSED_SHIFT & 3));
    }
    for (unsigned i = 0; i < (sdo->size != 0 ? sdo->size : (unsigned)VALUE_SIZE); i++)
        sdo->value |= (uint32_t)data[VALUE_AT + i] << 8 * i;
    return true;
}

bool sdo_answers(const struct sdo *answer, const struct sdo *request)
{
    return (answer->kind == request->kind || answer->kind == SDO_ABORT) &&
           canopen_same_object(answer->object, request->object);
}

bool canopen_find(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                  struct can_message *message)
{
    for (*start = 0; *start < size; *start = *end) {
        const uint8_t *const last = memchr(bytes + *start, '\r', size - *start);

        if (!last)
            break;
        *end = (size_t)(last - bytes) + 1;
        if (can_parse(bytes + *start, *end - *start - 1, message))
            return true;
    }
    *end = *start;
    return false;
}
