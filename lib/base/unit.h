/* Engineering units and the conversions between them. */
#ifndef LIB_BASE_UNIT_H
#define LIB_BASE_UNIT_H

#include <sensorhal.h>

/* A value in the new unit is `scale * value + offset`. The scale is above 0. */
struct conversion {
    double scale;
    double offset;
    const char *unit; /* The new unit's usual spelling as a constant string, or else `to` itself. */
};

/*
 * Any unit converts to itself, even one that is not known here. Fails with SENSORHAL_E_INVALID and
 * a message that lists the units that would do.
 */
sensorhal_status unit_conversion(const char *from, const char *to, struct conversion *conversion,
                                 sensorhal_error *error);

/* Reads "25", "25C" or "150 mA" as a value in `unit`, which is empty for a plain number. */
sensorhal_status unit_parse_value(const char *text, const char *unit, double *value,
                                  sensorhal_error *error);

#endif
