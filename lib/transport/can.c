/* A CAN message as text. */
#include "lib/transport/can.h"

#include "lib/base/hex.h"

enum { ID_DIGITS = 3, HEAD_SIZE = 5, ID_MAX = 0x7FF };

size_t can_format(const struct can_message *message, uint8_t text[CAN_TEXT_MAX])
{
    char *out = (char *)text;

    *out++ = 't';
    out = hex_put(hex_put(out, message->id, ID_DIGITS), message->size, 1);
    for (size_t i = 0; i < message->size; i++)
        out = hex_put(out, message->data[i], 2);
    *out++ = '\r';
    return (size_t)(out - (char *)text);
}

/* Returns -1 unless all are digits. */
static int get_hex(const uint8_t *text, size_t digits)
{
    int value = 0;

    for (size_t i = 0; i < digits; i++) {
        const int letter = text[i] | 0x20;

        if (text[i] >= '0' && text[i] <= '9')
            value = 16 * value + text[i] - '0';
        else if (letter >= 'a' && letter <= 'f')
            value = 16 * value + letter - 'a' + 10;
        else
            return -1;
    }
    return value;
}

bool can_parse(const uint8_t *text, size_t length, struct can_message *message)
{
    if (length < HEAD_SIZE || text[0] != 't')
        return false;

    const int id = get_hex(text + 1, ID_DIGITS);
    const int size = get_hex(text + 1 + ID_DIGITS, 1);
    if (id < 0 || id > ID_MAX || size < 0 || size > CAN_DATA_MAX ||
        length != HEAD_SIZE + 2 * (size_t)size)
        return false;
    *message = (struct can_message){(uint16_t)id, (uint8_t)size, {0}};
    for (size_t i = 0; i < message->size; i++) {
        const int byte = get_hex(text + HEAD_SIZE + 2 * i, 2);

        if (byte < 0)
            return false;
        message->data[i] = (uint8_t)byte;
    }
    return true;
}
