/* Text from a user that goes into a frame as it is. */
#ifndef DEVICES_MEERSTETTER_PROCEDURES_RAW_H
#define DEVICES_MEERSTETTER_PROCEDURES_RAW_H

#include <sensorhal.h>

/* Fails with SENSORHAL_E_INVALID unless it has 1 to `most` characters that a frame can carry. */
sensorhal_status raw_check(const char *text, size_t most, sensorhal_error *error);

#endif
