/* MeCom's types of value, without I/O. On the wire a value is its bits in hex. */
#ifndef PROTOCOLS_MECOM_VALUE_H
#define PROTOCOLS_MECOM_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Numbered as "?VM" gives them. */
enum mecom_type {
    MECOM_FLOAT32 = 0,
    MECOM_INT32 = 1,
    MECOM_DOUBLE64 = 2,
    MECOM_LATIN1 = 3,
    MECOM_BYTE = 4,
    MECOM_INT64 = 5,
    MECOM_TYPES
};

/* Returns how many hex digits one element has. */
size_t mecom_digits(enum mecom_type type);

bool mecom_is_integer(enum mecom_type type);

/* An INT64 beyond 2^53 is rounded. */
double mecom_to_number(enum mecom_type type, uint64_t bits);

/* Returns false if the type cannot hold the number. A float is rounded; an integer is not. */
bool mecom_from_number(enum mecom_type type, double number, uint64_t *bits);

#endif
