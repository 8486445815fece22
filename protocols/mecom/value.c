/* MeCom's types of value, without I/O. */
#include "protocols/mecom/value.h"

#include "protocols/float_bits.h"

#include <float.h>
#include <math.h>

size_t mecom_digits(enum mecom_type type)
{
    if (type == MECOM_LATIN1 || type == MECOM_BYTE)
        return 2;
    return type == MECOM_DOUBLE64 || type == MECOM_INT64 ? 16 : 8;
}

bool mecom_is_integer(enum mecom_type type)
{
    return type != MECOM_FLOAT32 && type != MECOM_DOUBLE64;
}

double mecom_to_number(enum mecom_type type, uint64_t bits)
{
    switch (type) {
    case MECOM_FLOAT32:
        return float_from_bits((uint32_t)bits);
    case MECOM_DOUBLE64:
        return double_from_bits(bits);
    case MECOM_INT32:
        return (int32_t)(uint32_t)bits;
    case MECOM_INT64:
        return (double)(int64_t)bits;
    default:
        return (uint8_t)bits;
    }
}

static bool is_whole_below(double number, double least, double limit)
{
    return number >= least && number < limit && number == floor(number);
}

bool mecom_from_number(enum mecom_type type, double number, uint64_t *bits)
{
    if (type == MECOM_FLOAT32 && fabs(number) <= FLT_MAX)
        *bits = float_to_bits((float)number);
    else if (type == MECOM_DOUBLE64 && isfinite(number))
        *bits = double_to_bits(number);
    else if (type == MECOM_INT32 && is_whole_below(number, -0x1p31, 0x1p31))
        *bits = (uint32_t)(int32_t)number;
    else if (type == MECOM_INT64 && is_whole_below(number, -0x1p63, 0x1p63))
        *bits = (uint64_t)(int64_t)number;
    else if (mecom_digits(type) == 2 && is_whole_below(number, 0, 0x1p8))
        *bits = (uint8_t)number;
    else
        return false;
    return true;
}
