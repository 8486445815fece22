/* Numbers and texts in 16-bit registers. */
#include "tools/gateway/modbus/words.h"

#include "tools/common/text.h"
#include "tools/gateway/shared/system.h"

#include <math.h>
#include <modbus.h>
#include <string.h>

/* The one NaN that is sent, whatever sign and payload the arithmetic left. */
enum { QUIET_NAN = 0x7FC00000 };

void words_put_u32(uint16_t *words, uint64_t value, word_order order)
{
    const size_t high = order == SENSORHAL_MAP_HIGH_FIRST ? 0 : 1;

    words[high] = (uint16_t)(value >> 16);
    words[1 - high] = (uint16_t)value;
}

void words_put_float(uint16_t *words, double value, word_order order)
{
    const float single = (float)value;
    uint32_t bits;

    memcpy(&bits, &single, sizeof bits);
    words_put_u32(words, isnan(value) ? QUIET_NAN : bits, order);
}

void words_put_text(uint16_t *words, size_t count, const char *text)
{
    char bytes[2 * MODBUS_MAX_READ_REGISTERS] = "";

    copy_text(bytes, 2 * count, text);
    for (size_t i = 0; i < count; i++)
        words[i] = (uint16_t)((uint8_t)bytes[2 * i] << 8 | (uint8_t)bytes[2 * i + 1]);
}

uint32_t words_get_u32(uint16_t first, uint16_t second, word_order order)
{
    return order == SENSORHAL_MAP_HIGH_FIRST ? (uint32_t)first << 16 | second
                                             : (uint32_t)second << 16 | first;
}

double words_get_float(uint16_t first, uint16_t second, word_order order)
{
    const uint32_t bits = words_get_u32(first, second, order);
    char text[SENSORHAL_NUMBER_SIZE];
    float single;
    double meant;

    /* The float for 0.1 is a little more than 0.1, and must still pass a limit of 0.1. */
    memcpy(&single, &bits, sizeof single);
    if (sensorhal_number_parse(sensorhal_number_format(single, 0, text), &meant, NULL) ==
            SENSORHAL_OK &&
        (float)meant == single)
        return meant;
    return single;
}
