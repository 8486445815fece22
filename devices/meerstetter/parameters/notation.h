/* A parameter's value in memory and as text, without I/O. */
#ifndef DEVICES_MEERSTETTER_PARAMETERS_NOTATION_H
#define DEVICES_MEERSTETTER_PARAMETERS_NOTATION_H

#include "devices/meerstetter/driver/catalog.h"

/* The elements' bits: one for a single number, and a text's without the terminator. */
struct values {
    uint64_t *bits; /* From malloc(), with room for one more. */
    size_t count;
};

/* What has to be known of a parameter to read and write its value. */
struct form {
    enum mecom_type type;
    bool big;
    const char *unit;
    const char *const *labels; /* May be NULL. */
};

enum style {
    STYLE_PLAIN, /* Numbers, or a text as it is but safe to show. */
    STYLE_EXACT, /* For backups: values' names, text in quotes, and arrays in brackets. */
};

struct form form_of_entry(const struct mecom_entry *entry);

/* Makes room for `count` elements, and keeps those that there are. False when out of memory. */
bool values_resize(struct values *values, size_t count);
void values_free(struct values *values);

bool values_are_finite(enum mecom_type type, const struct values *values);

/* Floats may differ by the share `tolerance` of `wanted`'s. */
bool values_agree(enum mecom_type type, const struct values *wanted, const struct values *present,
                  double tolerance);

/* Takes doubles. Fails with SENSORHAL_E_RANGE. The caller frees `values` in any case. */
sensorhal_status values_from_numbers(enum mecom_type type, const double *numbers, size_t count,
                                     struct values *values, sensorhal_error *error);

/* Writes one number with the fewest digits that give the same bits, and returns `text`. */
const char *notation_number(enum mecom_type type, uint64_t bits, char text[SENSORHAL_NUMBER_SIZE]);

/* Returns text on one line, which the caller frees, or NULL when out of memory. */
char *notation_format(const struct form *form, enum style style, const struct values *values);

/* Fails with SENSORHAL_E_INVALID or SENSORHAL_E_RANGE. The caller frees `values` in any case. */
sensorhal_status notation_parse(const struct form *form, enum style style, const char *text,
                                struct values *values, sensorhal_error *error);

#endif
