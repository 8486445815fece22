/* Decimal numbers in text, read the same way in every locale. */
#ifndef LIB_BASE_NUMBER_H
#define LIB_BASE_NUMBER_H

#include <sensorhal.h>

/*
 * Reads the finite decimal number that `text` starts with. `*suffix` gets what follows it and any
 * blanks, such as a unit. Fails with SENSORHAL_E_INVALID.
 */
sensorhal_status number_scan(const char *text, double *value, const char **suffix,
                             sensorhal_error *error);

/* Returns the number nearest to `value` that has this many significant decimal digits, up to 17. */
double number_round(double value, int digits);

/* Returns whether a number's mark may set off thousands, as in "1,250", and not in "1.250E+03". */
bool number_may_be_grouped(const char *text);

#endif
